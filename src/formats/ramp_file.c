/* Reads a ramp from rows of a value and a colour (gdaldem, and QGIS's exported colour maps), from
 * GMT's palettes as gdaldem does, and from QGIS's XML styles. */
#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "base/maths.h"
#include "base/number.h"
#include "base/suggest.h"
#include "formats/ramp.h"

enum { WORDS_MOST = 8 };

static bool add_stop(struct ramp *ramp, struct ramp_stop stop, struct error *error)
{
    if (ramp->count == RAMP_STOPS_MOST)
        return fail(error, "a ramp has at most %d colours. Use fewer.", RAMP_STOPS_MOST);
    if (ramp->count == ramp->capacity) {
        ramp->capacity = 2 * ramp->capacity + 16;
        ramp->stops = g_renew(struct ramp_stop, ramp->stops, (size_t)ramp->capacity);
    }
    stop.order = ramp->count;
    ramp->stops[ramp->count++] = stop;
    ramp->absolute_count += !stop.relative;
    return true;
}

static bool parse_value(const char *word, struct ramp_stop *stop, struct error *error)
{
    if (g_ascii_strcasecmp(word + (*word == '-' || *word == '+'), "inf") == 0) {
        stop->value = *word == '-' ? -INFINITY : INFINITY;
        return true;
    }
    const char *end = number_scan(word, &stop->value);
    stop->relative = end && *end == '%';
    stop->value /= stop->relative ? 100 : 1;
    return (end && !end[stop->relative]) ||
           fail(error, "\"%.40s\" is no value. Write rows such as \"1200 230 205 152\".", word);
}

/* The names are those that gdaldem takes. */
static bool parse_named_colour(const char *word, double *colour)
{
    static const struct {
        const char *name;
        double rgb[3];
    } NAMED[] = { { "white", { 1, 1, 1 } },         { "black", { 0, 0, 0 } },
                  { "red", { 1, 0, 0 } },           { "green", { 0, 1, 0 } },
                  { "blue", { 0, 0, 1 } },          { "yellow", { 1, 1, 0 } },
                  { "magenta", { 1, 0, 1 } },       { "cyan", { 0, 1, 1 } },
                  { "aqua", { 0, 0.75, 0.75 } },    { "grey", { 0.75, 0.75, 0.75 } },
                  { "orange", { 1, 0.5, 0 } },      { "gray", { 0.75, 0.75, 0.75 } },
                  { "brown", { 0.75, 0.5, 0.25 } }, { "purple", { 0.5, 0, 1 } },
                  { "violet", { 0.5, 0, 1 } },      { "indigo", { 0, 0.5, 1 } } };
    for (size_t i = 0; i < COUNT_OF(NAMED); i++)
        if (names_match(word, NAMED[i].name)) {
            memcpy(colour, NAMED[i].rgb, sizeof NAMED[i].rgb);
            return true;
        }
    const size_t digits = *word == '#' ? strspn(word + 1, "0123456789abcdefABCDEF") : 0;
    if ((digits != 6 && digits != 8) || word[1 + digits])
        return false;
    for (size_t i = 0; i < digits / 2; i++)
        colour[i] =
            (16 * g_ascii_xdigit_value(word[1 + 2 * i]) + g_ascii_xdigit_value(word[2 + 2 * i])) /
            255.0;
    return true;
}

/* Words after the colour are a label. */
static bool parse_colour(char *const *words, int count, double colour[4], struct error *error)
{
    colour[3] = 1;
    if (count > 0 && parse_named_colour(words[0], colour))
        return true;
    int read = 0;
    for (double level = 0; read < min_int(count, 4) && number_parse(words[read], &level); read++) {
        if (level < 0 || level > 255)
            return fail(error, "colours run from 0 to 255, not to %g.", level);
        colour[read] = level / 255;
    }
    return read >= 3 ||
           fail(error, "a value needs a colour: R G B from 0 to 255, #RRGGBB or a name.");
}

static int split(char *line, const char *separators, char *words[WORDS_MOST])
{
    int count = 0;
    char *rest = NULL;
    for (char *word = strtok_r(line, separators, &rest); word && count < WORDS_MOST;
         word = strtok_r(NULL, separators, &rest))
        words[count++] = word;
    return count;
}

