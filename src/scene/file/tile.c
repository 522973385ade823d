#include "scene/file/tile.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "tiles are stored as they lie in memory");

enum { PACKING_LEVEL = 1 };

struct check_frame {
    uint32_t magic, length, checksum;
};

static struct check_frame check_frame_for(const struct tile *tile, const uint8_t *frame,
                                          size_t frame_bytes)
{
    char place[sizeof tile->page->name + 32];
    const int length =
        snprintf(place, sizeof place, "%s %d %d", tile->page->name, tile->level, tile->index);
    const uLong start = crc32_z(0, (const Bytef *)place, (size_t)length);
    return (struct check_frame){ ZSTD_MAGIC_SKIPPABLE_START, sizeof(uint32_t),
                                 (uint32_t)crc32_z(start, frame, frame_bytes) };
}

/* Both directions for one pair of sample types. Past the level's edge, differences are 0. */
#define DEFINE_PREDICTOR(name, loaded_type, stored_type)                                           \
    static void subtract_##name(const void *samples, void *differences, size_t count)              \
    {                                                                                              \
        typedef __typeof__(loaded_type) __attribute__((may_alias)) loaded;                         \
        typedef __typeof__(stored_type) __attribute__((may_alias)) stored;                         \
        const loaded *from = samples;                                                              \
        stored *to = differences;                                                                  \
        to[0] = (stored)from[0];                                                                   \
        _Pragma("omp simd") for (size_t x = 1; x < count; x++) to[x] =                             \
            (stored)(from[x] - from[x - 1]);                                                       \
    }                                                                                              \
    static void sum_##name(const void *differences, void *samples, size_t count)                   \
    {                                                                                              \
        typedef __typeof__(loaded_type) __attribute__((may_alias)) loaded;                         \
        typedef __typeof__(stored_type) __attribute__((may_alias)) stored;                         \
        const stored *from = differences;                                                          \
        loaded *to = samples;                                                                      \
        stored sum = 0;                                                                            \
        for (size_t x = 0; x < count; x++)                                                         \
            to[x] = sum = (stored)(sum + from[x]);                                                 \
    }

DEFINE_PREDICTOR(bytes, uint16_t, uint8_t)
DEFINE_PREDICTOR(words, uint16_t, uint16_t)
DEFINE_PREDICTOR(floats, uint32_t, uint32_t)

/* By stored bytes. */
static const struct {
    void (*subtract)(const void *samples, void *differences, size_t count);
    void (*sum)(const void *differences, void *samples, size_t count);
} PREDICTORS[] = { [1] = { subtract_bytes, sum_bytes },
                   [2] = { subtract_words, sum_words },
                   [4] = { subtract_floats, sum_floats } };

static void *differences_row(struct tile_coder *coder, const struct tile *tile, int row)
{
    return (char *)coder->differences + area(SCENE_TILE, row) * (size_t)tile->page->stored_bytes;
}

static size_t samples_before_row(const struct tile *tile, int row)
{
    return area(tile->rect.width, row) * (size_t)tile->page->loaded_bytes;
}

size_t tile_pack(struct tile_coder *coder, const struct tile *tile, const void *samples,
                 struct error *error)
{
    const size_t stored_bytes = (size_t)tile->page->stored_bytes;
    memset(coder->differences, 0, TILE_CELLS * stored_bytes);
    for (int row = 0; row < tile->rect.height; row++)
        PREDICTORS[stored_bytes].subtract((const char *)samples + samples_before_row(tile, row),
                                          differences_row(coder, tile, row),
                                          (size_t)tile->rect.width);
    if (!coder->packer)
        coder->packer = ZSTD_createCCtx();
    const size_t room = sizeof coder->packed - sizeof(struct check_frame);
    const size_t bytes =
        coder->packer ? ZSTD_compressCCtx(coder->packer, coder->packed, room, coder->differences,
                                          TILE_CELLS * stored_bytes, PACKING_LEVEL)
                      : 0;
    if (bytes == 0 || ZSTD_isError(bytes)) {
        error_set(error, false, "out of memory while compressing %s.", tile->page->name);
        return 0;
    }
    const struct check_frame check = check_frame_for(tile, coder->packed, bytes);
    memcpy(coder->packed + bytes, &check, sizeof check);
    return bytes + sizeof check;
}

bool read_extent(int file, struct file_span extent, void *bytes)
{
    return extent.offset <= INT64_MAX &&
           pread(file, bytes, extent.bytes, (off_t)extent.offset) == (ssize_t)extent.bytes;
}

bool tile_load(struct tile_coder *coder, const struct tile *tile, int file, struct file_span extent,
               void *samples)
{
    if (extent.bytes <= sizeof(struct check_frame) || extent.bytes > sizeof coder->packed ||
        !read_extent(file, extent, coder->packed))
        return false;
    const size_t frame_bytes = extent.bytes - sizeof(struct check_frame);
    const size_t stored_bytes = (size_t)tile->page->stored_bytes;
    const struct check_frame check = check_frame_for(tile, coder->packed, frame_bytes);
    if (!coder->unpacker)
        coder->unpacker = ZSTD_createDCtx();
    if (!coder->unpacker || memcmp(&check, coder->packed + frame_bytes, sizeof check) != 0 ||
        ZSTD_decompressDCtx(coder->unpacker, coder->differences, sizeof coder->differences,
                            coder->packed, frame_bytes) != TILE_CELLS * stored_bytes)
        return false;
    for (int row = 0; row < tile->rect.height; row++)
        PREDICTORS[stored_bytes].sum(differences_row(coder, tile, row),
                                     (char *)samples + samples_before_row(tile, row),
                                     (size_t)tile->rect.width);
    return true;
}

static void coder_free(struct tile_coder *coder)
{
    if (!coder)
        return;
    ZSTD_freeCCtx(coder->packer);
    ZSTD_freeDCtx(coder->unpacker);
    free(coder);
}

bool tile_jobs_run(tile_job *job, void *context, int count, struct error *error)
{
    atomic_int first_failed = count;
#pragma omp parallel if (count > 1)
    {
        struct tile_coder *coder = NULL;
        struct error own;
#pragma omp for schedule(dynamic)
        for (int place = 0; place < count; place++) {
            if (place > first_failed)
                continue;
            if (!coder)
                coder = allocate(1, sizeof *coder, &own);
            if (coder && job(context, place, coder, &own))
                continue;
#pragma omp critical(tile_failure)
            if (place < first_failed) {
                first_failed = place;
                *error = own;
            }
        }
        coder_free(coder);
    }
    return first_failed == count;
}
