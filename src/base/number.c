#include "base/number.h"

#include <glib.h>
#include <math.h>
#include <string.h>

static const char BLANKS[] = " \t";

const char *number_scan(const char *text, double *value)
{
    /* strtod alone would also take hexadecimal, "nan" and "infinity". */
    char digits[64] = "";
    memcpy(digits, text, MIN(strspn(text, "+-.0123456789eE"), sizeof digits - 1));
    char *end = digits;
    *value = g_ascii_strtod(digits, &end);
    const size_t used = (size_t)(end - digits);
    return used > 0 && used < sizeof digits - 1 && isfinite(*value) ? text + used : NULL;
}

bool number_parse(const char *text, double *value)
{
    const char *end = number_scan(text + strspn(text, BLANKS), value);
    return end && end[strspn(end, BLANKS)] == '\0';
}

/* "1,500" may mean 1.5 or 1500. */
static bool could_be_thousands(const char *text)
{
    const char *comma = strchr(text, ',');
    return comma && strspn(comma + 1, "0123456789") == 3 && text[strspn(text, " \t+-")] != '0';
}

int number_parse_list(const char *text, double *values, int capacity)
{
    char copy[1024];
    const bool semicolons = strchr(text, ';') != NULL;
    if (g_strlcpy(copy, text, sizeof copy) >= sizeof copy ||
        (capacity == 1 && could_be_thousands(text)))
        return -1;
    if (semicolons || capacity == 1)
        g_strdelimit(copy, ",", '.');

    const char *at = copy + strspn(copy, BLANKS);
    for (int count = 0; count < capacity;) {
        const char *end = number_scan(at, &values[count++]);
        if (!end)
            return -1;
        at = end + strspn(end, BLANKS);
        if (*at == '\0')
            return count;
        if (*at == ',' || *at == ';')
            at += 1 + strspn(at + 1, BLANKS);
        else if (at == end)
            return -1;
    }
    return -1;
}

/* Passes over the first of `marks` that the text starts with, and blanks after it. */
static bool skip_mark(const char **at, const char *const *marks)
{
    while (*marks && !g_str_has_prefix(*at, *marks))
        marks++;
    if (*marks)
        *at += strlen(*marks) + strspn(*at + strlen(*marks), BLANKS);
    return *marks != NULL;
}

/* Without a sign or an exponent, as the E in "9.8E46.8N" is not one. */
static bool scan_unsigned(const char **at, double *value)
{
    g_autofree char *digits = g_strndup(*at, strspn(*at, ".0123456789"));
    *at += strlen(digits) + strspn(*at + strlen(digits), BLANKS);
    return number_parse(digits, value);
}

static char scan_compass_letter(const char **at)
{
    const char letter = g_ascii_toupper(**at);
    if (!letter || !strchr("NSEW", letter))
        return '\0';
    *at += 1 + strspn(*at + 1, BLANKS);
    return letter;
}

/* Degrees, perhaps with minutes and seconds, and a letter before or after. */
static bool scan_angle(const char **at, struct place *place)
{
    static const char *const MARKS[3][5] = { { "°", "º" },
                                             { "'", "′", "’" },
                                             { "\"", "″", "”", "''" } };
    char letter = scan_compass_letter(at);
    double angle_deg = 0, part = 0;
    if (!scan_unsigned(at, &angle_deg))
        return false;
    const bool marked = skip_mark(at, MARKS[0]);
    for (int i = 1; marked && i < 3 && g_ascii_isdigit(**at); i++) {
        if (!scan_unsigned(at, &part) || part >= 60 || !skip_mark(at, MARKS[i]))
            return false;
        angle_deg += part / pow(60, i);
    }
    if (!letter && !(letter = scan_compass_letter(at)))
        return false;
    const bool latitude = letter == 'N' || letter == 'S';
    place->at[latitude] = letter == 'S' || letter == 'W' ? -angle_deg : angle_deg;
    *at += **at == ',' || **at == ';';
    *at += strspn(*at, BLANKS);
    return angle_deg <= (latitude ? 90 : 360);
}

bool place_parse(const char *text, struct place *place)
{
    *place = (struct place){ 0 };
    place->count = number_parse_list(text, place->at, 3);
    if (place->count >= 2)
        return true;
    g_autofree char *copy = g_strdup(text);
    if (strchr(copy, ';'))
        g_strdelimit(copy, ",", '.');
    const char *at = copy + strspn(copy, BLANKS);
    *place = (struct place){ 2, { NAN, NAN, 0 }, true };
    for (int i = 0; i < 2; i++)
        if (!scan_angle(&at, place))
            return false;
    place->count += *at != '\0';
    return !isnan(place->at[0] + place->at[1]) && (!*at || number_parse(at, &place->at[2]));
}
