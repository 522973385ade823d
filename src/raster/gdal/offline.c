#include "raster/gdal/offline.h"

#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_minixml.h>
#include <cpl_string.h>
#include <errno.h>
#include <ogr_srs_api.h>
#include <string.h>

#include "base/maths.h"

enum { NESTING_MOST = 8, VRTS_MOST = 100000 };

/* Formats that keep their cells in files. Services, databases and catalogues are left out. */
static const char FILE_DRIVERS[] =
    " VRT MEM GTiff COG PNG JPEG GIF BIGGIF BMP WEBP JP2OpenJPEG PNM TGA HEIF HFA NITF GPKG AIG"
    " AAIGrid GRASSASCIIGrid XYZ DTED SRTMHGT USGSDEM SDTS JDEM netCDF HDF5 HDF5Image HDF4"
    " HDF4Image BAG GRIB ENVI EHdr GenBin ERS SAGA RST GSAG GSBG GS7BG BT HF2 Terragen Leveller"
    " PCRaster PCIDSK ILWIS RRASTER RMF ZMap NWT_GRD SIGDEM ACE2 BLX GXF GTX ISG BYN ISCE ROI_PAC"
    " PDS PDS4 ISIS2 ISIS3 VICAR LAN DOQ1 DOQ2 ";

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

static void drop_other_drivers(void)
{
    for (int i = GDALGetDriverCount() - 1; i >= 0; i--) {
        GDALDriverH driver = GDALGetDriver(i);
        char word[80];
        snprintf(word, sizeof word, " %s ", GDALGetDriverShortName(driver));
        if (!strstr(FILE_DRIVERS, word)) {
            GDALDeregisterDriver(driver);
            GDALDestroyDriver(driver);
        }
    }
}

static CPLHTTPResult *refuse_fetch(const char *url, CSLConstList options, GDALProgressFunc progress,
                                   void *progress_context, CPLHTTPFetchWriteFunc write,
                                   void *write_context, void *context)
{
    (void)url, (void)options, (void)progress, (void)progress_context;
    (void)write, (void)write_context, (void)context;
    CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
    result->nStatus = 1;
    result->pszErrBuf = CPLStrdup("terralut fetches only the URLs that it is given");
    return result;
}

void offline_enforce(void)
{
    drop_other_drivers();
    CPLHTTPSetFetchCallback(refuse_fetch, NULL);
    OSRSetPROJEnableNetwork(FALSE);
    CPLSetConfigOption("GDAL_VRT_ENABLE_PYTHON", "NO");
    CPLSetConfigOption("CPL_VSIL_CURL_ALLOWED_FILENAME", "none");
}

void offline_permit(const char *name)
{
    CPLSetThreadLocalConfigOption("CPL_VSIL_CURL_ALLOWED_FILENAME", name);
    CPLSetThreadLocalConfigOption("GDAL_DISABLE_READDIR_ON_OPEN", name ? "EMPTY_DIR" : NULL);
}

struct walk {
    const char *first; /* the file that the user named */
    int vrts_read;
    struct error *error;
};

static bool check_file(struct walk *walk, const char *name, int depth);

static bool check_reference(struct walk *walk, const char *name, const char *folder, int depth)
{
    if (strstr(name, "://") || offline_names_remote_store(name) || strchr(name, '<'))
        return fail(walk->error,
                    "%s refers to %.300s, and a file may not reach the network by itself. "
                    "Download that raster, or give its URL on the command line.",
                    walk->first, name);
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

static bool is_vrt(const char *name)
{
    char header[1025] = "";
    VSILFILE *file = *name ? VSIFOpenL(name, "rb") : NULL;
    if (!file)
        return false;
    header[VSIFReadL(header, 1, sizeof header - 1, file)] = '\0';
    VSIFCloseL(file);
    return strstr(header, "<VRTDataset") != NULL;
}

static bool check_vrt(struct walk *walk, const char *name, int depth)
{
    if (!is_vrt(name))
        return true;
    if (depth > NESTING_MOST || ++walk->vrts_read > VRTS_MOST)
        return fail(walk->error, "%s refers to itself, or nests VRTs more than %d deep.",
                    walk->first, NESTING_MOST);
    /* GDAL looks for sources beside the file that a link leads to. */
    char target[PATH_MAX], folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", CPLGetDirname(realpath(name, target) ? target : name));
    CPLXMLNode *tree = CPLParseXMLFile(name);
    const bool ok = check_nodes(walk, tree, folder, depth);
    CPLDestroyXMLNode(tree);
    return ok;
}

static bool check_file(struct walk *walk, const char *name, int depth)
{
    static const char *const SIDECARS[] = { "", ".ovr", ".OVR", ".msk", ".MSK" };
    for (size_t i = 0; i < COUNT_OF(SIDECARS); i++) {
        char sidecar[2 * PATH_MAX];
        snprintf(sidecar, sizeof sidecar, "%s%s", name, SIDECARS[i]);
        if (!check_vrt(walk, sidecar, depth))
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
    const char *overviews = GDALGetMetadataItem(dataset, "OVERVIEW_FILE", "OVERVIEWS");
    return !overviews || check_reference(&walk, overviews, ".", 0);
}
