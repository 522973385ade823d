#include "prepare/dtm/tile.h"

#include <glib.h>
#include <stdlib.h>

#include "prepare/dtm/unit.h"
#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"
#include "scene/file/file.h"

enum { COLOUR_SAMPLES = 64 };

/* No ground lies this far from its datum, in any unit. */
#define ABSURD_VALUE 1e9F

static bool refuse_picture(const struct dtm_tile *tile, struct error *error)
{
    return fail(error,
                "%s is a colour picture, not terrain. Give a DTM, and pass the picture as --image. "
                "If its colours encode heights, pass --terrain-rgb mapbox or terrarium.",
                tile->path);
}

/* Paint programs save a grey height map with a palette, or as three equal bands. */
static bool take_grey_palette(struct dtm_tile *tile, GDALColorTableH palette, struct error *error)
{
    tile->greys = allocate(PALETTE_ENTRIES, sizeof *tile->greys, error);
    const int count = min_int(GDALGetColorEntryCount(palette), PALETTE_ENTRIES);
    for (int i = 0; tile->greys && i < count; i++) {
        const GDALColorEntry *colour = GDALGetColorEntry(palette, i);
        if (colour->c1 != colour->c2 || colour->c1 != colour->c3)
            return refuse_picture(tile, error);
        tile->greys[i] = colour->c1;
    }
    return tile->greys != NULL;
}

static bool bands_are_equal(GDALDatasetH dataset)
{
    enum { COUNT = COLOUR_SAMPLES * COLOUR_SAMPLES };
    int32_t samples[3][COUNT];
    return GDALDatasetRasterIO(dataset, GF_Read, 0, 0, GDALGetRasterXSize(dataset),
                               GDALGetRasterYSize(dataset), samples, COLOUR_SAMPLES, COLOUR_SAMPLES,
                               GDT_Int32, 3, NULL, 0, 0, 0) == CE_None &&
           memcmp(samples[0], samples[1], sizeof *samples) == 0 &&
           memcmp(samples[0], samples[2], sizeof *samples) == 0;
}

static bool check_bands(struct dtm_tile *tile, struct dtm_remarks *remarks, struct error *error)
{
    const int bands = GDALGetRasterCount(tile->dataset);
    GDALRasterBandH first = GDALGetRasterBand(tile->dataset, 1);
    const GDALDataType type = GDALGetRasterDataType(first);
    if (tile->terrain_rgb)
        return (bands >= 3 && type == GDT_Byte) ||
               fail(error, "%s does not have three 8-bit bands. Leave out --terrain-rgb.",
                    tile->path);
    if (type == GDT_Byte && GDALGetRasterColorTable(first))
        return take_grey_palette(tile, GDALGetRasterColorTable(first), error);
    const bool red = GDALGetRasterColorInterpretation(first) == GCI_RedBand;
    if (bands >= 3 && (red || GDALDataTypeIsInteger(type)))
        return bands_are_equal(tile->dataset) || refuse_picture(tile, error);
    const bool alpha = GDALGetMaskFlags(first) & GMF_ALPHA;
    if (bands > 1 + alpha && !remarks->of_bands) {
        report_remark(remarks->reporter, REMARK_WARNING,
                      "%s has %d bands, and the first is taken as heights. gdal_translate -b "
                      "picks another.",
                      tile->path, bands);
        remarks->of_bands = true;
    }
    return true;
}

/* The origin is scaled too, so that tiles still meet. A bare picture starts at its bottom left. */
static void impose_cell_size(struct grid *grid, bool located, const struct numbers *size_m)
{
    double *t = grid->transform;
    if (!located)
        t[3] = grid->height;
    const double across = size_m->at[0] / hypot(t[1], t[4]);
    const double down = size_m->at[size_m->count - 1] / hypot(t[2], t[5]);
    const double factors[6] = { across, across, down, down, across, down };
    for (int i = 0; i < 6; i++)
        t[i] *= factors[i];
    grid->crs_wkt = NULL;
}

static bool place(struct dtm_tile *tile, const struct ground_options *options, struct error *error)
{
    struct grid *grid = &tile->grid;
    const bool located = grid_of_raster(tile->dataset, grid);
    if (options->cell_size_m.count) {
        impose_cell_size(grid, located, &options->cell_size_m);
        return true;
    }
    const char *too_large =
        max_int(grid->width, grid->height) > SCENE_SIDE_MOST
            ? " It is also too large for one scene: add --extent or --resolution."
            : "";
    if (!located)
        return fail(error,
                    "%s is not georeferenced, so the size of its cells is unknown. Pass "
                    "--cell-size METRES (and --at LAT,LON, to use --time).%s",
                    tile->path, too_large);
    if (!options->crs && !grid->crs_wkt)
        return fail(error,
                    "%s has no CRS, so its cells of %.9g could be metres, feet or degrees. Pass "
                    "--crs, or --cell-size METRES (and --at LAT,LON, to use --time).%s",
                    tile->path, hypot(grid->transform[1], grid->transform[4]), too_large);
    tile->crs_wkt = options->crs ? crs_from_text(options->crs, error) : g_strdup(grid->crs_wkt);
    grid->crs_wkt = tile->crs_wkt;
    return tile->crs_wkt != NULL;
}

