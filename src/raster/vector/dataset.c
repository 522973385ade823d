/* Features from the layers of a file that OGR has opened. */
#include <cpl_conv.h>
#include <string.h>

#include "base/gdal_scope.h"
#include "raster/gdal/crs.h"
#include "raster/vector/reading.h"

enum { RECORDS_MOST = 20000000 };

/* OGR writes a time as "2026/06/21 10:00:00+00". This is ISO 8601, for g_free(). */
static char *field_text(OGRFeatureH source, int field)
{
    char *text = g_strdup(OGR_F_GetFieldAsString(source, field));
    if (OGR_Fld_GetType(OGR_F_GetFieldDefnRef(source, field)) == OFTDateTime)
        g_strdelimit(g_strdelimit(text, "/", '-'), " ", 'T');
    return text;
}

static bool read_record(OGRFeatureH source, int number, struct features *features,
                        struct error *error)
{
    OGRGeometryH geometry = OGR_F_GetGeometryRef(source);
    if (!geometry)
        return true;
    const int fields = OGR_F_GetFieldCount(source);
    int filled = 0;
    for (int i = 0; i < fields; i++)
        filled += OGR_F_IsFieldSetAndNotNull(source, i);
    struct feature record = { .number = number };
    bool ok = record_begin(features, &record, filled, error);
    for (int i = 0; ok && i < fields; i++) {
        if (!OGR_F_IsFieldSetAndNotNull(source, i))
            continue;
        g_autofree char *text = field_text(source, i);
        ok = record_add_field(features, &record,
                              OGR_Fld_GetNameRef(OGR_F_GetFieldDefnRef(source, i)), text, error);
    }
    return ok && features_add_geometry(features, &record, geometry, error);
}

/* GeoJSON without a CRS counts as degrees, but many such files hold a map's own coordinates. */
static bool could_be_degrees(const struct features *features, int first)
{
    for (int i = first; i < features->count; i++) {
        const struct feature_part *part = features->at[i].parts;
        if (part->count && fabs(part->at->column) <= 360 && fabs(part->at->row) <= 90)
            return true;
    }
    return false;
}

static bool read_layer(OGRLayerH layer, const struct locator *locator, int *records,
                       struct features *features, struct error *error)
{
    const int first = features->count;
    bool ok = true;
    for (OGRFeatureH source; ok && (source = OGR_L_GetNextFeature(layer)); OGR_F_Destroy(source))
        ok = ++*records <= RECORDS_MOST
                 ? read_record(source, *records, features, error)
                 : fail(error, "%s has over %d features.", features->path, RECORDS_MOST);
    if (ok && gdal_failed())
        return gdal_fail(error, "cannot read %s", features->path);
    OGRSpatialReferenceH crs = OGR_L_GetSpatialRef(layer);
    const char *const format[] = { "FORMAT=WKT2_2019", NULL };
    char *wkt = NULL;
    if (crs && !OSRIsLocal(crs) && (!OSRIsGeographic(crs) || could_be_degrees(features, first)))
        OSRExportToWktEx(crs, &wkt, format);
    ok = ok && features_locate(features, first, locator, wkt && *wkt ? wkt : NULL, error);
    CPLFree(wkt);
    return ok;
}

bool features_read_dataset(GDALDatasetH dataset, const struct locator *locator,
                           struct features *features, struct error *error)
{
    const bool gpx = EQUAL(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "GPX");
    int records = 0;
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++) {
        GDAL_SCOPE;
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        if (!layer)
            return gdal_fail(error, "cannot read %s", features->path);
        /* GPX shows each route and track twice: as a line, and as its points. */
        const char *name = OGR_L_GetName(layer);
        const bool repeated = gpx && strcmp(name, "waypoints") != 0 &&
                              g_str_has_suffix(name, "_points") != features->track_points;
        if (!repeated && !read_layer(layer, locator, &records, features, error))
            return false;
    }
    return true;
}
