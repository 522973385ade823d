/* A satellite product's metadata as named values, from lines of KEY = VALUE, from XML or from JSON.
 * Names match in any case, and where one repeats its first value counts. */
#pragma once

#include "base/error.h"

enum { FIELDS_BYTES_MOST = 8 << 20 };

struct fields;

/* `text` is as base/text.h returns it, and `name` is for messages. */
struct fields *fields_parse(const char *name, const char *text, struct error *error);
void fields_free(struct fields *fields); /* takes NULL */

/* `key` is "NAME" in any group, or "GROUP/NAME" directly in that one. An XML element with a band_id
 * is NAME_ID. NULL when it is absent, or `fields` is NULL. */
const char *fields_text(const struct fields *fields, const char *key);

/* NaN when it is absent. Fails when it is there, but is no number. */
bool fields_number(const struct fields *fields, const char *key, double *value,
                   struct error *error);

/* Whether any field has this value, in any case. */
bool fields_mention(const struct fields *fields, const char *value);
