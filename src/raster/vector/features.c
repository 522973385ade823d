#include "raster/vector/features.h"

#include <errno.h>
#include <glib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/gdal_drivers.h"
#include "base/gdal_scope.h"
#include "base/ledger.h"
#include "base/number.h"
#include "base/suggest.h"
#include "raster/vector/reading.h"

enum { FILE_MB_MOST = 2000, NESTING_MOST = 8 };

static void *take(struct features *features, size_t count, size_t item_bytes, struct error *error)
{
    void *memory = arena_take(&features->arena, count ? count : 1, item_bytes);
    return memory ? memory
                  : fail_null(error,
                              "%s holds over %d MB of features. Cut it to the terrain, as with "
                              "ogr2ogr -spat.",
                              features->path, ARENA_BYTES_MOST >> 20);
}

static const char *keep_text(struct features *features, const char *text, struct error *error)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    char *kept = take(features, strlen(valid) + 1, 1, error);
    return kept ? memcpy(kept, valid, strlen(valid) + 1) : NULL;
}

bool record_begin(struct features *features, struct feature *record, int most, struct error *error)
{
    record->fields = take(features, (size_t)most, sizeof *record->fields, error);
    return record->fields != NULL;
}

bool record_add_field(struct features *features, struct feature *record, const char *key,
                      const char *text, struct error *error)
{
    if (!*text)
        return true;
    struct feature_field *field = (struct feature_field *)&record->fields[record->field_count++];
    field->key = keep_text(features, key, error);
    field->text = keep_text(features, text, error);
    return field->key && field->text;
}

static const char *name_of(const struct feature *record)
{
    static const char *const KEYS[] = { "name",    "site",      "label",    "title", "observer",
                                        "station", "site name", "location", "id" };
    for (size_t i = 0; i < COUNT_OF(KEYS); i++)
        if (feature_text(record, KEYS[i]))
            return feature_text(record, KEYS[i]);
    return record->name ? record->name : "";
}

static struct feature *add_feature(struct features *features, const struct feature *record,
                                   enum feature_kind kind, int parts, struct error *error)
{
    if (features->count == features->capacity) {
        features->capacity = 2 * features->capacity + 16;
        features->at = g_renew(struct feature, features->at, (size_t)features->capacity);
    }
    struct feature feature = *record;
    feature.kind = kind;
    feature.name = name_of(record);
    feature.part_count = parts;
    feature.parts = take(features, (size_t)parts, sizeof *feature.parts, error);
    if (!feature.parts)
        return NULL;
    features->at[features->count] = feature;
    return &features->at[features->count++];
}

bool features_add_point(struct features *features, const struct feature *record, double x, double y,
                        struct error *error)
{
    struct feature *feature = add_feature(features, record, FEATURE_POINT, 1, error);
    struct feature_vertex *vertex = feature ? take(features, 1, sizeof *vertex, error) : NULL;
    if (!vertex)
        return false;
    *vertex = (struct feature_vertex){ x, y, NAN };
    feature->parts[0] = (struct feature_part){ 1, vertex };
    return true;
}

static bool copy_part(struct features *features, OGRGeometryH geometry, struct feature_part *part,
                      struct error *error)
{
    const int count = OGR_G_GetPointCount(geometry);
    if (!(part->at = take(features, (size_t)count, sizeof *part->at, error)))
        return false;
    part->count = count;
    for (int i = 0; i < count; i++)
        part->at[i] =
            (struct feature_vertex){ OGR_G_GetX(geometry, i), OGR_G_GetY(geometry, i),
                                     OGR_G_Is3D(geometry) ? OGR_G_GetZ(geometry, i) : NAN };
    return true;
}

static bool add_straight(struct features *features, const struct feature *record,
                         OGRGeometryH geometry, int depth, struct error *error)
{
    if (OGR_G_IsEmpty(geometry))
        return true;
    const OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
    const int members = OGR_G_GetGeometryCount(geometry);
    if (type == wkbPoint || type == wkbLineString) {
        struct feature *feature = add_feature(
            features, record, type == wkbPoint ? FEATURE_POINT : FEATURE_LINE, 1, error);
        return feature && copy_part(features, geometry, feature->parts, error);
    }
    const bool rings = type == wkbPolygon || type == wkbTriangle;
    struct feature *polygon =
        rings ? add_feature(features, record, FEATURE_POLYGON, members, error) : NULL;
    bool ok = !rings || polygon;
    if (depth > NESTING_MOST)
        return fail(error, "%s nests geometries too deeply.", feature_label(features, record).text);
    for (int i = 0; ok && i < members; i++) {
        OGRGeometryH member = OGR_G_GetGeometryRef(geometry, i);
        ok = rings ? copy_part(features, member, &polygon->parts[i], error)
                   : add_straight(features, record, member, depth + 1, error);
    }
    return ok;
}

bool features_add_geometry(struct features *features, const struct feature *record,
                           OGRGeometryH geometry, struct error *error)
{
    OGRGeometryH straight = OGR_G_GetLinearGeometry(geometry, 0, NULL);
    if (straight)
        OGR_G_CloseRings(straight);
    const bool ok = !straight || add_straight(features, record, straight, 0, error);
    OGR_G_DestroyGeometry(straight);
    return ok;
}

