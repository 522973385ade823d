#include "raster/gdal/gdal.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <errno.h>
#include <glib.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/gdal_drivers.h"
#include "base/ledger.h"
#include "raster/gdal/ascii_grid.h"
#include "raster/gdal/jpeg_check.h"
#include "raster/gdal/offline.h"
#include "raster/gdal/xyz.h"

bool raster_is_remote(const char *path)
{
    return offline_names_address(path);
}

/* As gdalinfo lists them. Not every prefix will do: "MEM:" names an address in memory. */
static bool names_subdataset(const char *path)
{
    return !strchr(path, '<') &&
           g_regex_match_simple("^(NETCDF|GPKG|HDF5|HDF4_.DS|HDF4_EOS|HDF4_GR|ZARR|FITS|GTIFF_DIR|"
                                "NITF_IM|BAG|PDS4|HEIF):",
                                path, G_REGEX_CASELESS, 0);
}

static bool is_lidar(const char *name)
{
    return EQUAL(CPLGetExtension(name), "las") || EQUAL(CPLGetExtension(name), "laz");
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
    if (is_lidar(name)) {
        xyz_refuse_cloud(path, "a LAS or LAZ point cloud", error);
        return NULL;
    }
    if (!offline_check_sources(name, error))
        return NULL;
    GDALDatasetH dataset = NULL;
    if (!ascii_grid_admit(name, &dataset, error) || dataset)
        return dataset;
    if (xyz_is(name))
        return xyz_open(name, error);
    dataset = GDALOpenEx(name, GDAL_OF_RASTER, FILE_DRIVERS, NULL, NULL);
    if (!dataset && gdal_failed()) {
        (void)gdal_fail(error, "cannot read %s", path);
    } else if (!dataset) {
        error_set(error, false,
                  "%s is not a raster in a format that terralut reads, such as GeoTIFF. "
                  "Descriptions of web services are not followed.",
                  path);
    } else if (!offline_check_dataset(dataset, error) || !enter_in_ledger(dataset, error) ||
               !jpeg_check_whole(dataset, error)) {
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
           (EQUAL(extension, "xyz") ||
            GDALIdentifyDriverEx(name, GDAL_OF_RASTER, FILE_DRIVERS, NULL));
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
    bool ok = true, lidar = false;
    for (char **entry = entries; ok && entry && *entry; entry++) {
        snprintf(name, sizeof name, "%s/%s", folder, *entry);
        ok = !is_main_raster(name) || texts_add(members, name, error);
        lidar |= is_lidar(name);
    }
    CSLDestroy(entries);
    if (ok && lidar && members->count == before)
        return xyz_refuse_cloud(path, "an archive of LAS or LAZ files", error);
    if (ok && members->count == before)
        return access(path, R_OK) != 0
                   ? fail(error, "cannot open %s: %s.", path, strerror(errno))
                   : fail(error, "%s holds no raster, or is not a whole zip file.", path);
    return ok;
}

/* A recipe puts its folder before "GPKG:a.gpkg:z". It belongs before the file's name. */
static char *subdataset_in_folder(const char *path)
{
    for (const char *slash = path; (slash = strchr(slash, '/')); slash++)
        if (names_subdataset(slash + 1)) {
            const char *file = strchr(slash, ':') + 1;
            file += *file == '"';
            return g_strdup_printf("%.*s%.*s%s", (int)(file - slash - 1), slash + 1,
                                   *file == '/' ? 0 : (int)(slash + 1 - path), path, file);
        }
    return NULL;
}

static GDALDatasetH open_local(const char *path, struct error *error)
{
    g_autofree char *moved = access(path, F_OK) != 0 ? subdataset_in_folder(path) : NULL;
    if (moved && !raster_is_remote(moved))
        return open_checked(moved, moved, error);
    if (!names_subdataset(path) && !STARTS_WITH(path, "/vsi") && access(path, R_OK) != 0)
        return fail_null(error, "cannot open %s: %s.", path, strerror(errno));
    LOCAL_TEXTS members = { 0 };
    if (!raster_list_archive(path, &members, error) || !members.at)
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
    enum { LISTED_MOST = 6 };
    char names[600] = "", key[32];
    const char *name = "";
    CSLConstList listing = (CSLConstList)GDALGetMetadata(dataset, "SUBDATASETS");
    for (int i = 1; name && i <= LISTED_MOST; i++) {
        snprintf(key, sizeof key, "SUBDATASET_%d_NAME", i);
        name = CSLFetchNameValue(listing, key);
        const size_t used = strlen(names);
        if (name && used + strlen(name) + 8 < sizeof names)
            snprintf(names + used, sizeof names - used, "%s'%s'", used ? " or " : "", name);
    }
    if (CSLCount(listing))
        error_set(error, false,
                  "%s holds several rasters, which gdalinfo lists. Name one, as in %s.", path,
                  names);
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
    gdal_enter();
    const bool points = !raster_is_remote(path) && xyz_is(path);
    gdal_leave();
    if (points)
        return texts_add(files, path, error);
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
