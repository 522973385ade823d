/* A file written under a temporary name and renamed, so that the old one stays whole until the new
 * one is. */
#pragma once

#include <limits.h>

#include "base/error.h"

struct output {
    char path[PATH_MAX];
    char temporary[PATH_MAX]; /* write here */
};

bool output_begin(struct output *output, const char *path, struct error *error);

/* Syncs and renames. On failure it also abandons. */
bool output_commit(struct output *output, struct error *error);
void output_abandon(struct output *output);

/* Begin, write and commit in one call. */
bool output_write_bytes(const char *path, const void *bytes, size_t length, struct error *error);

/* Removes every open temporary file. Safe in a signal handler. */
void output_abandon_all(void);

/* Fails when both paths lead to one file. */
bool output_differs_from_input(const char *output_path, const char *input_path,
                               struct error *error);
