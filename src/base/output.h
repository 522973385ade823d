/* A file written under a temporary name and renamed, so that the old one stays whole until the new
 * one is. A symbolic link is followed, and a replaced file's permissions are kept. A device or a
 * pipe is sent the finished file. What a killed process left is removed by the next write. */
#pragma once

#include <limits.h>
#include <stdio.h>

#include "base/ledger.h"

struct output {
    char path[PATH_MAX];
    char temporary[PATH_MAX]; /* write here; it exists, and has the path's extension */
    char target[PATH_MAX];    /* the path, with links followed */
    bool stream;              /* the target is a device or a pipe */
    int slot;                 /* 1 + its place among the open temporaries, or 0 */
    int lock;                 /* a descriptor that marks the temporary as in use */
};

bool output_begin(struct output *output, const char *path, struct error *error);

/* Syncs and renames. On failure it also abandons. Abandoning a zeroed or finished output is
 * harmless. */
bool output_commit(struct output *output, struct error *error);
void output_abandon(struct output *output);

/* Fails as output_begin() would, before any long work, and also when another output has the file.
 * To check one output twice, pass the same pointer. */
bool output_check(const char *path, struct error *error);

/* Only enters the file in the ledger, for an `owner` that has several or whose name moves. */
bool output_reserve(const char *path, const void *owner, struct error *error);

/* A file without a name on the output's disk, which goes when it is closed. -1 on failure. */
int output_scratch(const char *path, struct error *error);

/* Sets the message for a write that failed with this errno. Returns false. */
bool output_failed(const char *path, int cause, struct error *error);

/* Writes every byte at a descriptor's position, or fails with errno set. */
bool write_all(int file, const void *bytes, size_t length);

/* Fills the temporary file. On failure it also abandons. */
bool output_fill(struct output *output, const void *bytes, size_t length, struct error *error);

/* Begins, and opens the temporary for text. output_close() commits it if `complete` is true and
 * every write succeeded, and abandons it otherwise. */
FILE *output_open(struct output *output, const char *path, struct error *error);
bool output_close(struct output *output, FILE *file, bool complete, struct error *error);

/* Removes every open temporary file. Safe in a signal handler. */
void output_abandon_all(void);
