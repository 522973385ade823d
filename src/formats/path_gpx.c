/* A GPX file's track, or else its route, as a path. GDAL reads the XML. */
#include <cpl_vsi.h>
#include <gdal.h>
#include <glib.h>
#include <ogr_api.h>
#include <string.h>

#include "base/gdal_scope.h"
#include "base/maths.h"
#include "formats/path.h"

static double number_in(OGRFeatureH point, const char *name)
{
    const int field = OGR_F_GetFieldIndex(point, name);
    return field >= 0 && OGR_F_IsFieldSetAndNotNull(point, field)
               ? OGR_F_GetFieldAsDouble(point, field)
               : NAN;
}

/* GPX times are UTC unless they say otherwise. OGR counts an offset in quarter hours from 100. */
static double time_in(OGRFeatureH point, int *offset_s)
{
    const int field = OGR_F_GetFieldIndex(point, "time");
    struct tm date = { 0 };
    float second = 0;
    int zone = 0;
    if (field < 0 ||
        !OGR_F_GetFieldAsDateTimeEx(point, field, &date.tm_year, &date.tm_mon, &date.tm_mday,
                                    &date.tm_hour, &date.tm_min, &second, &zone))
        return NAN;
    date.tm_year -= 1900;
    date.tm_mon -= 1;
    *offset_s = zone > 1 ? (zone - 100) * 900 : 0;
    return (double)timegm(&date) + second - *offset_s;
}

static bool add_point(struct path *path, OGRFeatureH point, int number, struct error *error)
{
    OGRGeometryH place = OGR_F_GetGeometryRef(point);
    struct key_pose *key = &path->keys[path->count];
    int offset_s = 0;
    *key = (struct key_pose){
        NAN,   time_in(point, &offset_s), NAN, NAN, number_in(point, "ele"), NAN, NAN, NAN, NAN,
        number
    };
    if (place) {
        key->x = OGR_G_GetX(place, 0);
        key->y = OGR_G_GetY(place, 0);
    }
    if (!path->count)
        path->first = (struct instant){ .unix_s = key->time_s, .offset_s = offset_s };
    if (!(fabs(key->x) <= 360 && fabs(key->y) <= 90) || fabs(key->z_m) > 1e9)
        error_set(error, false, "its lat, lon or ele is missing or out of range.");
    else if (path->count && key->time_s < key[-1].time_s)
        error_set(error, false, "its time is before that of the last point. Sort the track.");
    else
        return true;
    return path_fail_at(path, path->count, error);
}

static bool read_points(struct path *path, OGRLayerH layer, struct error *error)
{
    const int count = (int)OGR_L_GetFeatureCount(layer, true);
    bool ok = (path->keys = allocate((size_t)count, sizeof *path->keys, error)) != NULL;
    OGR_L_ResetReading(layer);
    path->dated = true;
    for (int number = 1; ok && number <= count; number++) {
        OGRFeatureH point = OGR_L_GetNextFeature(layer);
        ok = point ? add_point(path, point, number, error)
                   : gdal_fail(error, "%s: cannot read point %d", path->name, number);
        OGR_F_Destroy(point);
        const struct key_pose *key = &path->keys[path->count];
        path->dated &= !isnan(key->time_s);
        path->count++;
    }
    if (!ok)
        return false;
    /* Receivers log some instants twice, and route planners give all points the same one. */
    path->dated &= count == 1 || path->keys[count - 1].time_s > path->keys->time_s;
    path->count = 0;
    for (int i = 0; i < count; i++) {
        if (!path->dated)
            path->keys[i].time_s = NAN;
        if (!i || path->keys[i].time_s != path->keys[path->count - 1].time_s)
            path->keys[path->count++] = path->keys[i];
    }
    return true;
}

static bool read_track(struct path *path, GDALDatasetH file, struct error *error)
{
    static const char *const LAYERS[] = { "track_points", "route_points", "waypoints" };
    for (size_t i = 0; i < COUNT_OF(LAYERS); i++) {
        OGRLayerH layer = GDALDatasetGetLayerByName(file, LAYERS[i]);
        const bool filled = layer && OGR_L_GetFeatureCount(layer, true) > 0;
        if (gdal_failed())
            return gdal_fail(error, "%s is damaged", path->name);
        if (filled)
            return read_points(path, layer, error);
    }
    return fail(error, "%s has no track, route or waypoints to follow.", path->name);
}

bool path_parse_gpx(struct path *path, const char *text, struct error *error)
{
    static const char *const DRIVERS[] = { "GPX", NULL };
    /* The text is UTF-8 by now, whatever its declaration says. */
    const char *root = strstr(text, "<gpx");
    if (!root)
        return fail(error, "%s is XML, but not GPX. Give a GPX track, or key poses as CSV.",
                    path->name);
    path->track = path->geographic = true;
    GDAL_SCOPE;
    g_autofree char *name = g_strdup_printf("/vsimem/terralut-%p.gpx", (void *)path);
    g_autofree char *copy = g_strdup(root);
    VSIFCloseL(VSIFileFromMemBuffer(name, (GByte *)copy, strlen(copy), false));
    GDALDatasetH file = GDALOpenEx(name, GDAL_OF_VECTOR, DRIVERS, NULL, NULL);
    const bool ok = file ? read_track(path, file, error)
                         : gdal_fail(error, "%s cannot be read as GPX", path->name);
    if (file)
        GDALClose(file);
    VSIUnlink(name);
    return ok;
}
