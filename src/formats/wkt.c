#include "formats/wkt.h"

#include <cpl_conv.h>
#include <glib.h>
#include <ogr_srs_api.h>

#include "base/gdal_scope.h"

struct crs_summary crs_summarise(const char *wkt)
{
    struct crs_summary summary = { 0 };
    GDAL_SCOPE;
    OGRSpatialReferenceH crs = wkt && *wkt ? OSRNewSpatialReference(wkt) : NULL;
    if (!crs)
        return summary;
    if (OSRIsCompound(crs))
        OSRDemoteTo2D(crs, NULL);
    const char *name = OSRGetName(crs), *code = OSRGetAuthorityCode(crs, NULL);
    g_strlcpy(summary.name, name ? name : "", sizeof summary.name);
    summary.projected = OSRIsProjected(crs);
    if (code && g_strcmp0(OSRGetAuthorityName(crs, NULL), "EPSG") == 0 &&
        (summary.projected || OSRIsGeographic(crs)))
        summary.epsg = (int)strtol(code, NULL, 10);
    /* Version 1 stays version 1, which more programs read. Only version 2 has "CRS[". */
    const char *const format[] = { strstr(wkt, "CRS[") ? "FORMAT=WKT2_2019" : "FORMAT=WKT1",
                                   "MULTILINE=NO", NULL };
    char *line = NULL;
    if (OSRExportToWktEx(crs, &line, format) == OGRERR_NONE &&
        strlen(line) < sizeof summary.one_line_wkt)
        g_strlcpy(summary.one_line_wkt, line, sizeof summary.one_line_wkt);
    CPLFree(line);
    OSRDestroySpatialReference(crs);
    return summary;
}
