#include "formats/brdf_file.h"

#include <stdlib.h>
#include <string.h>

#include "base/maths.h"
#include "base/rows.h"
#include "base/text.h"

enum { VALUE = BRDF_ANGLES, COLUMNS };

/* A quantity's column has one of two names. */
static const struct {
    const char *names[2], *headings[2];
    double low[2], high[2];
} KINDS[COLUMNS] = {
    { { "sun_elevation", "sun_zenith" },
      { "sunelevation", "sunzenith" },
      { 0.1, 0 },
      { 90, 89.9 } },
    { { "view_azimuth", "relative_azimuth" },
      { "viewazimuth", "relativeazimuth" },
      { -360, -360 },
      { 360, 360 } },
    { { "view_elevation", "view_zenith" },
      { "viewelevation", "viewzenith" },
      { 0, -90 },
      { 180, 90 } },
    { { "rough", "brdf" }, { "rough", "brdf" }, { 0, 0 }, { 1000, 1000 } },
};

struct brdf_layout {
    int header, columns[COLUMNS];
    bool other[COLUMNS]; /* it has its second name */
};

static int find_columns(const struct rows *rows, struct brdf_layout *layout)
{
    int found = 0;
    for (int kind = 0; kind < COLUMNS; kind++) {
        layout->columns[kind] = -1;
        for (int name = 0; name < 2 && layout->columns[kind] < 0; name++) {
            const char *const headings[] = { KINDS[kind].headings[name], NULL };
            layout->columns[kind] = rows_find_heading(rows, layout->header, headings);
            layout->other[kind] = name;
        }
        found += layout->columns[kind] >= 0;
    }
    return found;
}

static bool read_header(const struct rows *rows, struct brdf_layout *layout, struct error *error)
{
    while (layout->header < rows->count && find_columns(rows, layout) < 2)
        layout->header++;
    if (layout->header == rows->count)
        return fail(error,
                    "%s:1: there is no header. Name the columns sun_elevation, view_azimuth, "
                    "view_elevation, and rough or brdf.",
                    rows->name);
    const int line = rows->at[layout->header].line;
    for (int kind = 0; kind < COLUMNS; kind++) {
        if (layout->columns[kind] < 0)
            return fail(error, "%s:%d: there is no column %s or %s. Add one.", rows->name, line,
                        KINDS[kind].names[0], KINDS[kind].names[1]);
        const char *heading = rows_cell(rows, layout->header, layout->columns[kind]);
        if (kind != VALUE && strstr(heading, "rad"))
            return fail(error, "%s:%d: \"%.60s\" is in radians. Give degrees.", rows->name, line,
                        heading);
    }
    return layout->header + 1 < rows->count ||
           fail(error, "%s:%d: there are no measurements. Add rows under the header.", rows->name,
                line);
}

static bool read_sample(const struct rows *rows, const struct brdf_layout *layout, int row,
                        struct brdf_sample *sample, struct error *error)
{
    double values[COLUMNS];
    for (int kind = 0; kind < COLUMNS; kind++) {
        const int name = layout->other[kind];
        if (!rows_number(rows, row, layout->columns[kind], &values[kind], error))
            return false;
        if (!(values[kind] >= KINDS[kind].low[name] && values[kind] <= KINDS[kind].high[name]))
            return fail(error, "%s:%d: %s is %g, but must be from %g to %g.", rows->name,
                        rows->at[row].line, KINDS[kind].names[name], values[kind],
                        KINDS[kind].low[name], KINDS[kind].high[name]);
    }
    for (int angle = 0; angle < BRDF_ANGLES; angle++)
        sample->angles_deg[angle] =
            layout->other[angle] && angle != BRDF_VIEW_AZIMUTH ? 90 - values[angle] : values[angle];
    sample->factor = layout->other[VALUE]
                         ? M_PI * values[VALUE]
                         : values[VALUE] / sin(radians(sample->angles_deg[BRDF_SUN_ELEVATION]));
    return true;
}

static struct brdf *read_samples(const struct rows *rows, struct error *error)
{
    struct brdf_layout layout = { 0 };
    if (!read_header(rows, &layout, error))
        return NULL;
    struct brdf *brdf =
        allocate(1, sizeof *brdf + (size_t)rows->count * sizeof *brdf->samples, error);
    if (!brdf)
        return NULL;
    for (int row = layout.header + 1; row < rows->count; row++)
        if (!read_sample(rows, &layout, row, &brdf->samples[brdf->count++], error)) {
            free(brdf);
            return NULL;
        }
    brdf_arrange(brdf);
    return brdf;
}

struct brdf *brdf_parse(const char *name, const char *text, struct error *error)
{
    struct rows rows;
    if (!rows_parse(name, text, &rows, error))
        return NULL;
    struct brdf *brdf = read_samples(&rows, error);
    rows_free(&rows);
    return brdf;
}

struct brdf *brdf_read(const char *path, struct error *error)
{
    char *text = text_read(path, BRDF_BYTES_MOST, error);
    struct brdf *brdf = text ? brdf_parse(path, text, error) : NULL;
    free(text);
    return brdf;
}
