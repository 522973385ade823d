#include "raster/gdal/offline.h"

#include <cpl_conv.h>
#include <cpl_minixml.h>
#include <cpl_string.h>
#include <glib.h>
#include <string.h>

#include "base/gdal_drivers.h"
#include "base/gdal_scope.h"
#include "base/ledger.h"
#include "base/maths.h"

enum { HEADER_BYTES = 1024, NESTING_MOST = 8, NESTING_FILES_MOST = 100000 };

static const char *const REMOTE_STORES[] = { "/vsicurl",  "/vsis3",   "/vsigs",
                                             "/vsiaz",    "/vsiadls", "/vsioss",
                                             "/vsiswift", "/vsihdfs", "/vsiwebhdfs" };

bool offline_names_remote_store(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(REMOTE_STORES); i++)
        for (const char *at = name; (at = strstr(at, REMOTE_STORES[i])); at++) {
            const char *rest = at + strlen(REMOTE_STORES[i]);
            if ((*rest && strchr("/\\?", *rest)) || STARTS_WITH(rest, "_streaming"))
                return true;
        }
    return false;
}

bool offline_names_address(const char *name)
{
    /* In HDF5:"a.h5"://z, the last "://" starts the path inside the file. */
    const char *mark = strstr(name, "://");
    if (mark && STARTS_WITH_CI(name, "HDF5:"))
        mark = strstr(mark + 1, "://");
    /* The FITS library has a client of its own, which needs no slashes. */
    return mark || offline_names_remote_store(name) ||
           g_regex_match_simple("(^|[:\"\\s])(https?|ftps?|gsiftp|root):", name, G_REGEX_CASELESS,
                                0);
}

bool offline_refuse(const char *path, const char *name, struct error *error)
{
    return fail(error,
                "%s refers to %.300s, and a file may not reach the network by itself. "
                "Download that raster, or give its URL on the command line.",
                path, name);
}

struct walk {
    const char *first; /* the file that the user named */
    int nesting_files; /* VRTs and labels read so far */
    struct error *error;
};

static bool check_file(struct walk *walk, const char *name, int depth);

static bool check_reference(struct walk *walk, const char *name, const char *folder, int depth)
{
    if (offline_names_address(name) || strchr(name, '<'))
        return offline_refuse(walk->first, name, walk->error);
    char beside[2 * PATH_MAX];
    snprintf(beside, sizeof beside, "%s/%s", folder, name);
    return check_file(walk, name, depth + 1) &&
           (name[0] == '/' || check_file(walk, beside, depth + 1));
}

static bool holds_file_name(const CPLXMLNode *node)
{
    const char *key = CPLGetXMLValue(node, "key", "");
    return EQUAL(node->pszValue, "SourceFilename") || EQUAL(node->pszValue, "SourceDataset") ||
           EQUAL(node->pszValue, "DEMPath") || EQUAL(key + (*key != 0), "_DATASET") ||
           EQUAL(key, "OVERVIEW_FILE");
}

static bool check_nodes(struct walk *walk, const CPLXMLNode *node, const char *folder, int depth)
{
    for (; node; node = node->psNext) {
        if (node->eType != CXT_Element && node->eType != CXT_Attribute)
            continue;
        if (EQUAL(node->pszValue, "PixelFunctionLanguage") &&
            EQUAL(CPLGetXMLValue(node, "", ""), "Python"))
            return fail(walk->error,
                        "%s holds Python code, which terralut does not run. If you trust it, "
                        "turn it into a GeoTIFF with gdal_translate.",
                        walk->first);
        if (holds_file_name(node) &&
            !check_reference(walk, CPLGetXMLValue(node, "", ""), folder, depth))
            return false;
        if (!check_nodes(walk, node->psChild, folder, depth))
            return false;
    }
    return true;
}

/* False when there is no such file. */
static bool read_header(const char *name, char header[HEADER_BYTES + 1])
{
    VSILFILE *file = *name ? VSIFOpenL(name, "rb") : NULL;
    header[file ? VSIFReadL(header, 1, HEADER_BYTES, file) : 0] = '\0';
    if (file)
        VSIFCloseL(file);
    return file != NULL;
}