static bool find_scale(struct dtm_tile *tile, const struct ground_options *options,
                       struct dtm_remarks *remarks, struct error *error)
{
    GDALRasterBandH band = GDALGetRasterBand(tile->dataset, 1);
    double scale = GDALGetRasterScale(band, NULL), offset = GDALGetRasterOffset(band, NULL);
    double unit_m = 1;
    if (tile->terrain_rgb) {
        const bool mapbox = tile->terrain_rgb == TERRAIN_RGB_MAPBOX;
        scale = mapbox ? 0.1 : 1.0 / 256;
        offset = mapbox ? -10000 : -32768;
    }
    if (!dtm_unit_m(tile, options->z_unit, remarks, &unit_m, error))
        return false;

    tile->scale_m = scale * unit_m;
    tile->offset_m = offset * unit_m;
    return (isnormal(tile->scale_m) && isfinite(tile->offset_m)) ||
           fail(error, "%s has a scale of %g and an offset of %g. Mend them with gdal_edit.py.",
                tile->path, scale, offset);
}

bool dtm_tile_open(struct dtm_tile *tile, const char *path, const struct ground_options *options,
                   struct dtm_remarks *remarks, struct error *error)
{
    *tile = (struct dtm_tile){ .path = g_strdup(path), .terrain_rgb = options->terrain_rgb };
    tile->dataset = raster_open(path, error);
    GDAL_SCOPE;
    return tile->dataset && check_bands(tile, remarks, error) && place(tile, options, error) &&
           find_scale(tile, options, remarks, error);
}

void dtm_tile_close_dataset(struct dtm_tile *tile)
{
    raster_close(tile->dataset);
    tile->dataset = NULL;
}

void dtm_tile_close(struct dtm_tile *tile)
{
    dtm_tile_close_dataset(tile);
    free(tile->path);
    free(tile->crs_wkt);
    free(tile->greys);
}

static const float VOID_VALUES[] = { -32768, -32767, 32767, -9999, 9999, -99999, -999999, 65535 };

static bool is_void_value(float value)
{
    for (size_t i = 0; i < COUNT_OF(VOID_VALUES); i++)
        if (value == VOID_VALUES[i])
            return true;
    return false;
}

/* In an ocean trench, on the Moon, or in decimetres, -9999 is a height like its neighbours. */
static bool is_far_from_other_heights(float mark, const float *values, size_t count)
{
    bool found = false;
    for (size_t i = 0; i < count; i++)
        if (fabsf(values[i] - mark) < 0.02F * fabsf(mark)) {
            if (!is_void_value(values[i]))
                return false;
            found |= values[i] == mark;
        }
    return found;
}

static bool has_large_values(const float *values, size_t count)
{
    int large = 0;
#pragma omp simd reduction(| : large)
    for (size_t i = 0; i < count; i++)
        large |= fabsf(values[i]) >= 9999;
    return large;
}

/* Returns one of the values that it blanked, or 0. */
static float blank_untagged_voids(float *values, size_t count)
{
    float blanked = 0;
    if (!has_large_values(values, count))
        return 0;
    for (size_t i = 0; i < count; i++)
        if (fabsf(values[i]) > ABSURD_VALUE) {
            blanked = values[i];
            values[i] = NAN;
        }
    for (size_t mark = 0; mark < COUNT_OF(VOID_VALUES); mark++) {
        if (!is_far_from_other_heights(VOID_VALUES[mark], values, count))
            continue;
        blanked = VOID_VALUES[mark];
        for (size_t i = 0; i < count; i++)
            values[i] = values[i] == blanked ? NAN : values[i];
    }
    return blanked;
}

static void find_voids(const struct dtm_tile *tile, float *values, size_t count,
                       struct dtm_remarks *remarks)
{
    const float blanked = blank_untagged_voids(values, count);
    if (blanked == 0 || remarks->of_voids)
        return;
    report_remark(remarks->reporter, REMARK_WARNING,
                  "%s holds %g, which is not tagged as NoData. Those cells are taken as voids.",
                  tile->path, blanked);
    remarks->of_voids = true;
}

/* Three bytes make a whole number that a float holds exactly. */
static bool add_green_and_blue(struct dtm_tile *tile, struct rect rect, int step, float *values,
                               struct error *error)
{
    const size_t count = area(rect.width / step, rect.height / step);
    g_autofree float *next = allocate(count, sizeof *next, error);
    bool ok = next != NULL;
    for (int band = 2; ok && band <= 3; band++) {
        ok = raster_read(tile->dataset, band, rect, step, next, (size_t)(rect.width / step), error);
        for (size_t i = 0; i < count; i++)
            values[i] = values[i] * 256 + next[i];
    }
    return ok;
}

bool dtm_tile_read(struct dtm_tile *tile, struct rect rect, int step, float *height_m,
                   struct dtm_remarks *remarks, struct error *error)
{
    const size_t count = area(rect.width / step, rect.height / step);
    if (!tile->dataset)
        tile->dataset = raster_open(tile->path, error);
    if (!tile->dataset ||
        !raster_read(tile->dataset, 1, rect, step, height_m, (size_t)(rect.width / step), error))
        return false;
    if (!tile->terrain_rgb)
        find_voids(tile, height_m, count, remarks);
    else if (!add_green_and_blue(tile, rect, step, height_m, error))
        return false;
    for (size_t i = 0; tile->greys && i < count; i++)
        height_m[i] = isnan(height_m[i]) ? NAN : tile->greys[(int)height_m[i]];
    if (tile->scale_m != 1 || tile->offset_m != 0)
        for (size_t i = 0; i < count; i++)
            height_m[i] = (float)(height_m[i] * tile->scale_m + tile->offset_m);
    return true;
}
