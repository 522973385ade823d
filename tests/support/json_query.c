#include "support/json_query.h"

#include <stdarg.h>
#include <stdio.h>

#include "support/suite.h"

json_object *run_json(const char *line)
{
    static json_object *root;
    assert_runs("%s >printed.json", line);
    json_object_put(root);
    root = json_object_from_file(scratch_path("printed.json"));
    ck_assert_msg(root, "%s printed no JSON", line);
    return root;
}

static json_object *item_at(json_object *root, const char *pointer)
{
    json_object *item = NULL;
    ck_assert_msg(json_pointer_get(root, pointer, &item) == 0 && item, "no value at %s", pointer);
    return item;
}

double number_at(json_object *root, const char *pointer, ...)
{
    char formatted[256];
    va_list arguments;
    va_start(arguments, pointer);
    vsnprintf(formatted, sizeof formatted, pointer, arguments);
    va_end(arguments);
    return json_object_get_double(item_at(root, formatted));
}

const char *text_at(json_object *root, const char *pointer)
{
    return json_object_get_string(item_at(root, pointer));
}
