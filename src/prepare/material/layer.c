#include "prepare/material/layer.h"

#include <glib.h>

#include "raster/gdal/beside.h"
#include "raster/gdal/gdal.h"
#include "scene/rect.h"

enum { SURVEY_CELLS = 1 << 21 };

void material_layer_choose_band(struct material_layer *layer, int band)
{
    GDAL_SCOPE;
    layer->band = band;
    layer->scale = GDALGetRasterScale(GDALGetRasterBand(layer->dataset, band), NULL);
    layer->offset = GDALGetRasterOffset(GDALGetRasterBand(layer->dataset, band), NULL);
}

bool material_layer_open(struct material_layer *layer, const char *path, const char *flag,
                         const struct grid *onto, enum resampling resampling, struct error *error)
{
    *layer = (struct material_layer){ raster_open(path, error), .resampling = resampling,
                                      .least = INFINITY, .greatest = -INFINITY };
    if (!layer->dataset)
        return false;
    material_layer_choose_band(layer, 1);
    if (flag &&
        GDALGetRasterColorInterpretation(GDALGetRasterBand(layer->dataset, 1)) == GCI_RedBand)
        return fail(error, "%s is a colour picture, but %s needs one band of numbers.", path, flag);
    if (grid_of_raster(layer->dataset, &layer->grid)) {
        const bool ok =
            layer->grid.crs_wkt || beside_find_crs(layer->dataset, &layer->prj_wkt, error);
        layer->grid.crs_wkt = layer->prj_wkt ? layer->prj_wkt : layer->grid.crs_wkt;
        return ok;
    }
    if (layer->grid.width != onto->width || layer->grid.height != onto->height)
        return fail(error,
                    "%s is not georeferenced. Give it a world file, or the scene's size, %dx%d.",
                    path, onto->width, onto->height);
    layer->grid = *onto;
    return true;
}

static bool read_source(void *context, struct rect rect, float *values, struct error *error)
{
    struct material_layer *layer = context;
    if (!raster_read(layer->dataset, layer->band, rect, 1, values, (size_t)rect.width, error))
        return false;
    for (size_t i = 0; i < area(rect.width, rect.height); i++) {
        values[i] = (float)(values[i] * layer->scale + layer->offset);
        values[i] = isinf(values[i]) ? NAN : values[i];
        layer->least = values[i] < layer->least ? values[i] : layer->least;
        layer->greatest = values[i] > layer->greatest ? values[i] : layer->greatest;
    }
    return true;
}

float *material_layer_warp(struct material_layer *layer, const struct grid *onto, struct rect rect,
                           struct error *error)
{
    const struct warp_source source = { layer->grid, read_source, layer };
    const struct grid part = grid_crop(onto, rect);
    g_autofree float *values = allocate(area(rect.width, rect.height), sizeof *values, error);
    if (!values)
        return NULL;
    fill_with_nan(values, rect_cells(rect));
    if (warp(&source, &part, layer->resampling, values, error))
        return g_steal_pointer(&values);
    error_prefix(error, "%s: ", GDALGetDescription(layer->dataset));
    return NULL;
}

bool material_layer_survey(struct material_layer *layer, const struct grid *onto,
                           material_layer_visitor *visit, void *context, double *share_missing,
                           struct error *error)
{
    const int rows = max_int(1, SURVEY_CELLS / onto->width);
    size_t missing = 0;
    for (int y = 0; y < onto->height; y += rows) {
        const struct rect strip = { 0, y, onto->width, min_int(rows, onto->height - y) };
        g_autofree float *values = material_layer_warp(layer, onto, strip, error);
        if (!values)
            return false;
        for (size_t i = 0; i < area(strip.width, strip.height); i++)
            if (isnan(values[i]))
                missing++;
            else
                visit(context, values[i]);
    }
    *share_missing = (double)missing / (double)area(onto->width, onto->height);
    return *share_missing < 1 ||
           fail(error, "%s has no data over the terrain. Check its extent and its CRS.",
                GDALGetDescription(layer->dataset));
}
