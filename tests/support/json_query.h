/* Looks values up in what a command printed, by JSON pointer. Any failure fails the test. */
#pragma once

#include <json.h>

/* Runs a shell line that must succeed. The result stays valid until the next call. */
json_object *run_json(const char *line);

/* `pointer` is a format, as in "/passes/%d/psnr". */
double number_at(json_object *root, const char *pointer, ...) __attribute__((format(printf, 2, 3)));
const char *text_at(json_object *root, const char *pointer);