static bool may_nest(struct walk *walk, int depth)
{
    return (depth <= NESTING_MOST && ++walk->nesting_files <= NESTING_FILES_MOST) ||
           fail(walk->error, "%s refers to itself, or nests VRTs more than %d deep.", walk->first,
                NESTING_MOST);
}

static bool check_vrt(struct walk *walk, const char *name, int depth)
{
    /* GDAL looks for sources beside the file that a link leads to. */
    char target[PATH_MAX], folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", CPLGetDirname(realpath(name, target) ? target : name));
    CPLXMLNode *tree = CPLParseXMLFile(name);
    const bool ok = check_nodes(walk, tree, folder, depth);
    CPLDestroyXMLNode(tree);
    return ok;
}

static bool check_dataset(struct walk *walk, GDALDatasetH dataset, int depth)
{
    static const char *const LABELS[] = { "ISIS3", "PDS", "PDS4", "ERS", NULL };
    static const char BESIDE[] = ":::BASE:::";
    const char *name = GDALGetDescription(dataset);
    const char *format = GDALGetDriverShortName(GDALGetDatasetDriver(dataset));
    const char *overviews = GDALGetMetadataItem(dataset, "OVERVIEW_FILE", "OVERVIEWS");
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", CPLGetDirname(name));
    if (overviews && STARTS_WITH_CI(overviews, BESIDE))
        overviews += strlen(BESIDE);
    bool ok =
        !overviews || (may_nest(walk, depth) && check_reference(walk, overviews, folder, depth));
    char **files =
        CSLFindString((CSLConstList)LABELS, format) >= 0 ? GDALGetFileList(dataset) : NULL;
    for (int i = 0; ok && files && files[i]; i++)
        ok = strcmp(files[i], name) == 0 ||
             (may_nest(walk, depth) && check_reference(walk, files[i], ".", depth));
    CSLDestroy(files);
    return ok;
}

/* A file that no driver knows is let through: it may hold the raw cells of a VRT or a label. */
static bool check_format(struct walk *walk, const char *name, int depth)
{
    GDAL_SCOPE; /* so that a damaged file counts as a failure only when it is read */
    GDALDriverH driver = GDALIdentifyDriverEx(name, GDAL_OF_RASTER, NULL, NULL);
    bool ok = !driver || driver_reads_files(driver) ||
              fail(walk->error,
                   "%s refers to %.300s, whose format (%s) terralut does not read. If you trust "
                   "it, turn it into a GeoTIFF with gdal_translate.",
                   walk->first, name, GDALGetDriverShortName(driver));
    GDALDatasetH dataset =
        ok && driver ? GDALOpenEx(name, GDAL_OF_RASTER, FILE_DRIVERS, NULL, NULL) : NULL;
    if (dataset) {
        ok = check_dataset(walk, dataset, depth);
        GDALClose(dataset);
    }
    return ok;
}

static bool check_file(struct walk *walk, const char *name, int depth)
{
    static const char *const SIDECARS[] = { ".ovr", ".OVR", ".msk", ".MSK" };
    char header[HEADER_BYTES + 1];
    if (!ledger_add_input(name, walk->error))
        return false;
    if (read_header(name, header) && strstr(header, "<VRTDataset") &&
        !(may_nest(walk, depth) && check_vrt(walk, name, depth)))
        return false;
    if (depth > 0 && drivers_are_shared() && !check_format(walk, name, depth))
        return false;
    for (size_t i = 0; i < COUNT_OF(SIDECARS); i++) {
        char sidecar[2 * PATH_MAX];
        snprintf(sidecar, sizeof sidecar, "%s%s", name, SIDECARS[i]);
        if (read_header(sidecar, header) &&
            !(may_nest(walk, depth) && check_file(walk, sidecar, depth + 1)))
            return false;
    }
    return true;
}

bool offline_check_sources(const char *name, struct error *error)
{
    struct walk walk = { .first = name, .error = error };
    return check_file(&walk, name, 0);
}

bool offline_check_dataset(GDALDatasetH dataset, struct error *error)
{
    struct walk walk = { .first = GDALGetDescription(dataset), .error = error };
    return check_dataset(&walk, dataset, 0);
}
