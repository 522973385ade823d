#include "photo/read/clouds.h"

#include <cpl_string.h>
#include <glib.h>
#include <string.h>

#include "photo/read/product.h"
#include "raster/gdal/gdal.h"
#include "raster/gdal/warp.h"
#include "scene/rect.h"
#include "terrain/terrain.h"

/* Bits 1 to 4 of QA_PIXEL: dilated cloud, cirrus, cloud and cloud shadow. */
enum { LANDSAT_CLOUD_BITS = 0x1E };
/* Classes of SCL: cloud shadow, cloud of medium and high probability, and cirrus. */
enum { SENTINEL_CLOUD_CLASSES = 1 << 3 | 1 << 8 | 1 << 9 | 1 << 10 };

static enum mask_kind kind_named(const char *name, enum mask_kind otherwise)
{
    if (strcasestr(name, "QA_PIXEL"))
        return MASK_LANDSAT_QA;
    return g_regex_match_simple("(^|[^a-z])scl([^a-z]|$)", name, G_REGEX_CASELESS | G_REGEX_RAW, 0)
               ? MASK_SENTINEL_SCL
               : otherwise;
}

/* A mask of 0 and 1 is a plain one, though it be named after the file that it was made from. */
static bool is_binary(GDALRasterBandH band)
{
    double range[2] = { 0 };
    GDALComputeRasterMinMax(band, TRUE, range);
    return range[1] <= 1;
}

bool cloud_mask_open(struct cloud_mask *mask, const char *path, enum mask_kind kind,
                     const struct grid *image, struct error *error)
{
    *mask = (struct cloud_mask){ .dataset = raster_open(path, error) };
    if (!mask->dataset)
        return false;
    GDAL_SCOPE;
    GDALRasterBandH band = GDALGetRasterBand(mask->dataset, 1);
    mask->kind = kind_named(GDALGetDescription(band), kind_named(basename(path), kind));
    if (mask->kind != kind && is_binary(band))
        mask->kind = kind;
    if (!grid_of_raster(mask->dataset, &mask->grid)) {
        if (mask->grid.width != image->width || mask->grid.height != image->height)
            return fail(error,
                        "%s is not georeferenced, and is not the image's size of %d x %d. Put a "
                        "world file beside it.",
                        path, image->width, image->height);
        mask->grid = *image;
    }
    struct grid_box box;
    return (grid_footprint(&mask->grid, image, &box) &&
            !rect_is_empty(rect_overlap(grid_box_cells(&box), grid_rect(image)))) ||
           fail(error, "%s does not overlap the image. Give that image's own mask.", path);
}

void cloud_mask_close(struct cloud_mask *mask)
{
    raster_close(mask->dataset);
}

static bool read_codes(void *dataset, struct rect rect, float *values, struct error *error)
{
    return raster_read(dataset, 1, rect, 1, values, (size_t)rect.width, error);
}

static bool is_cloudy(enum mask_kind kind, float value)
{
    const bool set = !isnan(value) && value != 0;
    const int code = value >= 0 && value <= UINT16_MAX ? (int)value : 0;
    if (kind == MASK_LANDSAT_QA)
        return code & LANDSAT_CLOUD_BITS;
    if (kind == MASK_SENTINEL_SCL)
        return code < 16 && SENTINEL_CLOUD_CLASSES >> code & 1;
    return set == (kind == MASK_CLOUD);
}

bool cloud_mask_read(const struct cloud_mask *mask, const struct grid *grid, float *cloudy,
                     struct error *error)
{
    const size_t cells = area(grid->width, grid->height);
    fill_with_nan(cloudy, cells);
    if (!warp(&(struct warp_source){ mask->grid, read_codes, mask->dataset }, grid,
              RESAMPLE_CLASSES, cloudy, error))
        return false;
    for (size_t i = 0; i < cells; i++)
        cloudy[i] = is_cloudy(mask->kind, cloudy[i]);
    return true;
}

char *cloud_mask_beside(const char *band_path)
{
    /* What replaces the end of a band's path, in Landsat's layout and in Sentinel-2's. */
    static const char *const RULES[][2] = {
        { "(_SR)?_B\\d+(\\.\\w+)$", "_QA_PIXEL\\2" },
        { "R\\d0m/([^/]*)B\\w\\w_\\d0m(\\.\\w+)$", "R20m/\\1SCL_20m\\2" },
        { "B\\w\\w_\\d0m(\\.\\w+)$", "SCL_20m\\1" },
        { "B\\w\\w(\\.\\w+)$", "SCL\\1" },
    };
    GDAL_SCOPE;
    for (size_t i = 0; product_band_of(band_path) && i < COUNT_OF(RULES); i++) {
        g_autoptr(GRegex) rule = g_regex_new(RULES[i][0], G_REGEX_RAW, 0, NULL);
        g_autofree char *path = g_regex_replace(rule, band_path, -1, 0, RULES[i][1], 0, NULL);
        VSIStatBufL status;
        if (path && strcmp(path, band_path) != 0 && !raster_is_remote(path) &&
            VSIStatL(path, &status) == 0)
            return g_steal_pointer(&path);
    }
    return NULL;
}
