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
