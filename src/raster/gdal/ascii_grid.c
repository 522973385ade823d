#include "raster/gdal/ascii_grid.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <glib.h>
#include <string.h>

#include "raster/gdal/beside.h"

enum { BYTES_MOST = 1 << 28, START_BYTES = 32 };

static const char BLANKS[] = " \t\n\x1a";

static bool is_word(const char *at, size_t length, const char *word)
{
    return length == strlen(word) && EQUALN(at, word, length);
}

static bool is_height(const char *at, size_t length, const char *no_data)
{
    return (strspn(at, "0123456789+-.,eE") == length && strcspn(at, "0123456789") < length) ||
           is_word(at, length, "nan") || is_word(at, length, "-nan") ||
           is_word(at, length, "null") || is_word(at, length, no_data);
}

bool ascii_grid_check(const char *name, const char *text, struct error *error)
{
    char no_data[64] = "";
    double columns = 0, rows = 0, count = 0;
    for (const char *at = text; *(at += strspn(at, BLANKS));) {
        const size_t length = strcspn(at, BLANKS);
        if (is_height(at, length, no_data)) {
            count++;
            at += length;
            continue;
        }
        const char *value = at + length + strspn(at + length, BLANKS);
        if (count > 0 || !g_ascii_isalpha(*at))
            return fail(error,
                        "%s: \"%.*s\", after %.0f heights, is not a number. Part the heights "
                        "with blanks, and write the NODATA_value for a void.",
                        name, (int)MIN(length, 40), at, count);
        if (is_word(at, length, "ncols"))
            columns = g_ascii_strtod(value, NULL);
        if (is_word(at, length, "nrows"))
            rows = g_ascii_strtod(value, NULL);
        if (is_word(at, length, "nodata_value"))
            snprintf(no_data, sizeof no_data, "%.*s", (int)strcspn(value, BLANKS), value);
        at = value + strcspn(value, "\n");
    }
    return count == columns * rows ||
           fail(error,
                "%s has %.0f heights between blanks, but ncols and nrows make %.0f cells. It may "
                "be cut short or damaged.",
                name, count, columns * rows);
}

static GDALDatasetH open_decoded(const char *name, char *text)
{
    static const char *const DRIVERS[] = { "AAIGrid", NULL };
    g_autofree char *copy = g_strdup_printf("/vsimem/terralut-%p.asc", (void *)text);
    VSIFCloseL(VSIFileFromMemBuffer(copy, (GByte *)text, strlen(text), FALSE));
    GDALDatasetH parsed = GDALOpenEx(copy, GDAL_OF_RASTER, DRIVERS, NULL, NULL);
    GDALDatasetH dataset =
        parsed ? GDALCreateCopy(GDALGetDriverByName("MEM"), "", parsed, FALSE, NULL, NULL, NULL)
               : NULL;
    GDALClose(parsed);
    VSIUnlink(copy);
    if (dataset)
        GDALSetDescription(dataset, name);
    return dataset;
}

bool ascii_grid_admit(const char *name, GDALDatasetH *decoded, struct error *error)
{
    char start[START_BYTES] = "", letters[START_BYTES + 1] = "";
    VSIStatBufL status;
    VSILFILE *file =
        beside_exists(name) && VSIStatL(name, &status) == 0 && status.st_size <= BYTES_MOST
            ? VSIFOpenL(name, "rb")
            : NULL;
    const size_t length = file ? VSIFReadL(start, 1, sizeof start, file) : 0;
    if (file)
        VSIFCloseL(file);
    for (size_t i = 0, used = 0; i < length; i++)
        if (g_ascii_isgraph(start[i]))
            letters[used++] = start[i];
    if (!STARTS_WITH_CI(letters, "ncols") && !STARTS_WITH_CI(letters, "nrows"))
        return true;
    g_autofree char *text = beside_read(name, BYTES_MOST, error);
    if (!text || !ascii_grid_check(name, text, error))
        return false;
    if (!STARTS_WITH_CI(start, "ncols") && !STARTS_WITH_CI(start, "nrows"))
        *decoded = open_decoded(name, text);
    return true;
}
