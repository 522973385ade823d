#include "formats/fields.h"

#include <cpl_minixml.h>
#include <glib.h>
#include <json.h>
#include <math.h>
#include <string.h>

#include "base/gdal_scope.h"
#include "base/number.h"

enum { DEPTH_MOST = 32 };

struct fields {
    char *name;
    GHashTable *values; /* by keys in upper case */
};

static void put_first(struct fields *fields, const char *key, const char *value)
{
    g_autofree char *upper = g_ascii_strup(key, -1);
    if (!g_hash_table_contains(fields->values, upper))
        g_hash_table_insert(fields->values, g_steal_pointer(&upper), g_strstrip(g_strdup(value)));
}

static void put(struct fields *fields, const char *group, const char *key, const char *value)
{
    g_autofree char *grouped = g_strdup_printf("%.80s/%s", group, key);
    put_first(fields, key, value);
    put_first(fields, grouped, value);
}

static char *unquoted(char *text)
{
    return g_strstrip(g_strdelimit(text, "\"'", ' '));
}

/* A file that stops inside a group may also stop inside a number. */
static bool read_lines(struct fields *fields, const char *text, struct error *error)
{
    g_autofree char *copy = g_strdup(text);
    const char *group = "";
    bool cut = false;
    for (char *rest = copy, *value; (value = strsep(&rest, "\n"));) {
        const char *key = unquoted(strsep(&value, "="));
        if (!value)
            continue;
        cut = !rest && *group;
        if (g_ascii_strcasecmp(key, "GROUP") == 0)
            group = unquoted(value);
        else if (g_ascii_strcasecmp(key, "END_GROUP") == 0)
            group = "", cut = false;
        else
            put(fields, group, key, unquoted(value));
    }
    if (!g_hash_table_size(fields->values))
        return fail(error, "%s holds no metadata. Fetch it again, or move it away.", fields->name);
    return !cut || fail(error, "%s is cut short. Fetch it again.", fields->name);
}

static void put_elements(struct fields *fields, const char *group, const CPLXMLNode *node,
                         int depth)
{
    for (; node && depth < DEPTH_MOST; node = node->psNext) {
        if (node->eType != CXT_Element)
            continue;
        const char *colon = strchr(node->pszValue, ':'), *name = colon ? colon + 1 : node->pszValue;
        const char *value = CPLGetXMLValue(node, "", NULL);
        const char *band = CPLGetXMLValue(node, "band_id", NULL);
        g_autofree char *key = g_strjoin("_", name, band, NULL);
        if (value)
            put(fields, group, key, value);
        put_elements(fields, name, node->psChild, depth + 1);
    }
}

static bool read_xml(struct fields *fields, const char *text, struct error *error)
{
    GDAL_SCOPE;
    CPLXMLNode *tree = CPLParseXMLString(text);
    if (!tree)
        return gdal_fail(error, "%s is not whole XML, so fetch it again", fields->name);
    put_elements(fields, "", tree, 0);
    CPLDestroyXMLNode(tree);
    return true;
}

static void put_members(struct fields *fields, const char *group, json_object *object)
{
    struct json_object_iterator at = json_object_iter_begin(object);
    const struct json_object_iterator end = json_object_iter_end(object);
    for (; !json_object_iter_equal(&at, &end); json_object_iter_next(&at)) {
        json_object *value = json_object_iter_peek_value(&at);
        if (json_object_is_type(value, json_type_object))
            put_members(fields, json_object_iter_peek_name(&at), value);
        else if (value)
            put(fields, group, json_object_iter_peek_name(&at), json_object_get_string(value));
    }
}

/* json-c limits the depth. */
static bool read_json(struct fields *fields, const char *text, struct error *error)
{
    json_object *root = json_tokener_parse(text);
    const bool ok = json_object_is_type(root, json_type_object);
    if (ok)
        put_members(fields, "", root);
    json_object_put(root);
    return ok || fail(error, "%s is not whole JSON. Fetch it again.", fields->name);
}

struct fields *fields_parse(const char *name, const char *text, struct error *error)
{
    struct fields *fields = g_new(struct fields, 1);
    *fields = (struct fields){ g_strdup(name),
                               g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free) };
    text += strspn(text, " \t\n");
    if ((*text == '<' ? read_xml : *text == '{' ? read_json : read_lines)(fields, text, error))
        return fields;
    fields_free(fields);
    return NULL;
}

void fields_free(struct fields *fields)
{
    if (!fields)
        return;
    g_hash_table_destroy(fields->values);
    g_free(fields->name);
    g_free(fields);
}

const char *fields_text(const struct fields *fields, const char *key)
{
    g_autofree char *upper = g_ascii_strup(key, -1);
    return fields ? g_hash_table_lookup(fields->values, upper) : NULL;
}

bool fields_number(const struct fields *fields, const char *key, double *value, struct error *error)
{
    const char *text = fields_text(fields, key);
    *value = NAN;
    return !text || number_parse(text, value) ||
           fail(error, "%s: %s is \"%.40s\", which is no number. Fetch the file again.",
                fields->name, key, text);
}

bool fields_mention(const struct fields *fields, const char *value)
{
    GHashTableIter at;
    g_hash_table_iter_init(&at, fields->values);
    for (void *each = NULL; g_hash_table_iter_next(&at, NULL, &each);)
        if (g_ascii_strcasecmp(each, value) == 0)
            return true;
    return false;
}