static bool set_blend(struct ramp *ramp, const char *word, struct error *error)
{
    struct suggestion unused = suggestion_for(word);
    const int place = find_word("interpolated|discrete|exact", word, &unused);
    ramp->blend = (enum ramp_blend)max_int(place - 1, 0);
    return place || fail(error, "\"%.40s\" is not INTERPOLATED, DISCRETE or EXACT.", word);
}

static bool add_row(struct ramp *ramp, char *const *words, int count, struct error *error)
{
    struct ramp_stop stop = { 0 };
    return parse_value(words[0], &stop, error) &&
           parse_colour(words + 1, count - 1, stop.colour, error) && add_stop(ramp, stop, error);
}

/* Among the three after the value. Passing over it would shift the colours. */
static bool has_empty_cell(const char *line)
{
    for (int cell = 0; cell < 3; cell++) {
        const size_t bytes = strspn(line, "+-.%0123456789");
        if (!bytes || (line[bytes] != ',' && line[bytes] != ';'))
            return false;
        line += bytes + 1;
        if (*line == line[-1])
            return true;
    }
    return false;
}

/* In a row with semicolons, as spreadsheets write them, a comma is a decimal mark. */
static bool parse_line(struct ramp *ramp, char *line, bool *gmt, struct error *error)
{
    static const char *const NOT_VALUES[] = { "nv", "nan", "nodata", "default", "b", "f", "n" };
    char *words[WORDS_MOST];
    if (*line == '#' && strstr(line, "COLOR_MODEL")) {
        *gmt = true;
        return strstr(line, "RGB") || fail(error, "only RGB palettes are read. Convert it to RGB.");
    }
    const size_t first_bytes = strcspn(line, ";\t");
    const char *comma = memchr(line, ',', first_bytes);
    if (line[first_bytes] && comma &&
        !memchr(comma + 1, ',', (size_t)(line + first_bytes - comma - 1)))
        line[comma - line] = '.';
    if (has_empty_cell(line))
        return fail(error, "a cell is empty. Give red, green and blue.");
    const int count = split(line, *gmt ? " \t/" : " \t,:;\"", words);
    if (!count || *words[0] == '#' || *words[0] == '/')
        return true;
    if (count > 1 && names_match(words[0], "interpolation"))
        return set_blend(ramp, words[1], error);
    for (size_t i = 0; i < COUNT_OF(NOT_VALUES); i++)
        if (names_match(words[0], NOT_VALUES[i]))
            return true;
    if (*gmt && count == 8)
        return add_row(ramp, words, 4, error) && add_row(ramp, words + 4, 4, error);
    if (*gmt && count == 4 && g_ascii_isalpha(words[1][0]))
        return add_row(ramp, words, 2, error) && add_row(ramp, words + 2, 2, error);
    return add_row(ramp, words, count, error);
}

static bool parse_rows(struct ramp *ramp, const char *name, const char *text, struct error *error)
{
    g_autofree char *copy = g_strdup(text);
    bool gmt = false;
    char *rest = copy;
    for (int number = 1; rest; number++)
        if (!parse_line(ramp, g_strstrip(strsep(&rest, "\n")), &gmt, error))
            return fail_at(error, "%s:%d: ", name, number);
    return true;
}

/* A layer's style holds its classes, and also the gradient that they were drawn from. */
struct style_reading {
    struct ramp *classes, gradient;
    int gradients; /* seen so far; only the first counts */
    bool in_gradient, ok;
    struct error *error;
};

static const char *attribute(const char **names, const char **values, const char *name)
{
    for (; *names; names++, values++)
        if (strcmp(*names, name) == 0)
            return *values;
    return "";
}

static bool add_gradient_stop(struct ramp *ramp, double share, const char *colour,
                              struct error *error)
{
    g_autofree char *copy = g_strdup(colour);
    char *words[WORDS_MOST];
    struct ramp_stop stop = { share, .relative = true };
    const int count = split(copy, ",;", words);
    return parse_colour(words, count, stop.colour, error) && add_stop(ramp, stop, error);
}

