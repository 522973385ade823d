/* A scene's banks as one machine holds them: in its word length, with directions packed. */
#pragma once

#include "host/cache.h"
#include "host/compile/domain.h"
#include "host/host.h"

struct plane {
    struct cached cached;
    struct domain domain;
    int code_bytes;                             /* 4 only for the reference's exact directions */
    _Alignas(CACHE_LINE_BYTES) uint8_t codes[]; /* padded by KERNEL_GROUP codes */
};

struct plane_store {
    struct cache cache;
    struct scene *scene;
    const struct machine *machine;
};

/* Of the lanes that the machine works in. */
int machine_word_bytes(const struct machine *machine);

/* Of a direction bank, index 0 is the packed pair, and its components start at PLANE_EAST. */
const struct plane *plane_load(struct plane_store *store, const struct bank *bank, int index,
                               struct error *error);

/* An empty plane in the store, with its padding cleared. */
struct plane *plane_add(struct plane_store *store, uint64_t key, int code_bytes,
                        struct error *error);

/* How many rows to read from the scene at a time. */
int plane_strip_rows(const struct scene *scene);

/* A byte for each pixel: 0 where it is not ground. */
const struct plane *plane_load_mask(struct plane_store *store, const struct bank *ground,
                                    struct error *error);

static inline uint32_t plane_code(const struct plane *plane, size_t pixel)
{
    const void *codes = plane->codes;
    return plane->code_bytes == 1   ? ((const uint8_t *)codes)[pixel]
           : plane->code_bytes == 2 ? ((const uint16_t *)codes)[pixel]
                                    : ((const uint32_t *)codes)[pixel];
}

/* `mask`, or all pixels if it is NULL, less those that a plane of `gaps` marks. */
const struct plane *plane_narrow_mask(struct plane_store *store, uint64_t key,
                                      const struct plane *mask, const struct bank *gaps, int index,
                                      struct error *error);
