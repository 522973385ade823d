/* A failure, as one message for the user: the file, the cause and the way out. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct error {
    char message[1024];
    bool usage; /* the command line is at fault, not a file */
};

void error_set(struct error *error, bool usage, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Puts a place, such as "file:12: ", before the message. */
void error_prefix(struct error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

static inline bool failure(void)
{
    return false;
}

/* `return fail(error, ...)`. Macros, so that static analysis sees the false. */
#define fail(error, ...) (error_set((error), false, __VA_ARGS__), failure())
#define fail_usage(error, ...) (error_set((error), true, __VA_ARGS__), failure())
/* The same in a function that returns a pointer. */
#define fail_null(error, ...) (error_set((error), false, __VA_ARGS__), NULL)
/* Passes a failure on, with a place before its message. */
#define fail_at(error, ...) (error_prefix((error), __VA_ARGS__), failure())

/* Zeroed memory for free(), or NULL and a message. */
void *allocate(size_t count, size_t item_bytes, struct error *error) __attribute__((malloc));

enum { CACHE_LINE_BYTES = 64 };

/* The same for what vector code streams through: on a cache line, and not zeroed. */
void *allocate_aligned(size_t bytes, struct error *error) __attribute__((malloc));
