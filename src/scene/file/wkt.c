#include "scene/file/wkt.h"

#include <stdlib.h>
#include <string.h>

static const char BLANKS[] = " \t\r\n";

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* The comma or bracket that ends this item. */
static const char *item_end(const char *at)
{
    bool quoted = false;
    for (int depth = 0; *at && (quoted || depth > 0 || (*at != ',' && *at != ']')); at++) {
        quoted ^= *at == '"';
        depth += quoted ? 0 : (*at == '[') - (*at == ']');
    }
    return at;
}

/* NULL after the last. */
static const char *next_item(const char *item)
{
    const char *end = item_end(item);
    return *end == ',' ? end + 1 + strspn(end + 1, BLANKS) : NULL;
}

static int epsg_of(const char *item)
{
    if (!starts_with(item, "ID[\"EPSG\",") && !starts_with(item, "AUTHORITY[\"EPSG\","))
        return 0;
    const char *number = strchr(item, ',');
    const long code = strtol(number + strspn(number, ", \""), NULL, 10);
    return code > 0 && code < 1000000 ? (int)code : 0;
}

struct wkt_crs wkt_horizontal_crs(const char *wkt)
{
    const char *bracket = strchr(wkt, '[');
    const char *part = bracket && starts_with(wkt, "COMP") ? next_item(bracket + 1) : NULL;
    const char *start = part ? part : wkt;
    struct wkt_crs crs = { start, item_end(start), "", 0, 0, starts_with(start, "PROJ") };
    bracket = strchr(start, '[');
    if (!bracket || bracket[1] != '"')
        return crs;
    crs.name = bracket + 2;
    crs.name_length = (int)strcspn(crs.name, "\"");
    if (crs.projected || starts_with(start, "GEOG"))
        for (const char *item = bracket + 1; item && !crs.epsg; item = next_item(item))
            crs.epsg = epsg_of(item);
    return crs;
}

bool wkt_compact(const struct wkt_crs *crs, char *text, size_t capacity)
{
    size_t length = 0;
    bool quoted = false;
    for (const char *at = crs->start; at < crs->end; at++) {
        quoted ^= *at == '"';
        if (length + 1 == capacity)
            return false;
        if (quoted || !strchr(BLANKS, *at))
            text[length++] = *at;
    }
    text[length] = '\0';
    return true;
}