/* Stops are "SHARE;R,G,B,A" between colons. Newer files put colons inside a stop as well. */
static bool take_gradient_key(struct ramp *ramp, const char *key, const char *value,
                              struct error *error)
{
    if (strcmp(key, "color1") == 0 || strcmp(key, "color2") == 0)
        return add_gradient_stop(ramp, key[5] == '2', value, error);
    if (strcmp(key, "stops") != 0)
        return true;
    g_autofree char *copy = g_strdup(value);
    for (char *rest = copy; rest;) {
        double share = 0;
        const char *end = number_scan(strsep(&rest, ":"), &share);
        if (end && *end == ';' && !add_gradient_stop(ramp, share, end + 1, error))
            return false;
    }
    return true;
}

static bool take_class(struct ramp *ramp, const char **names, const char **values,
                       struct error *error)
{
    struct ramp_stop stop = { 0 };
    char *colour = (char *)attribute(names, values, "color");
    double alpha = 255;
    if (!parse_value(attribute(names, values, "value"), &stop, error) ||
        !parse_colour(&colour, 1, stop.colour, error))
        return false;
    if (number_parse(attribute(names, values, "alpha"), &alpha))
        stop.colour[3] = clamp(alpha / 255, 0, 1);
    return add_stop(ramp, stop, error);
}

static void start_element(GMarkupParseContext *context, const char *element, const char **names,
                          const char **values, void *state, GError **unused)
{
    (void)context, (void)unused;
    struct style_reading *style = state;
    const bool old = strcmp(element, "prop") == 0, paletted = strcmp(element, "paletteEntry") == 0;
    if (!style->ok)
        return;
    if (paletted)
        style->classes->blend = RAMP_EXACT;
    if (strcmp(element, "colorramp") == 0)
        style->in_gradient = style->gradients++ == 0;
    else if (strcmp(element, "colorrampshader") == 0 && *attribute(names, values, "colorRampType"))
        style->ok =
            set_blend(style->classes, attribute(names, values, "colorRampType"), style->error);
    else if (paletted || (strcmp(element, "item") == 0 && *attribute(names, values, "color")))
        style->ok = take_class(style->classes, names, values, style->error);
    else if (style->in_gradient && (old || strcmp(element, "Option") == 0))
        style->ok =
            take_gradient_key(&style->gradient, attribute(names, values, old ? "k" : "name"),
                              attribute(names, values, old ? "v" : "value"), style->error);
}

static bool parse_style(struct ramp *ramp, const char *name, const char *text, struct error *error)
{
    static const GMarkupParser PARSER = { .start_element = start_element };
    struct style_reading style = { ramp, .ok = true, .error = error };
    g_autoptr(GError) fault = NULL;
    g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&PARSER, 0, &style, NULL);
    if (!g_markup_parse_context_parse(context, text, -1, &fault) ||
        !g_markup_parse_context_end_parse(context, &fault))
        style.ok = fail(error, "its XML is damaged (%.200s). Save it again from QGIS.",
                        fault ? fault->message : "");
    if (ramp->count)
        free(style.gradient.stops);
    else
        *ramp = style.gradient;
    return style.ok || fail_at(error, "%s: ", name);
}

static int compare_stops(const void *first, const void *second)
{
    const struct ramp_stop *a = first, *b = second;
    if (a->relative != b->relative)
        return a->relative - b->relative;
    return a->value != b->value ? (a->value > b->value) - (a->value < b->value)
                                : a->order - b->order;
}

struct ramp *ramp_parse(const char *name, const char *text, struct error *error)
{
    struct ramp *ramp = allocate(1, sizeof *ramp, error);
    const bool xml = text[strspn(text, " \t\n")] == '<';
    if (ramp && (xml ? parse_style : parse_rows)(ramp, name, text, error) &&
        (ramp->count ||
         fail(error, "%s has no colours. Write rows such as \"1200 230 205 152\".", name))) {
        qsort(ramp->stops, (size_t)ramp->count, sizeof *ramp->stops, compare_stops);
        return ramp;
    }
    ramp_free(ramp);
    return NULL;
}
