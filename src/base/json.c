#include "base/json.h"

#include <glib.h>
#include <math.h>

static json_object *put(json_object *parent, const char *key, json_object *child)
{
    if (key)
        json_object_object_add(parent, key, child);
    else
        json_object_array_add(parent, child);
    return child;
}

void json_put_number(json_object *parent, const char *key, double value)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(text, sizeof text, "%.10g", value);
    put(parent, key, isfinite(value) ? json_object_new_double_s(value, text) : NULL);
}

void json_put_integer(json_object *parent, const char *key, int64_t value)
{
    put(parent, key, json_object_new_int64(value));
}

void json_put_flag(json_object *parent, const char *key, bool value)
{
    put(parent, key, json_object_new_boolean(value));
}

void json_put_text(json_object *parent, const char *key, const char *text)
{
    g_autofree char *valid = text ? g_utf8_make_valid(text, -1) : NULL;
    put(parent, key, valid ? json_object_new_string(valid) : NULL);
}

json_object *json_put_object(json_object *parent, const char *key)
{
    return put(parent, key, json_object_new_object());
}

json_object *json_put_array(json_object *parent, const char *key)
{
    return put(parent, key, json_object_new_array());
}

void json_print(FILE *file, json_object *root)
{
    const int style =
        JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED | JSON_C_TO_STRING_NOSLASHESCAPE;
    fprintf(file, "%s\n", json_object_to_json_string_ext(root, style));
    json_object_put(root);
}
