#include "raster/gdal/crs.h"

#include <cpl_conv.h>
#include <math.h>
#include <string.h>

#include "raster/gdal/offline.h"

char *crs_from_text(const char *text, struct error *error)
{
    g_auto(OGRSpatialReferenceH) crs = OSRNewSpatialReference(NULL);
    const char *const format[] = { "FORMAT=WKT2_2019", NULL };
    char code[32], *wkt = NULL, *copy = NULL;
    const bool bare_code = *text && text[strspn(text, "0123456789")] == '\0';
    snprintf(code, sizeof code, "EPSG:%.20s", text);
    /* GDAL would remember a refused address as missing, for the whole process. */
    if (!offline_names_remote_store(text) &&
        OSRSetFromUserInput(crs, bare_code ? code : text) == OGRERR_NONE &&
        OSRExportToWktEx(crs, &wkt, format) == OGRERR_NONE)
        copy = strdup(wkt);
    if (!copy)
        error_set(error, true,
                  "\"%.80s\" is not a known CRS. Give a code such as EPSG:32632, a PROJ string or "
                  "WKT.",
                  text);
    CPLFree(wkt);
    return copy;
}

OGRSpatialReferenceH crs_horizontal(const char *wkt)
{
    OGRSpatialReferenceH crs = wkt && *wkt ? OSRNewSpatialReference(wkt) : NULL;
    if (!crs)
        return NULL;
    if (OSRIsCompound(crs) || OSRGetAxesCount(crs) > 2)
        OSRDemoteTo2D(crs, NULL);
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    return crs;
}

bool crs_agree(const char *a_wkt, const char *b_wkt)
{
    if (!a_wkt || !b_wkt || strcmp(a_wkt, b_wkt) == 0)
        return true;
    const char *const loosely[] = { "IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", NULL };
    g_auto(OGRSpatialReferenceH) a = crs_horizontal(a_wkt), b = crs_horizontal(b_wkt);
    return a && b && OSRIsSameEx(a, b, loosely);
}

OGRCoordinateTransformationH crs_transformation(const char *from_wkt, const char *to_wkt)
{
    g_auto(OGRSpatialReferenceH) from = crs_horizontal(from_wkt), to = crs_horizontal(to_wkt);
    return from && to ? OCTNewCoordinateTransformation(from, to) : NULL;
}

double crs_full_turn(const char *wkt)
{
    g_auto(OGRSpatialReferenceH) crs = crs_horizontal(wkt);
    return crs && OSRIsGeographic(crs) ? 2 * M_PI / OSRGetAngularUnits(crs, NULL) : 0;
}
