#include "raster/gdal/gdal.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <errno.h>
#include <float.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/gdal_drivers.h"
#include "base/ledger.h"
#include "raster/gdal/offline.h"

bool raster_is_remote(const char *path)
{
    return strstr(path, "://") || offline_names_remote_store(path);
}

static bool enter_in_ledger(GDALDatasetH dataset, struct error *error)
{
    GDAL_SCOPE; /* so that a damaged sidecar counts as a failure only when it is read */
    char **names = ledger_is_open() ? GDALGetFileList(dataset) : NULL;
    bool ok = true;
    for (int i = 0; ok && names && names[i]; i++)
        ok = ledger_add_input(names[i], error);
    CSLDestroy(names);
    return ok;
}

static GDALDatasetH open_checked(const char *name, const char *path, struct error *error)
{
    if (!offline_check_sources(name, error))
        return NULL;
    GDALDatasetH dataset = GDALOpenEx(name, GDAL_OF_RASTER, FILE_DRIVERS, NULL, NULL);
    if (!dataset && gdal_failed()) {
        (void)gdal_fail(error, "cannot read %s", path);
    } else if (!dataset) {
        error_set(error, false,
                  "%s is not a raster in a format that terralut reads, such as GeoTIFF. "
                  "Descriptions of web services are not followed.",
                  path);
    } else if (!offline_check_dataset(dataset, error) || !enter_in_ledger(dataset, error)) {
        GDALClose(dataset);
        return NULL;
    }
    return dataset;
}

/* Overviews and masks are rasters too, but belong to another. */
static bool is_main_raster(const char *name)
{
    const char *extension = CPLGetExtension(name);
    return !EQUAL(extension, "ovr") && !EQUAL(extension, "msk") && !EQUAL(extension, "aux") &&
           !EQUAL(extension, "xml") && !strstr(name, "__MACOSX") && name[strlen(name) - 1] != '/' &&
           GDALIdentifyDriverEx(name, GDAL_OF_RASTER, FILE_DRIVERS, NULL);
}

bool raster_list_archive(const char *path, struct texts *members, struct error *error)
{
    if (!EQUAL(CPLGetExtension(path), "zip") || STARTS_WITH(path, "/vsi") || raster_is_remote(path))
        return texts_add(members, path, error);
    GDAL_SCOPE;
    char folder[PATH_MAX + 16], name[2 * PATH_MAX];
    snprintf(folder, sizeof folder, "/vsizip/%s", path);
    char **entries = VSIReadDirRecursive(folder);
    const int before = members->count;
    bool ok = true;
    for (char **entry = entries; ok && entry && *entry; entry++) {
        snprintf(name, sizeof name, "%s/%s", folder, *entry);
        ok = !is_main_raster(name) || texts_add(members, name, error);
    }
    CSLDestroy(entries);
    if (ok && members->count == before)
        return access(path, R_OK) != 0
                   ? fail(error, "cannot open %s: %s.", path, strerror(errno))
                   : fail(error, "%s holds no raster, or is not a whole zip file.", path);
    return ok;
}

static GDALDatasetH open_local(const char *path, struct error *error)
{
    const bool subdataset =
        !strchr(path, '<') && (strstr(path, ":\"") || STARTS_WITH_CI(path, "NETCDF:"));
    if (!subdataset && !STARTS_WITH(path, "/vsi") && access(path, R_OK) != 0)
        return fail_null(error, "cannot open %s: %s.", path, strerror(errno));
    LOCAL_TEXTS members = { 0 };
    if (!raster_list_archive(path, &members, error))
        return NULL;
    char name[2 * PATH_MAX];
    snprintf(name, sizeof name, "%s%s", EQUAL(CPLGetExtension(path), "gz") ? "/vsigzip/" : "",
             members.at[0]);
    if (members.count == 1)
        return open_checked(name, path, error);
    return fail_null(error, "%s holds %d rasters. Name one, as in %s.", path, members.count, name);
}

static GDALDatasetH open_url(const char *url, struct error *error)
{
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s%s", STARTS_WITH(url, "/vsicurl/") ? "" : "/vsicurl/", url);
    if (!STARTS_WITH(name, "/vsicurl/http://") && !STARTS_WITH(name, "/vsicurl/https://"))
        return fail_null(error, "cannot open %s: only http and https addresses are read.", url);
    gdal_allow_url(name);
    VSIStatBufL status;
    if (VSIStatL(name, &status) == 0)
        return open_checked(name, url, error);
    (void)gdal_fail(error, "cannot fetch %s", url);
    return NULL;
}

