/* A tile as the file holds it: TIFF's horizontal differences in a Zstandard frame, then a frame
 * that decoders skip, with a checksum of the tile's bytes and of its place. */
#pragma once

#include "scene/file/page.h"

/* More than Zstandard makes of any tile. */
enum { TILE_PACKED_BYTES_MOST = TILE_CELLS * 4 + 4096 };

/* One thread's working memory. */
struct tile_coder {
    struct ZSTD_CCtx_s *packer;
    struct ZSTD_DCtx_s *unpacker;
    uint16_t codes[2 * TILE_CELLS]; /* for the caller: two tiles of codes, or one of floats */
    uint32_t differences[TILE_CELLS];
    uint8_t packed[TILE_PACKED_BYTES_MOST];
};

/* Samples have the tile's rect.width to a row. Returns the length of coder->packed, or 0. */
size_t tile_pack(struct tile_coder *coder, const struct tile *tile, const void *samples,
                 struct error *error);

/* False when the bytes are missing, or are not those that were packed for this place. */
bool tile_load(struct tile_coder *coder, const struct tile *tile, int file, struct file_span extent,
               void *samples);

typedef bool tile_job(void *context, int place, struct tile_coder *coder, struct error *error);

/* Runs places 0 to count - 1 on all cores. The error is that of the first place that fails. */
bool tile_jobs_run(tile_job *job, void *context, int count, struct error *error);

bool read_extent(int file, struct file_span extent, void *bytes);
