/* Features from the rows of a text table. */
#include <glib.h>
#include <string.h>

#include "base/number.h"
#include "base/rows.h"
#include "raster/vector/reading.h"

enum { TABLE_BYTES_MOST = 64 << 20, TITLE_ROWS_MOST = 50 };

struct place_columns {
    int header; /* its row, or -1 */
    int x, y;   /* `y` is -1 where one cell holds the place */
    bool degrees, wkt;
};

static bool read_header(const struct rows *rows, int row, struct place_columns *columns)
{
    static const struct {
        const char *x[8], *y[8];
        bool degrees, wkt;
    } FORMS[] = {
        { { "longitude", "lon", "long", "lng", "londeg", "longitudedeg", "decimallongitude" },
          { "latitude", "lat", "latdeg", "latitudedeg", "decimallatitude" },
          .degrees = true },
        { { "x", "easting", "east", "xcoord", "pointx", "xm", "e" },
          { "y", "northing", "north", "ycoord", "pointy", "ym", "n" },
          .degrees = false },
        { { "wkt", "geometry", "geom" }, .wkt = true },
        { { "place", "coordinates", "position" }, .wkt = false },
    };
    for (size_t i = 0; i < COUNT_OF(FORMS); i++) {
        *columns = (struct place_columns){ row, rows_find_heading(rows, row, FORMS[i].x),
                                           rows_find_heading(rows, row, FORMS[i].y),
                                           FORMS[i].degrees, FORMS[i].wkt };
        if (columns->x >= 0 && (columns->y >= 0 || !FORMS[i].y[0]))
            return true;
    }
    return false;
}

/* Two cells, or one, as a place that could be typed. */
static bool parse_cells(const struct rows *rows, int row, int x, int y, struct place *place)
{
    g_autofree char *text =
        g_strconcat(rows_cell(rows, row, x), y < 0 ? NULL : ";", rows_cell(rows, row, y), NULL);
    return place_parse(text, place) && (place->count == 2 || y < 0);
}

static bool find_columns(const struct rows *rows, struct place_columns *columns,
                         struct error *error)
{
    for (int row = 0; row < min_int(rows->count, TITLE_ROWS_MOST); row++)
        if (read_header(rows, row, columns))
            return true;
    struct place place;
    for (int column = 0; rows->count && column < rows->at[0].count; column++) {
        *columns = (struct place_columns){ -1, column, column + 1, false, false };
        if (parse_cells(rows, 0, column, column + 1, &place))
            return true;
    }
    return fail(error,
                "%s:%d: no columns place the rows. Give the table a header such as "
                "name,latitude,longitude or name,x,y, or use GPX, GeoJSON, GeoPackage, KML or a "
                "shapefile.",
                rows->name, rows->count ? rows->at[0].line : 1);
}

static bool read_place(const struct rows *rows, int row, const struct place_columns *columns,
                       struct place *place, struct error *error)
{
    const int line = rows->at[row].line;
    /* A place with a comma and no quotes spills into the next cell. */
    if (columns->y < 0)
        return parse_cells(rows, row, columns->x, -1, place) ||
               parse_cells(rows, row, columns->x, columns->x + 1, place) ||
               fail(error, "%s:%d: \"%.60s\" is not a place, such as 46.8N,9.8E or X,Y.",
                    rows->name, line, rows_cell(rows, row, columns->x));
    if (parse_cells(rows, row, columns->x, columns->y, place) && place->lettered)
        return true;
    place->lettered = columns->degrees;
    if (!rows_number(rows, row, columns->x, &place->at[0], error) ||
        !rows_number(rows, row, columns->y, &place->at[1], error))
        return false;
    return !place->lettered || (fabs(place->at[1]) <= 90 && fabs(place->at[0]) <= 360) ||
           fail(error,
                "%s:%d: latitude %g, longitude %g is not on the globe. For the terrain's own "
                "coordinates, name the columns x and y.",
                rows->name, line, place->at[1], place->at[0]);
}

static bool read_fields(const struct rows *rows, int row, const struct place_columns *columns,
                        struct features *features, struct feature *record, struct error *error)
{
    bool ok = record_begin(features, record, rows->at[row].count, error);
    for (int i = 0; ok && i < rows->at[row].count; i++) {
        /* "height (m)" is the field "height". */
        const char *heading = rows_cell(rows, columns->header, i), *cell = rows_cell(rows, row, i);
        g_autofree char *key = g_strchomp(g_strndup(heading, strcspn(heading, "([")));
        ok = record_add_field(features, record, key, cell, error);
        double number = 0;
        if (ok && *cell && !record->name && i != columns->x && i != columns->y &&
            !rows_number(rows, row, i, &number, NULL))
            record->name = record->fields[record->field_count - 1].text;
    }
    return ok;
}

static bool add_wkt(const struct rows *rows, int row, int column, const struct feature *record,
                    struct features *features, struct error *error)
{
    char *text = (char *)rows_cell(rows, row, column);
    OGRGeometryH geometry = NULL;
    const bool ok = OGR_G_CreateFromWkt(&text, NULL, &geometry) == OGRERR_NONE
                        ? features_add_geometry(features, record, geometry, error)
                        : fail(error, "%s:%d: column %d is not WKT, such as \"POINT (X Y)\".",
                               rows->name, record->line, column + 1);
    OGR_G_DestroyGeometry(geometry);
    return ok;
}

static bool read_rows(const struct rows *rows, const struct locator *locator,
                      struct features *features, struct error *error)
{
    struct place_columns columns, repeated;
    if (!find_columns(rows, &columns, error))
        return false;
    /* Rows of one kind are projected together, which is far faster. */
    int first = 0, number = 0;
    const char *crs = NULL;
    for (int row = columns.header + 1; row < rows->count; row++) {
        if (read_header(rows, row, &repeated) && repeated.x == columns.x && repeated.y == columns.y)
            continue;
        struct feature record = { .line = rows->at[row].line, .number = ++number };
        struct place place = { 0 };
        if (!read_fields(rows, row, &columns, features, &record, error) ||
            !(columns.wkt ? add_wkt(rows, row, columns.x, &record, features, error)
                          : read_place(rows, row, &columns, &place, error)))
            return false;
        if (columns.wkt)
            continue;
        if (place.lettered != (crs != NULL)) {
            if (!features_locate(features, first, locator, crs, error))
                return false;
            first = features->count;
            crs = place.lettered ? LOCATOR_DEGREES : NULL;
        }
        if (!features_add_point(features, &record, place.at[0], place.at[1], error))
            return false;
    }
    return features_locate(features, first, locator, crs, error);
}

bool features_read_table(const struct locator *locator, struct features *features,
                         struct error *error)
{
    struct rows rows;
    if (!rows_read(features->path, TABLE_BYTES_MOST, &rows, error))
        return false;
    features->decimal_comma = rows.decimal_comma;
    const bool ok = read_rows(&rows, locator, features, error);
    rows_free(&rows);
    return ok;
}
