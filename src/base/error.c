#include "base/error.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { HUGE_PAGE_BYTES = 2 << 20 };

void error_set(struct error *error, bool usage, const char *format, ...)
{
    /* Built in a copy, because an argument may be the old message. */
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

/* Huge pages spare a large array most of its page faults and TLB misses. */
static void *finish_allocation(char *memory, double bytes, struct error *error)
{
    if (!memory) {
        error_set(error, false,
                  "out of memory (%.0f MB more are needed). Work on less with --extent, "
                  "--resolution or --size, or set --memory.",
                  bytes / 1e6);
    } else if (bytes >= HUGE_PAGE_BYTES) {
        const size_t before = -(uintptr_t)memory % (size_t)getpagesize();
        madvise(memory + before, (size_t)bytes - before, MADV_HUGEPAGE);
    }
    return memory;
}

void *allocate(size_t count, size_t item_bytes, struct error *error)
{
    return finish_allocation(calloc(count ? count : 1, item_bytes ? item_bytes : 1),
                             (double)count * (double)item_bytes, error);
}

void *allocate_aligned(size_t bytes, struct error *error)
{
    const size_t unit = bytes >= HUGE_PAGE_BYTES ? HUGE_PAGE_BYTES : CACHE_LINE_BYTES;
    const size_t padded = (bytes / unit + 1) * unit;
    return finish_allocation(aligned_alloc(unit, padded), (double)padded, error);
}
