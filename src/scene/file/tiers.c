#include "scene/file/tiers.h"

#include <glib.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#include "base/output.h"
#include "scene/file/tile.h"

static size_t height_bytes(const struct tier *tier)
{
    return area(tier->width, tier->height) * sizeof(float);
}

bool tiers_write(int file, struct description *description)
{
    const struct surround *surround = description->facts.surround;
    description->tier_count = surround && !description->facts.perspective ? surround->count : 0;
    for (int i = 0; i < description->tier_count; i++) {
        const struct tier *tier = &surround->tiers[i];
        const size_t room = ZSTD_compressBound(height_bytes(tier));
        g_autofree uint8_t *packed = g_try_malloc(room);
        const off_t end = lseek(file, 0, SEEK_END);
        const size_t bytes =
            packed ? ZSTD_compress(packed, room, tier->height_m, height_bytes(tier), 3) : 0;
        if (!packed || end < 0 || ZSTD_isError(bytes) || !write_all(file, packed, bytes))
            return false;
        description->tiers[i] = (struct stored_tier){ *tier, (double)end, (double)bytes,
                                                      (double)crc32_z(0, packed, bytes) };
    }
    return true;
}

static bool read_tier(int file, const struct stored_tier *stored, struct tier *tier,
                      struct error *error)
{
    const struct file_span span = { (uint64_t)stored->offset, (uint64_t)stored->bytes };
    *tier = stored->tier;
    tier->height_m = allocate(height_bytes(tier), 1, error);
    g_autofree uint8_t *packed = allocate(span.bytes, 1, error);
    return tier->height_m && packed &&
           ((read_extent(file, span, packed) &&
             (double)crc32_z(0, packed, span.bytes) == stored->crc &&
             ZSTD_decompress(tier->height_m, height_bytes(tier), packed, span.bytes) ==
                 height_bytes(tier)) ||
            fail(error, "its surround is corrupt"));
}

struct surround *tiers_read(int file, const struct description *description, struct error *error)
{
    struct surround *surround = allocate(1, sizeof *surround, error);
    for (int i = 0; surround && i < description->tier_count; i++)
        if (!read_tier(file, &description->tiers[i], &surround->tiers[surround->count++], error))
            g_clear_pointer(&surround, surround_free);
    return surround;
}