static void explain_missing_bands(GDALDatasetH dataset, const char *path, struct error *error)
{
    const char *first = GDALGetMetadataItem(dataset, "SUBDATASET_1_NAME", "SUBDATASETS");
    if (first)
        error_set(error, false,
                  "%s holds several rasters, which gdalinfo lists. Name one, as in '%s'.", path,
                  first);
    else
        error_set(error, false, "%s has no raster bands.", path);
}

GDALDatasetH raster_open(const char *path, struct error *error)
{
    GDAL_SCOPE;
    GDALDatasetH dataset = raster_is_remote(path) ? open_url(path, error) : open_local(path, error);
    if (dataset && GDALGetRasterCount(dataset) == 0) {
        explain_missing_bands(dataset, path, error);
        GDALClose(dataset);
        dataset = NULL;
    }
    return dataset;
}

void raster_close(GDALDatasetH dataset)
{
    if (!dataset)
        return;
    GDAL_SCOPE;
    GDALClose(dataset);
}

bool raster_list_files(const char *path, struct texts *files, struct error *error)
{
    struct error unread;
    GDALDatasetH dataset = raster_is_remote(path) ? NULL : raster_open(path, &unread);
    if (!dataset)
        return true;
    gdal_enter();
    char **names = GDALGetFileList(dataset);
    const bool nests = EQUAL(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "VRT");
    GDALClose(dataset);
    gdal_leave();
    bool ok = true;
    for (int i = 0; ok && names && names[i]; i++)
        ok = texts_add(files, names[i], error) &&
             (!nests || i == 0 || !EQUAL(CPLGetExtension(names[i]), "vrt") ||
              raster_list_files(names[i], files, error));
    CSLDestroy(names);
    return ok;
}

static void blank_equal(float *values, int width, int height, size_t values_per_row, float no_data)
{
    for (int row = 0; row < height; row++) {
        float *line = values + (size_t)row * values_per_row;
#pragma omp simd
        for (int column = 0; column < width; column++)
            line[column] = line[column] == no_data ? NAN : line[column];
    }
}

static bool blank_masked(GDALRasterBandH band, struct rect rect, int width, int height,
                         float *values, size_t values_per_row)
{
    uint8_t *mask = malloc(area(width, height));
    const bool ok =
        mask && GDALRasterIO(GDALGetMaskBand(band), GF_Read, rect.x, rect.y, rect.width,
                             rect.height, mask, width, height, GDT_Byte, 0, 0) == CE_None;
    for (int row = 0; ok && row < height; row++)
        for (int column = 0; column < width; column++)
            if (!mask[cell_index(column, row, width)])
                values[(size_t)row * values_per_row + (size_t)column] = NAN;
    free(mask);
    return ok;
}

bool raster_read(GDALDatasetH dataset, int band, struct rect rect, int step, float *values,
                 size_t values_per_row, struct error *error)
{
    const int width = (rect.width - 1) / step + 1, height = (rect.height - 1) / step + 1;
    GDAL_SCOPE;
    GDALRasterBandH handle = GDALGetRasterBand(dataset, band);
    bool ok =
        handle &&
        GDALRasterIOEx(handle, GF_Read, rect.x, rect.y, rect.width, rect.height, values, width,
                       height, GDT_Float32, 0, (GSpacing)values_per_row * (GSpacing)sizeof *values,
                       NULL) == CE_None &&
        !gdal_failed();
    if (ok) {
        int tagged = 0;
        const double no_data = GDALGetRasterNoDataValue(handle, &tagged);
        if (tagged && !isnan(no_data))
            blank_equal(values, width, height, values_per_row,
                        fabs(no_data) > FLT_MAX ? copysignf(INFINITY, no_data < 0 ? -1 : 1)
                                                : (float)no_data);
        if (!(GDALGetMaskFlags(handle) & (GMF_ALL_VALID | GMF_NODATA)))
            ok = blank_masked(handle, rect, width, height, values, values_per_row);
    }
    if (!ok)
        (void)gdal_fail(error, "cannot read all of %s, which may be cut short or damaged",
                        GDALGetDescription(dataset));
    return ok;
}
