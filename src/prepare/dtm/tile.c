#include "prepare/dtm/tile.h"

#include <glib.h>
#include <stdlib.h>

#include "prepare/dtm/unit.h"
#include "raster/gdal/beside.h"
#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"
#include "scene/file/file.h"
#include "scene/metric.h"

enum { COLOUR_SAMPLES = 64, BLANK_CELLS_MOST = 1 << 28 };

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
    const bool alpha =
        GDALGetRasterColorInterpretation(GDALGetRasterBand(tile->dataset, bands)) == GCI_AlphaBand;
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
    if (!options->crs && !grid->crs_wkt && !beside_find_crs(tile->dataset, &tile->crs_wkt, error))
        return false;
    if (!options->crs && !grid->crs_wkt && !tile->crs_wkt)
        return fail(error,
                    "%s has no CRS, so its cells of %.9g could be metres, feet or degrees. Pass "
                    "--crs, or --cell-size METRES (and --at LAT,LON, to use --time).%s",
                    tile->path, hypot(grid->transform[1], grid->transform[4]), too_large);
    if (!tile->crs_wkt)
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

/* NaN when all the cells that it tries are voids. */
static double some_height_m(const struct dtm_tile *tile)
{
    enum { PLACES = 5 };
    struct error unread;
    for (int i = 0; i < PLACES * PLACES; i++) {
        const int x = (int)((i % PLACES + 0.5) / PLACES * tile->grid.width), down = i / PLACES;
        const struct rect cell = { x, (int)((down + 0.5) / PLACES * tile->grid.height), 1, 1 };
        float value = NAN;
        if (raster_read(tile->dataset, 1, cell, 1, &value, 1, &unread) && value != 0 &&
            fabsf(value) < ABSURD_VALUE)
            return value * tile->scale_m + tile->offset_m;
    }
    return NAN;
}

/* Grids of other bodies often hold distances from the centre, in metres or in kilometres. */
static void take_radius_off(struct dtm_tile *tile, struct dtm_remarks *remarks)
{
    g_auto(OGRSpatialReferenceH) crs = crs_horizontal(tile->crs_wkt);
    if (!crs || !(OSRIsProjected(crs) || OSRIsGeographic(crs)))
        return;
    const double radius_m = OSRGetSemiMajor(crs, NULL);
    if (fabs(1000 * tile->offset_m / radius_m - 1) < 0.002 && radius_m < 0.99 * EARTH_RADIUS_M) {
        tile->scale_m *= 1000;
        tile->offset_m *= 1000;
    }
    const bool on_earth = fabs(radius_m / EARTH_RADIUS_M - 1) < 0.01;
    if (!(fabs(tile->offset_m / radius_m - 1) < 0.2 ||
          (!on_earth && fabs(some_height_m(tile) / radius_m - 1) < 0.2)))
        return;
    tile->offset_m -= radius_m;
    if (!remarks->of_radii)
        report_remark(remarks->reporter, REMARK_NOTE,
                      "%s holds distances from the body's centre. Heights are counted from its "
                      "radius, %.0f m.",
                      tile->path, radius_m);
    remarks->of_radii = true;
}

bool dtm_tile_open(struct dtm_tile *tile, const char *path, const struct ground_options *options,
                   struct dtm_remarks *remarks, struct error *error)
{
    *tile = (struct dtm_tile){ .path = g_strdup(path), .terrain_rgb = options->terrain_rgb };
    tile->dataset = raster_open(path, error);
    GDAL_SCOPE;
    if (!tile->dataset || !check_bands(tile, remarks, error) || !place(tile, options, error) ||
        !find_scale(tile, options, remarks, error))
        return false;
    take_radius_off(tile, remarks);
    return true;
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

bool dtm_tile_is_blank(const struct dtm_tile *tile)
{
    struct grid grid;
    struct error unread;
    if (!tile->dataset || (grid_of_raster(tile->dataset, &grid) && grid.crs_wkt) ||
        area(grid.width, grid.height) > BLANK_CELLS_MOST)
        return false;
    g_autofree float *line = allocate((size_t)grid.width, sizeof *line, &unread);
    bool blank = line != NULL;
    for (int y = 0; blank && y < grid.height; y++) {
        blank = raster_read(tile->dataset, 1, (struct rect){ 0, y, grid.width, 1 }, 1, line,
                            (size_t)grid.width, &unread);
        blank_untagged_voids(line, (size_t)grid.width);
        for (int x = 0; x < grid.width; x++)
            blank &= isnan(line[x]) || line[x] == 0;
    }
    return blank;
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

/* Three bytes make a whole number that a float holds exactly. One byte may well equal NoData, so
 * only a cell with no data in all three is a void. */
static bool add_green_and_blue(struct dtm_tile *tile, struct rect rect, int step, float *values,
                               struct error *error)
{
    GDAL_SCOPE;
    const size_t width = (size_t)(rect.width / step), count = width * (size_t)(rect.height / step);
    g_autofree float *green = allocate(2 * count, sizeof *green, error);
    if (!green || !raster_read(tile->dataset, 2, rect, step, green, width, error) ||
        !raster_read(tile->dataset, 3, rect, step, green + count, width, error))
        return false;
    double tags[3];
    for (int band = 0; band < 3; band++)
        tags[band] = GDALGetRasterNoDataValue(GDALGetRasterBand(tile->dataset, band + 1), NULL);
    for (size_t i = 0; i < count; i++) {
        const float bytes[3] = { values[i], green[i], green[count + i] };
        double packed = 0;
        for (int band = 0; band < 3; band++)
            packed = packed * 256 + (isnan(bytes[band]) ? tags[band] : bytes[band]);
        values[i] = isnan(bytes[0]) && isnan(bytes[1]) && isnan(bytes[2]) ? NAN : (float)packed;
    }
    return true;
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
