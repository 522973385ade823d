#include "scene/file/annex.h"

#include <glib.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#include "base/output.h"
#include "scene/file/tile.h"

static size_t height_bytes(const struct tier *tier)
{
    return area(tier->width, tier->height) * sizeof(float);
}

static bool write_frame(int file, const void *data, size_t data_bytes, struct stored_frame *frame)
{
    const size_t room = ZSTD_compressBound(data_bytes);
    g_autofree uint8_t *packed = g_try_malloc(room);
    const off_t end = lseek(file, 0, SEEK_END);
    const size_t bytes = packed ? ZSTD_compress(packed, room, data, data_bytes, 3) : 0;
    if (!packed || end < 0 || ZSTD_isError(bytes))
        return false;
    *frame = (struct stored_frame){ (double)end, (double)bytes, (double)crc32_z(0, packed, bytes) };
    return write_all(file, packed, bytes);
}

bool annex_write(int file, struct description *description)
{
    const struct scene_facts *facts = &description->facts;
    description->tier_count = facts->surround && !facts->perspective ? facts->surround->count : 0;
    description->wall_count = facts->walls && !facts->perspective ? facts->walls->count : 0;
    for (int i = 0; i < description->tier_count; i++) {
        struct stored_tier *stored = &description->tiers[i];
        stored->tier = facts->surround->tiers[i];
        if (!write_frame(file, stored->tier.height_m, height_bytes(&stored->tier), &stored->frame))
            return false;
    }
    return !description->wall_count ||
           write_frame(file, facts->walls->at,
                       (size_t)description->wall_count * sizeof(struct wall), &description->walls);
}

static bool read_frame(int file, struct stored_frame frame, void *data, size_t data_bytes,
                       struct error *error)
{
    const struct file_span span = { (uint64_t)frame.offset, (uint64_t)frame.bytes };
    const bool fits = frame.offset + frame.bytes <= (double)lseek(file, 0, SEEK_END);
    g_autofree uint8_t *packed = allocate(fits ? span.bytes : 1, 1, error);
    return packed && ((fits && read_extent(file, span, packed) &&
                       (double)crc32_z(0, packed, span.bytes) == frame.crc &&
                       ZSTD_decompress(data, data_bytes, packed, span.bytes) == data_bytes) ||
                      fail(error, "its surround or its buildings are corrupt"));
}

bool annex_read(int file, const struct description *description, struct annex *annex,
                struct error *error)
{
    if (description->tier_count && !(annex->surround = allocate(1, sizeof *annex->surround, error)))
        return false;
    for (int i = 0; i < description->tier_count; i++) {
        struct tier *tier = &annex->surround->tiers[annex->surround->count++];
        *tier = description->tiers[i].tier;
        if (!(tier->height_m = allocate(height_bytes(tier), 1, error)) ||
            !read_frame(file, description->tiers[i].frame, tier->height_m, height_bytes(tier),
                        error))
            return false;
    }
    const size_t bytes = (size_t)description->wall_count * sizeof(struct wall);
    if (!bytes)
        return true;
    if (!(annex->walls = allocate(1, sizeof *annex->walls + bytes, error)))
        return false;
    annex->walls->count = description->wall_count;
    return read_frame(file, description->walls, annex->walls->at, bytes, error);
}

void annex_free(struct annex *annex)
{
    surround_free(annex->surround);
    free(annex->walls);
}
