#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void error_set(struct error *error, bool usage, const char *format, ...)
{
    /* Built aside, because an argument may be the old message. */
    struct error fresh = { .usage = usage };
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
}

void error_prefix(struct error *error, const char *format, ...)
{
    char prefix[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    error_set(error, error->usage, "%s%s", prefix, error->message);
}

void *allocate(size_t count, size_t item_bytes, struct error *error)
{
    void *memory = calloc(count ? count : 1, item_bytes ? item_bytes : 1);
    if (!memory)
        error_set(error, false,
                  "out of memory (%.0f MB more are needed). Work on less with --extent, "
                  "--resolution or --size, or set --memory.",
                  (double)count * (double)item_bytes / 1e6);
    return memory;
}
