/* What the public handles share. */
#pragma once

#include <terralut/terralut.h>

#include "prepare/open.h"

struct tl_scene {
    atomic_int holders; /* the caller, and each renderer */
    struct texts inputs;
    struct texts arrays; /* the names of their files in memory */
    tl_listener *listener;
    void *context;
    struct reporter reporter;
    struct subject subject; /* a copy of `owner` as it was opened, which never changes */
    struct subject owner;   /* gains what cameras share, under `camera_lock` */
    pthread_mutex_t camera_lock;
};

/* Copies arrays into files in GDAL's memory, which `names` then lists, and gives each to its flag,
 * or to `dtms` unless that is NULL. One with no place takes that of a "dtm" array, or else of
 * `plan`, which may be NULL. */
bool api_take_arrays(const struct option_group *groups, const tl_array *arrays, int count,
                     const struct scene_facts *plan, struct texts *names, struct texts *dtms,
                     struct error *error);
bool api_arrays_need_grid(const tl_array *arrays, int count);
void api_drop_arrays(struct texts *names);

/* Takes the folders of such files out of a message. */
void api_shorten_names(char *text);

/* Returns `ok`, after handing a failure's message to the caller. */
bool api_result(bool ok, const struct error *error, tl_error *public_error);

/* Fails for NULL, with a message that calls it `what`. */
bool api_given(const void *pointer, const char *what, tl_error *public_error);

bool api_check_time(double unix_s, struct error *error);

/* Takes NULL, or a NULL-ended list of "key=value", into groups that end with a NULL table. */
bool api_take_options(const struct option_group *groups, const char *const *options,
                      struct error *error);
