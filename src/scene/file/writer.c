/* Cuts pieces into tiles, and gathers the tiles that a piece covers only in part. */
#include <assert.h>
#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "scene/block.h"
#include "scene/file/tiff.h"
#include "scene/tally.h"

enum { STRIP_CELLS = 1 << 24 };

struct partial_tile {
    size_t cells_given;
    uint32_t samples[];
};

struct open_page {
    struct spooled_page spooled;
    struct partial_tile **partial; /* for each tile of level 0 */
};

struct open_bank {
    struct tally tallies[2];
    struct open_page planes[];
};

struct scene_writer {
    struct output output;
    struct spool spool;
    struct description description;
    struct open_bank *banks[SCENE_BANKS_MOST];
    struct open_page heights;
};

static int tile_count(const struct page *page, int level)
{
    return tiles_touched(page_rect(page, level));
}

static bool page_begin(struct open_page *entry, const struct page *page, struct error *error)
{
    entry->spooled.page = *page;
    for (int level = 0; level < page->levels; level++) {
        entry->spooled.tiles[level] =
            allocate((size_t)tile_count(page, level), sizeof(struct file_span), error);
        if (!entry->spooled.tiles[level])
            return false;
    }
    entry->partial = allocate((size_t)tile_count(page, 0), sizeof(void *), error);
    return entry->partial != NULL;
}

static void page_end(struct open_page *entry)
{
    for (int index = 0; entry->partial && index < tile_count(&entry->spooled.page, 0); index++)
        free(entry->partial[index]);
    free(entry->partial);
    for (int level = 0; level < PAGE_LEVELS_MOST; level++)
        free(entry->spooled.tiles[level]);
}

struct scene_writer *scene_writer_begin(const char *path, int width, int height,
                                        struct error *error)
{
    if (!scene_size_is_allowed(width, height, error)) {
        error_prefix(error, "cannot write %s: ", path);
        return NULL;
    }
    struct scene_writer *writer = allocate(1, sizeof *writer, error);
    if (!writer)
        return NULL;
    writer->description.facts.width = width;
    writer->description.facts.height = height;
    if (spool_begin(&writer->spool, path, error) && output_begin(&writer->output, path, error))
        return writer;
    scene_writer_abandon(writer);
    return NULL;
}

void scene_writer_abandon(struct scene_writer *writer)
{
    if (!writer)
        return;
    for (int place = 0; place < writer->description.bank_count; place++) {
        for (int plane = 0; plane < writer->description.banks[place].planes; plane++)
            page_end(&writer->banks[place]->planes[plane]);
        free(writer->banks[place]);
    }
    page_end(&writer->heights);
    spool_end(&writer->spool);
    output_abandon(&writer->output);
    free(writer);
}

struct piece {
    struct spool *spool;
    struct open_page *page;
    struct rect rect;
    const void *samples;
    struct tally *tally; /* or NULL */
};

static bool put_in_tile(const struct piece *piece, const struct tile *tile,
                        struct tile_coder *coder, struct error *error)
{
    struct spooled_page *spooled = &piece->page->spooled;
    const struct rect given = rect_overlap(tile->rect, piece->rect);
    const size_t cells = area(tile->rect.width, tile->rect.height);
    const size_t item_bytes = (size_t)tile->page->loaded_bytes;
    struct partial_tile **slot = &piece->page->partial[tile->index], *partial = *slot;
    const size_t cells_given =
        area(given.width, given.height) + (partial ? partial->cells_given : 0);
    if (spooled->tiles[0][tile->index].bytes || cells_given > cells)
        return fail(error, "part of %s was given twice.", tile->page->name);
    if (!partial && cells_given < cells) {
        *slot = partial = allocate(1, sizeof *partial + cells * item_bytes, error);
        if (!partial)
            return false;
    }
    void *samples = partial ? (void *)partial->samples : coder->codes;
    rect_copy(samples, tile->rect, piece->samples, piece->rect, item_bytes);
    if (cells_given < cells) {
        partial->cells_given = cells_given;
        return true;
    }
    const bool ok = spool_store(piece->spool, spooled, tile, samples, coder, error);
    free(partial);
    *slot = NULL;
    return ok;
}

