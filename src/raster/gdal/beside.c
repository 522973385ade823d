#include "raster/gdal/beside.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <string.h>

#include "base/ledger.h"
#include "base/number.h"
#include "base/text.h"
#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"

enum { PRJ_BYTES_MOST = 1 << 16 };

bool beside_exists(const char *name)
{
    VSIStatBufL status;
    return !raster_is_remote(name) && VSIStatL(name, &status) == 0 && VSI_ISREG(status.st_mode);
}

char *beside_read(const char *name, size_t most_bytes, struct error *error)
{
    if (!STARTS_WITH(name, "/vsi"))
        return text_read(name, most_bytes, error);
    GDAL_SCOPE;
    GByte *bytes = NULL;
    vsi_l_offset length = 0;
    if (!ledger_add_input(name, error))
        return NULL;
    if (!VSIIngestFile(NULL, name, &bytes, &length, (GIntBig)most_bytes)) {
        (void)gdal_fail(error, "cannot read %s", name);
        return NULL;
    }
    char *text = text_decode(name, bytes, (size_t)length, error);
    VSIFree(bytes);
    return text;
}

/* ArcInfo wrote lines such as "Projection UTM" in place of WKT. */
static char *crs_from_arcinfo(const char *text, struct error *error)
{
    GDAL_SCOPE;
    char **lines = CSLTokenizeString2(text, "\n", CSLT_STRIPLEADSPACES), *wkt = NULL;
    g_auto(OGRSpatialReferenceH) crs = OSRNewSpatialReference(NULL);
    const bool ok = OSRImportFromESRI(crs, lines) == OGRERR_NONE && !OSRIsLocal(crs) &&
                    OSRExportToWkt(crs, &wkt) == OGRERR_NONE;
    char *kept = ok ? crs_from_text(wkt, error) : NULL;
    CPLFree(wkt);
    CSLDestroy(lines);
    return kept;
}

static bool read_prj(const char *name, char **wkt, struct error *error)
{
    g_autofree char *text = beside_read(name, PRJ_BYTES_MOST, error);
    if (!text || !*g_strstrip(text))
        return text != NULL;
    *wkt = STARTS_WITH_CI(text, "Projection") ? crs_from_arcinfo(text, error)
                                              : crs_from_text(text, error);
    return *wkt || fail(error, "%s holds no CRS that is known. Mend it, or move it away.", name);
}

static bool read_world_file(const char *name, double *t)
{
    static const int ORDER[6] = { 1, 4, 2, 5, 0, 3 };
    struct error unread;
    g_autofree char *text = beside_exists(name) ? beside_read(name, PRJ_BYTES_MOST, &unread) : NULL;
    g_auto(GStrv) lines = g_strsplit(text ? g_strstrip(text) : "", "\n", -1);
    bool ok = g_strv_length(lines) == 6;
    for (int i = 0; ok && i < 6; i++)
        ok = number_parse_list(lines[i], &t[ORDER[i]], 1) == 1;
    /* It gives the centre of the first cell. */
    t[0] -= (t[1] + t[2]) / 2;
    t[3] -= (t[4] + t[5]) / 2;
    return ok;
}

bool beside_find_transform(GDALDatasetH dataset, double transform[6])
{
    const char *path = GDALGetDescription(dataset), *dot = strrchr(basename(path), '.');
    if (!dot || !dot[1])
        return false;
    g_autofree char *whole = g_strconcat(dot + 1, "w", NULL);
    const char *endings[] = { (char[]){ dot[1], dot[strlen(dot) - 1], 'w', 0 }, whole, "wld" };
    for (int i = 0; i < 6; i++) {
        g_autofree char *ending = (i % 2 ? g_ascii_strup : g_ascii_strdown)(endings[i / 2], -1);
        g_autofree char *name = g_strdup_printf("%.*s.%s", (int)(dot - path), path, ending);
        if (read_world_file(name, transform))
            return true;
    }
    return false;
}

bool beside_find_crs(GDALDatasetH dataset, char **wkt, struct error *error)
{
    const char *path = GDALGetDescription(dataset), *dot = strrchr(basename(path), '.');
    const int lengths[] = { (int)strlen(path), dot ? (int)(dot - path) : (int)strlen(path) };
    *wkt = NULL;
    for (int i = 0; i < 4; i++) {
        g_autofree char *name =
            g_strdup_printf("%.*s.%s", lengths[i / 2], path, i % 2 ? "PRJ" : "prj");
        if (beside_exists(name))
            return read_prj(name, wkt, error);
    }
    return true;
}
