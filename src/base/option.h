/* Options described once, in a table that serves flags, INI keys, --help and the man page.
 * A zeroed struct holds every default, so "not given" is always zero, NULL or `count == 0`. */
#pragma once

#include <stddef.h>

#include "base/error.h"
#include "base/number.h"

enum option_kind {
    OPTION_FLAG,    /* bool */
    OPTION_INTEGER, /* int, from low to high */
    OPTION_NUMBERS, /* struct numbers: `fewest` to `most` values, each from low to high */
    OPTION_SIZE,    /* struct numbers: WxH, each from low to high */
    OPTION_PLACE,   /* struct place; it may have a height if `most` is 3 */
    OPTION_LAT_LON, /* struct numbers: latitude and longitude, plain or lettered */
    OPTION_CHOICE,  /* int: 1 + the place among the words of `value`, as in "fast|exact" */
    OPTION_TEXT,    /* char * */
    OPTION_TEXTS,   /* struct texts: one more each time it is given */
    OPTION_PATH,    /* as TEXT, but relative to the INI file; a list of numbers is left alone */
    OPTION_PATHS,   /* as TEXTS, likewise */
};

enum { NUMBERS_MOST = 16 };

struct numbers {
    int count;
    double at[NUMBERS_MOST];
};

struct texts {
    int count;
    char **at;
};

/* A table ends with an entry whose name is NULL. */
struct option {
    const char *name;  /* "cell-size" */
    const char *value; /* "METRES", for help and messages */
    const char *help;
    size_t offset; /* of the field in the table's struct */
    enum option_kind kind;
    int fewest, most;
    double low, high;
};

/* A table with the struct that it fills. A list of groups ends with a NULL table. */
struct option_group {
    const char *title;
    const struct option *table;
    void *target;
};

/* Looks `name` up in every group. When it is unknown, suggests the nearest, after `prefix`. */
const struct option *option_find(const struct option_group *groups, const char *prefix,
                                 const char *name, void **target, struct error *error);

/* `text` is NULL for a bare flag. Paths are taken from `folder`, unless that is NULL. */
bool option_set(const struct option *option, void *target, const char *text, const char *folder,
                struct error *error);

bool option_is_given(const struct option *option, const void *target);

/* Copies every option that is given in `from` over the same one in `to`. */
bool options_overlay(const struct option *table, void *to, const void *from, struct error *error);
void options_free(const struct option *table, void *target);

bool texts_add(struct texts *texts, const char *text, struct error *error);
void texts_free(struct texts *texts);
/* A variable that is freed when it goes out of scope. */
#define LOCAL_TEXTS __attribute__((cleanup(texts_free))) struct texts

static inline double number_or(const struct numbers *numbers, double otherwise)
{
    return numbers->count ? numbers->at[0] : otherwise;
}