/* Copies every vertex to the lists, or back from them. Returns how many there are. */
static int exchange(struct features *features, int first, double *xs, double *ys, bool back)
{
    int count = 0;
    for (int i = first; i < features->count; i++)
        for (int p = 0; p < features->at[i].part_count; p++)
            for (int v = 0; v < features->at[i].parts[p].count; v++, count++) {
                struct feature_vertex *vertex = &features->at[i].parts[p].at[v];
                if (back)
                    *vertex = (struct feature_vertex){ xs[count], ys[count], vertex->z };
                else if (xs) {
                    xs[count] = vertex->column;
                    ys[count] = vertex->row;
                }
            }
    return count;
}

bool features_locate(struct features *features, int first, const struct locator *locator,
                     const char *crs_wkt, struct error *error)
{
    const int count = exchange(features, first, NULL, NULL, false);
    if (!count)
        return true;
    g_autofree double *xs = g_new0(double, 2 * (size_t)count);
    exchange(features, first, xs, xs + count, false);
    if (!locator_carry(locator, crs_wkt, count, xs, xs + count, error))
        return fail_at(error, "%s: ", features->path);
    exchange(features, first, xs, xs + count, true);
    return true;
}

static bool ends_with(const char *path, const char *const *endings)
{
    g_autofree char *lower_case = g_ascii_strdown(path, -1);
    while (*endings && !g_str_has_suffix(lower_case, *endings))
        endings++;
    return *endings != NULL;
}

bool features_read(const char *path, const struct locator *locator, struct features *features,
                   struct error *error)
{
    static const char *const ARCHIVES[] = { ".zip", NULL };
    static const char *const TABLES[] = { ".csv", ".tsv", ".txt", NULL };
    features->path = path;
    const char *kept = keep_text(features, path, error);
    if (!kept)
        return false;
    /* OGR would also take a URL, a connection string or a document as a name. */
    struct stat status;
    if (stat(path, &status) != 0)
        return fail(error, "cannot open %s: %s.", path, strerror(errno));
    if (status.st_size > (off_t)FILE_MB_MOST << 20)
        return fail(error, "%s is over %d MB. Cut it to the terrain, as with ogr2ogr -spat.", path,
                    FILE_MB_MOST);
    GDAL_SCOPE;
    if (!ledger_add_input(path, error))
        return false;
    g_autofree char *local = g_canonicalize_filename(path, NULL);
    g_autofree char *name = g_strconcat(ends_with(path, ARCHIVES) ? "/vsizip/" : "", local, NULL);
    const char *const options[] = { "@WRITE_GFS=NO", "@DOWNLOAD_SCHEMA=NO", NULL };
    const bool table = ends_with(path, TABLES) || S_ISFIFO(status.st_mode);
    GDALDatasetH dataset =
        table ? NULL : GDALOpenEx(name, GDAL_OF_VECTOR, VECTOR_DRIVERS, options, NULL);
    bool ok = false;
    if (dataset) {
        ok = features_read_dataset(dataset, locator, features, error);
        GDALClose(dataset);
    } else {
        ok = gdal_failed() ? gdal_fail(error, "cannot read %s", path)
                           : features_read_table(locator, features, error);
    }
    features->path = kept;
    return ok && (features->count || fail(error, "%s has no points, lines or polygons.", path));
}

void features_free(struct features *features)
{
    g_free(features->at);
    arena_free(&features->arena);
    *features = (struct features){ 0 };
}

const char *feature_text(const struct feature *feature, const char *key)
{
    for (int i = 0; i < feature->field_count; i++)
        if (names_match(feature->fields[i].key, key))
            return feature->fields[i].text;
    return NULL;
}

bool feature_number(const struct features *features, const struct feature *feature, const char *key,
                    double *value, struct error *error)
{
    const char *text = feature_text(feature, key);
    if (!text)
        return true;
    g_autofree char *digits = g_strchomp(g_strdup(text));
    if (g_str_has_suffix(digits, "m"))
        digits[strlen(digits) - 1] = '\0';
    if (features->decimal_comma)
        g_strdelimit(digits, ",", '.');
    return number_parse_list(digits, value, 1) == 1 ||
           fail(error, "%s has \"%.60s\" for %s, which is not a number.",
                feature_label(features, feature).text, text, key);
}

struct feature_label feature_label(const struct features *features, const struct feature *feature)
{
    char line[16] = "", which[128];
    const char *name = name_of(feature);
    if (feature->line)
        snprintf(line, sizeof line, ":%d", feature->line);
    if (*name)
        snprintf(which, sizeof which, "\"%.100s\"", name);
    else
        snprintf(which, sizeof which, feature->line ? "place %d" : "feature %d", feature->number);
    struct feature_label label;
    snprintf(label.text, sizeof label.text, "%.360s%s: %s", features->path, line, which);
    return label;
}

bool feature_point_inside(const struct features *features, const struct feature *feature,
                          const struct locator *locator, struct grid_point *cell,
                          struct error *error)
{
    if (feature->kind != FEATURE_POINT)
        return fail(error, "%s is a %s, and a point is needed.",
                    feature_label(features, feature).text,
                    feature->kind == FEATURE_LINE ? "line" : "polygon");
    *cell = (struct grid_point){ feature->parts[0].at[0].column, feature->parts[0].at[0].row };
    return locator_holds(locator, cell->x, cell->y) ||
           place_refuse_outside(locator, feature_label(features, feature).text, error);
}
