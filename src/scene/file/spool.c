#include "scene/file/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "scene/block.h"

bool spool_begin(struct spool *spool, const char *path, struct error *error)
{
    *spool = (struct spool){ .file = output_scratch(path, error) };
    snprintf(spool->path, sizeof spool->path, "%s", path);
    return spool->file >= 0;
}

void spool_end(struct spool *spool)
{
    if (spool->file >= 0)
        close(spool->file);
}

bool spool_store(struct spool *spool, struct spooled_page *page, const struct tile *tile,
                 const void *samples, struct tile_coder *coder, struct error *error)
{
    const size_t bytes = tile_pack(coder, tile, samples, error);
    if (bytes == 0)
        return false;
    bool ok = false;
#pragma omp critical(spool)
    {
        ok = write_all(spool->file, coder->packed, bytes) ||
             output_failed(spool->path, errno, error);
        page->tiles[tile->level][tile->index] = (struct file_span){ spool->end, bytes };
        spool->end += bytes;
        spool->tile_count++;
    }
    return ok;
}

static bool spool_load(const struct spool *spool, const struct spooled_page *page,
                       const struct tile *tile, void *samples, struct tile_coder *coder,
                       struct error *error)
{
    return tile_load(coder, tile, spool->file, page->tiles[tile->level][tile->index], samples) ||
           output_failed(spool->path, EIO, error);
}

bool spool_take(const struct spool *spool, struct file_span extent, void *packed,
                struct error *error)
{
    if (!read_extent(spool->file, extent, packed))
        return output_failed(spool->path, EIO, error);
    /* Freeing space costs a system call for each tile, so only a large spool does it. */
    if (spool->end > 1U << 30)
        fallocate(spool->file, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, (off_t)extent.offset,
                  (off_t)extent.bytes);
    return true;
}

struct reduction {
    struct spool *spool;
    struct spooled_page *page;
    const struct spooled_page *ground;
    int level;
};

/* Halves one tile of the level before into its quarter of `tile`. */
static bool reduce_quarter(const struct reduction *work, struct rect covered, int place,
                           const struct tile *tile, uint16_t *codes, struct tile_coder *coder,
                           struct error *error)
{
    uint16_t *fine = coder->codes, *mask = work->ground ? fine + TILE_CELLS : NULL;
    uint16_t quarter[TILE_CELLS / 4];
    const struct tile part = tile_touched(tile->page, work->level - 1, covered, place);
    if (!spool_load(work->spool, work->page, &part, fine, coder, error))
        return false;
    if (work->ground) {
        const struct tile under = { &work->ground->page, part.level, part.index, part.rect };
        if (!spool_load(work->spool, work->ground, &under, mask, coder, error))
            return false;
    }
    block_halve(tile->page->bank->coding.kind, fine, mask, part.rect.width, part.rect.height,
                quarter);
    block_copy(codes, tile->rect, quarter,
               (struct rect){ part.rect.x / 2, part.rect.y / 2, level_side(part.rect.width, 1),
                              level_side(part.rect.height, 1) });
    return true;
}

static bool reduce_tile(void *context, int place, struct tile_coder *coder, struct error *error)
{
    const struct reduction *work = context;
    const struct page *page = &work->page->page;
    const struct tile tile = tile_touched(page, work->level, page_rect(page, work->level), place);
    const struct rect doubled = { 2 * tile.rect.x, 2 * tile.rect.y, 2 * SCENE_TILE,
                                  2 * SCENE_TILE };
    const struct rect covered = rect_overlap(doubled, page_rect(page, work->level - 1));
    uint16_t codes[TILE_CELLS];
    for (int part = 0; part < tiles_touched(covered); part++)
        if (!reduce_quarter(work, covered, part, &tile, codes, coder, error))
            return false;
    return spool_store(work->spool, work->page, &tile, codes, coder, error);
}

bool spool_reduce(struct spool *spool, struct spooled_page *page, const struct spooled_page *ground,
                  struct error *error)
{
    for (int level = 1; level < page->page.levels; level++) {
        struct reduction work = { spool, page, ground, level };
        if (!tile_jobs_run(reduce_tile, &work, tiles_touched(page_rect(&page->page, level)), error))
            return false;
    }
    return true;
}
