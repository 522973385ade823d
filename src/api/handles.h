/* What the public handles share. */
#pragma once

#include <terralut/terralut.h>

#include "prepare/open.h"

struct tl_scene {
    atomic_int holders; /* the caller, and each renderer */
    struct texts inputs;
    struct subject subject;
};

/* Returns `ok`, after handing a failure's message to the caller. */
bool api_result(bool ok, const struct error *error, tl_error *public_error);

/* Fails for NULL, with a message that calls it `what`. */
bool api_given(const void *pointer, const char *what, tl_error *public_error);

/* Takes NULL, or a NULL-ended list of "key=value", into groups that end with a NULL table. */
bool api_take_options(const struct option_group *groups, const char *const *options,
                      struct error *error);