/* Counting is job 0, so that it runs beside the packing. */
static bool put_job(void *context, int place, struct tile_coder *coder, struct error *error)
{
    const struct piece *piece = context;
    if (place > 0) {
        const struct tile tile =
            tile_touched(&piece->page->spooled.page, 0, piece->rect, place - 1);
        return put_in_tile(piece, &tile, coder, error);
    }
    if (piece->tally)
        tally_add(piece->tally, piece->samples, area(piece->rect.width, piece->rect.height));
    return true;
}

static bool put_piece(struct piece *piece, struct error *error)
{
    assert(rect_is_inside(piece->rect, piece->page->spooled.page.width,
                          piece->page->spooled.page.height));
    return tile_jobs_run(put_job, piece, 1 + tiles_touched(piece->rect), error);
}

static int place_of_bank(const struct description *description, const char *name)
{
    int place = 0;
    while (place < description->bank_count && strcmp(description->banks[place].name, name) != 0)
        place++;
    return place;
}

static bool add_bank(struct scene_writer *writer, const struct bank *bank, struct error *error)
{
    struct description *description = &writer->description;
    const int place = description->bank_count;
    if (place == SCENE_BANKS_MOST)
        return fail(error, "a scene holds at most %d banks.", SCENE_BANKS_MOST);
    struct open_bank *entry =
        allocate(1, sizeof *entry + (size_t)bank->planes * sizeof *entry->planes, error);
    if (!entry)
        return false;
    writer->banks[place] = entry;
    description->banks[description->bank_count++] = *bank;
    for (int plane = 0; plane < bank->planes; plane++) {
        const struct page page = page_of_plane(&description->banks[place], plane,
                                               description->facts.width, description->facts.height);
        if (!page_begin(&entry->planes[plane], &page, error))
            return false;
    }
    return true;
}

bool scene_writer_put(struct scene_writer *writer, const struct bank *bank, int plane,
                      struct rect rect, const uint16_t *codes, struct error *error)
{
    const int place = place_of_bank(&writer->description, bank->name);
    if (place == writer->description.bank_count && !add_bank(writer, bank, error))
        return false;
    assert(plane >= 0 && plane < writer->description.banks[place].planes);
    struct open_bank *entry = writer->banks[place];
    struct piece piece = { &writer->spool, &entry->planes[plane], rect, codes,
                           &entry->tallies[range_of_plane(bank, plane)] };
    return put_piece(&piece, error);
}

bool scene_writer_put_heights(struct scene_writer *writer, struct rect rect, const float *height_m,
                              struct error *error)
{
    struct description *description = &writer->description;
    const struct page page = page_of_heights(description->facts.width, description->facts.height);
    if (!description->exact_heights && !page_begin(&writer->heights, &page, error))
        return false;
    description->exact_heights = true;
    struct piece piece = { &writer->spool, &writer->heights, rect, height_m, NULL };
    return put_piece(&piece, error);
}

/* A bank's own range is kept only if it covers every code, because readers rely on it. */
static void choose_ranges(struct bank *bank, const struct tally tallies[2])
{
    struct bank measured = *bank;
    bool keep = true;
    for (int range = 0; range <= range_of_plane(bank, 1); range++) {
        tally_apply(&tallies[range], &measured, range);
        keep = keep && bank->used[range].low <= measured.used[range].low &&
               bank->used[range].high >= measured.used[range].high;
    }
    if (!keep)
        *bank = measured;
}

static int list_pages(struct scene_writer *writer, struct spooled_page **pages)
{
    int count = 0;
    for (int place = 0; place < writer->description.bank_count; place++)
        for (int plane = 0; plane < writer->description.banks[place].planes; plane++)
            pages[count++] = &writer->banks[place]->planes[plane].spooled;
    if (writer->description.exact_heights)
        pages[count++] = &writer->heights.spooled;
    return count;
}

