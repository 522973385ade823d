/* Builds the JSON that commands print. With a NULL key, each call appends to an array. */
#pragma once

#include <json.h>
#include <stdbool.h>
#include <stdio.h>

/* Ten significant digits, or null when it is not finite. */
void json_put_number(json_object *parent, const char *key, double value);
void json_put_integer(json_object *parent, const char *key, int64_t value);
void json_put_flag(json_object *parent, const char *key, bool value);

/* null for NULL. Bytes that are not UTF-8 are replaced. */
void json_put_text(json_object *parent, const char *key, const char *text);

/* These return the new, empty child. */
json_object *json_put_object(json_object *parent, const char *key);
json_object *json_put_array(json_object *parent, const char *key);

/* Also frees `root`. */
void json_print(FILE *file, json_object *root);
