/* A term sampled over a bank's codes, in the cheapest form of table that will hold it. */
#pragma once

#include "host/cache.h"
#include "host/compile/domain.h"
#include "host/compile/routine.h"

enum curve_use {
    CURVE_FOR_PASS,    /* fitted within a few 65536ths of its own range */
    CURVE_FOR_PRODUCT, /* the same of its largest value, as a factor's codes start from 0 */
    CURVE_FOR_DISPLAY, /* fitted within a fraction of a display code */
    CURVE_AT_EVERY_CODE,
};

/* A segment has samples at its start and at each quarter. */
enum { SEGMENT_SAMPLES = 4, CURVE_SAMPLES = TABLE_SEGMENTS * SEGMENT_SAMPLES + 1 };

struct curve {
    struct cached cached;
    enum table_form form;     /* never TABLE_IDENTITY, which depends on how it is coded */
    struct code_range window; /* it is level on either side */
    struct value_range range;
    bool whole; /* every value is a whole number */
    /* A line's two ends, the segments' samples, or one for each code of the window. */
    _Alignas(CACHE_LINE_BYTES) double values[];
};

/* Where curves and tables are made and kept. */
struct table_store {
    struct cache cache;
    const struct kernels *kernels;
    int threads;
    struct arena *arena;
    double operations; /* spent in this update */
    int tables_made;
};

const struct curve *curve_of(struct table_store *tables, struct term term,
                             const struct domain *domain, enum curve_use use, struct error *error);

/* Room for a curve or a table, within the limit on their total size. */
void *table_store_add(struct table_store *tables, uint64_t key, size_t bytes, struct error *error);
