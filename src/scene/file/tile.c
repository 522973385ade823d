#include "scene/file/tile.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#include "base/maths.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "tiles are stored as they lie in memory");

enum { PACKING_LEVEL = 1, THIN_CELLS_MOST = 8 };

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

/* One block of a Zstandard frame (RFC 8878): these bytes as they are, or zeros for NULL. */
static uint8_t *put_block(uint8_t *to, const void *from, size_t bytes, bool last)
{
    const uint32_t header = (uint32_t)bytes << 3 | (from ? 0U : 2U) | last;
    memcpy(to, &header, 3);
    memcpy(to + 3, from ? from : "", from ? bytes : 1);
    return to + 3 + (from ? bytes : 1);
}

/* The tiles of a long, thin scene are nearly all padding. Searching that for matches would take
 * most of the time, so their frames simply list the cells and the gaps. */
static size_t pack_thin(struct tile_coder *coder, const struct tile *tile)
{
    enum { SINGLE_SEGMENT_WITH_SIZE = 0xa0 };
    const size_t stored_bytes = (size_t)tile->page->stored_bytes;
    const size_t used_bytes = (size_t)tile->rect.width * stored_bytes;
    const size_t row_bytes = SCENE_TILE * stored_bytes;
    const uint32_t magic = ZSTD_MAGICNUMBER, total_bytes = (uint32_t)(SCENE_TILE * row_bytes);
    uint8_t *to = mempcpy(coder->packed, &magic, sizeof magic);
    *to++ = SINGLE_SEGMENT_WITH_SIZE;
    to = mempcpy(to, &total_bytes, sizeof total_bytes);
    for (int row = 0; row < tile->rect.height; row++) {
        to = put_block(to, differences_row(coder, tile, row), used_bytes, false);
        if (used_bytes < row_bytes)
            to = put_block(to, NULL, row_bytes - used_bytes, false);
    }
    const size_t rest_bytes = (size_t)(SCENE_TILE - tile->rect.height) * row_bytes;
    to = put_block(to, NULL, rest_bytes / 2, false); /* a block holds half a tile of floats */
    return (size_t)(put_block(to, NULL, rest_bytes / 2, true) - coder->packed);
}

static size_t pack_full(struct tile_coder *coder, size_t bytes)
{
    if (!coder->packer)
        coder->packer = ZSTD_createCCtx();
    const size_t room = sizeof coder->packed - sizeof(struct check_frame);
    return coder->packer ? ZSTD_compressCCtx(coder->packer, coder->packed, room, coder->differences,
                                             bytes, PACKING_LEVEL)
                         : 0;
}

size_t tile_pack(struct tile_coder *coder, const struct tile *tile, const void *samples,
                 struct error *error)
{
    const struct page *page = tile->page;
    const size_t stored_bytes = (size_t)page->stored_bytes;
    const bool thin = min_int(page->width, page->height) <= THIN_CELLS_MOST &&
                      max_int(page->width, page->height) > SCENE_TILE;
    if (!thin)
        memset(coder->differences, 0, TILE_CELLS * stored_bytes);
    for (int row = 0; row < tile->rect.height; row++)
        PREDICTORS[stored_bytes].subtract((const char *)samples + samples_before_row(tile, row),
                                          differences_row(coder, tile, row),
                                          (size_t)tile->rect.width);
    const size_t bytes =
        thin ? pack_thin(coder, tile) : pack_full(coder, TILE_CELLS * stored_bytes);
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