static bool all_given(struct spooled_page *const *pages, int page_count, struct error *error)
{
    for (int place = 0; place < page_count; place++)
        for (int index = 0; index < tile_count(&pages[place]->page, 0); index++)
            if (pages[place]->tiles[0][index].bytes == 0)
                return fail(error, "part of %s was never given.", pages[place]->page.name);
    return true;
}

static bool reduce_pages(struct scene_writer *writer, struct spooled_page *const *pages,
                         int page_count, const struct reporter *reporter, struct error *error)
{
    const int ground_place = place_of_bank(&writer->description, "ground");
    struct spooled_page *ground = ground_place < writer->description.bank_count
                                      ? &writer->banks[ground_place]->planes[0].spooled
                                      : NULL;
    if (ground && !spool_reduce(&writer->spool, ground, ground, error))
        return false;
    for (int place = 0; place < page_count; place++) {
        if (pages[place] != ground && !spool_reduce(&writer->spool, pages[place], ground, error))
            return false;
        report_progress(reporter, "reducing", (place + 1.0) / page_count);
    }
    return true;
}

bool scene_writer_finish(struct scene_writer *writer, const struct scene_facts *facts,
                         const struct reporter *reporter, struct error *error)
{
    struct description *description = &writer->description;
    assert(facts->width == description->facts.width && facts->height == description->facts.height);
    description->facts = *facts;
    for (int place = 0; place < description->bank_count; place++)
        choose_ranges(&description->banks[place], writer->banks[place]->tallies);
    g_autofree struct spooled_page **pages =
        allocate(SCENE_BANKS_MOST * BANK_PLANES_MOST + 1, sizeof(void *), error);
    const int count = pages ? list_pages(writer, pages) : 0;
    const bool ok = pages && all_given(pages, count, error) &&
                    reduce_pages(writer, pages, count, reporter, error) &&
                    tiff_write_scene(&writer->output, description, &writer->spool, pages, count,
                                     reporter, error) &&
                    output_commit(&writer->output, error);
    scene_writer_abandon(writer);
    return ok;
}

static bool copy_bank(struct scene_writer *writer, struct scene *scene, const char *name,
                      const struct reporter *reporter, struct error *error)
{
    const int width = scene->facts.width, height = scene->facts.height;
    const int rows = min_int(height, SCENE_TILE * max_int(1, STRIP_CELLS / SCENE_TILE / width));
    const struct bank *bank = scene_bank(scene, name, error);
    g_autofree uint16_t *codes = bank ? allocate(area(width, rows), sizeof *codes, error) : NULL;
    bool ok = codes != NULL;
    for (int plane = 0; ok && plane < bank->planes; plane++)
        for (int y = 0; ok && y < height; y += rows) {
            const struct rect strip = { 0, y, width, min_int(rows, height - y) };
            ok = scene_read(scene, bank, plane, 0, strip, codes, error) &&
                 scene_writer_put(writer, bank, plane, strip, codes, error);
            report_progress(reporter, name,
                            (plane + (double)(y + strip.height) / height) / bank->planes);
        }
    return ok;
}

static bool copy_heights(struct scene_writer *writer, struct scene *scene, struct error *error)
{
    const struct rect whole = { 0, 0, scene->facts.width, scene->facts.height };
    if (!scene->source->heights || scene->facts.perspective)
        return true;
    g_autofree float *height_m = allocate(area(whole.width, whole.height), sizeof *height_m, error);
    return height_m && scene_read_heights(scene, height_m, error) &&
           scene_writer_put_heights(writer, whole, height_m, error);
}

bool scene_file_write(struct scene *scene, const char *path, const struct reporter *reporter,
                      struct error *error)
{
    struct scene_writer *writer =
        scene_writer_begin(path, scene->facts.width, scene->facts.height, error);
    if (!writer)
        return false;
    bool ok = true;
    for (int place = 0; ok && place < scene->bank_count; place++)
        ok = copy_bank(writer, scene, scene->banks[place].name, reporter, error);
    if (ok && copy_heights(writer, scene, error))
        return scene_writer_finish(writer, &scene->facts, reporter, error);
    scene_writer_abandon(writer);
    return false;
}
