/* raster_read(), of gdal.h. */
#include <cpl_conv.h>
#include <cpl_string.h>
#include <float.h>
#include <glib.h>

#include "raster/gdal/gdal.h"

/* A row of blocks this wide fits GDAL's block cache. */
enum { RUN_CELLS = 8192, LONE_CELLS_FROM_STEP = 256 };

struct cell_read {
    struct rect rect;
    int step, width, height;
    bool shun_overviews;
};

/* Overviews in a file of their own outlive the raster that they were made from. */
static bool has_loose_overviews(GDALDatasetH dataset)
{
    static const char *const KINDS[] = { "ovr", "aux", "rrd", NULL };
    const bool nests = EQUAL(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "VRT");
    char **names = GDALGetFileList(dataset);
    bool loose = GDALGetMetadataItem(dataset, "OVERVIEW_FILE", "OVERVIEWS") != NULL;
    for (int i = 0; !loose && names && names[i]; i++) {
        g_autofree char *beside = g_strconcat(names[i], ".ovr", NULL);
        VSIStatBufL status;
        loose = CSLFindString((CSLConstList)KINDS, CPLGetExtension(names[i])) >= 0 ||
                (nests && i > 0 &&
                 (EQUAL(CPLGetExtension(names[i]), "vrt") || VSIStatL(beside, &status) == 0));
    }
    CSLDestroy(names);
    return loose;
}

/* GDAL takes overviews for any read that skips cells, so this reads runs whole and picks. */
static bool pick_cells(GDALRasterBandH band, const struct cell_read *read, float *values,
                       size_t values_per_row)
{
    const struct rect rect = read->rect;
    const int step = read->step, picks = step < LONE_CELLS_FROM_STEP ? RUN_CELLS / step : 1;
    float run[RUN_CELLS];
    for (int first = 0; first < read->width; first += picks) {
        const int count = min_int(picks, read->width - first);
        const int left = min_int(first * step + step / 2, rect.width - 1);
        const int length = min_int((count - 1) * step + 1, rect.width - left);
        for (int row = 0; row < read->height; row++) {
            if (GDALRasterIO(band, GF_Read, rect.x + left,
                             rect.y + min_int(row * step + step / 2, rect.height - 1), length, 1,
                             run, length, 1, GDT_Float32, 0, 0) != CE_None)
                return false;
            for (int i = 0; i < count; i++)
                values[(size_t)row * values_per_row + (size_t)(first + i)] =
                    run[min_int(i * step, length - 1)];
        }
    }
    return true;
}

static bool read_band(GDALRasterBandH band, const struct cell_read *read, float *values,
                      size_t values_per_row)
{
    const struct rect rect = read->rect;
    if (read->shun_overviews)
        return pick_cells(band, read, values, values_per_row);
    return GDALRasterIOEx(band, GF_Read, rect.x, rect.y, rect.width, rect.height, values,
                          read->width, read->height, GDT_Float32, 0,
                          (GSpacing)values_per_row * (GSpacing)sizeof *values, NULL) == CE_None;
}

/* Before version 3.7, GDAL hands over signed bytes as unsigned ones. */
static void mend_values(GDALRasterBandH band, const struct cell_read *read, float *values,
                        size_t values_per_row)
{
    const char *type = GDALGetRasterDataType(band) == GDT_Byte
                           ? GDALGetMetadataItem(band, "PIXELTYPE", "IMAGE_STRUCTURE")
                           : NULL;
    const bool is_signed = type && EQUAL(type, "SIGNEDBYTE");
    int tagged = 0;
    const double tag = GDALGetRasterNoDataValue(band, &tagged);
    const float no_data = fabs(tag) > FLT_MAX ? copysignf(INFINITY, tag < 0 ? -1 : 1)
                                              : (float)(is_signed && tag > 127 ? tag - 256 : tag);
    for (int row = 0; row < read->height; row++) {
        float *line = values + (size_t)row * values_per_row;
        for (int column = 0; is_signed && column < read->width; column++)
            line[column] -= line[column] > 127 ? 256 : 0;
        const int width = tagged && !isnan(tag) ? read->width : 0;
#pragma omp simd
        for (int column = 0; column < width; column++)
            line[column] = line[column] == no_data ? NAN : line[column];
    }
}

/* GDAL makes a mask of an alpha band only if that is Byte or UInt16, and there is no NoData. */
static GDALRasterBandH mask_of(GDALDatasetH dataset, GDALRasterBandH band)
{
    if (!(GDALGetMaskFlags(band) & (GMF_ALL_VALID | GMF_NODATA)))
        return GDALGetMaskBand(band);
    GDALRasterBandH last = GDALGetRasterBand(dataset, GDALGetRasterCount(dataset));
    return last != band && GDALGetRasterColorInterpretation(last) == GCI_AlphaBand ? last : NULL;
}

static bool blank_masked(GDALRasterBandH mask, const struct cell_read *read, float *values,
                         size_t values_per_row)
{
    struct error unsaid;
    g_autofree float *shown = allocate(area(read->width, read->height), sizeof *shown, &unsaid);
    const bool ok = shown && read_band(mask, read, shown, (size_t)read->width);
    for (int row = 0; ok && row < read->height; row++)
        for (int column = 0; column < read->width; column++)
            if (!(shown[cell_index(column, row, read->width)] > 0))
                values[(size_t)row * values_per_row + (size_t)column] = NAN;
    return ok;
}

bool raster_read(GDALDatasetH dataset, int band, struct rect rect, int step, float *values,
                 size_t values_per_row, struct error *error)
{
    GDAL_SCOPE;
    const struct cell_read read = { rect, step, (rect.width - 1) / step + 1,
                                    (rect.height - 1) / step + 1,
                                    step > 1 && has_loose_overviews(dataset) };
    GDALRasterBandH handle = GDALGetRasterBand(dataset, band);
    bool ok = handle && read_band(handle, &read, values, values_per_row) && !gdal_failed();
    if (ok) {
        mend_values(handle, &read, values, values_per_row);
        GDALRasterBandH mask = mask_of(dataset, handle);
        ok = !mask || blank_masked(mask, &read, values, values_per_row);
    }
    return ok || gdal_fail(error, "cannot read all of %s, which may be cut short or damaged",
                           GDALGetDescription(dataset));
}
