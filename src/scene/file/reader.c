/* A scene that reads its tiles from the file as they are asked for. TIFF's directories only say
 * where a tile lies: its checksum says whether it is the right one. */
#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/ledger.h"
#include "scene/block.h"
#include "scene/file/annex.h"
#include "scene/file/cache.h"
#include "scene/file/seal.h"
#include "scene/file/tiff.h"
#include "scene/tally.h"

enum { TILE_BYTES_LEAST = 16 };

static const char DIRECTORIES_DAMAGED[] = "its TIFF directories cannot be read";

struct stored_page {
    struct page page;
    uint64_t directories[PAGE_LEVELS_MOST];
};

struct scene_reader {
    char path[PATH_MAX];
    int file;
    TIFF *tiff;
    struct stored_page *pages;
    int page_count;
    int first_page[SCENE_BANKS_MOST];
    struct tile_cache cache;
    struct annex annex;
};

struct tile_read {
    struct tile tile;
    struct file_span extent;
    struct cached_tile *cached;
};

struct rect_read {
    const struct scene_reader *reader;
    struct rect rect;
    void *samples; /* NULL only checks */
    struct tile_read *fetches;
};

/* Tables are built for the used range, so a code outside it must never get through. */
static bool codes_are_in_range(const struct tile *tile, const uint16_t *codes)
{
    const struct bank *bank = tile->page->bank;
    if (!bank)
        return true;
    const struct code_range used = bank->used[range_of_plane(bank, tile->page->plane)];
    const uint16_t span = (uint16_t)(used.high - used.low);
    const size_t count = area(tile->rect.width, tile->rect.height);
    uint16_t outside = 0;
#pragma omp simd reduction(| : outside)
    for (size_t i = 0; i < count; i++)
        outside |= (uint16_t)(codes[i] - used.low) > span;
    return !outside;
}

static bool tile_damaged(const struct scene_reader *reader, const struct tile *tile,
                         struct error *error)
{
    char cause[160];
    snprintf(cause, sizeof cause, "%s is corrupt near column %d, row %d", tile->page->name,
             tile->rect.x << tile->level, tile->rect.y << tile->level);
    return scene_file_damaged(reader->path, cause, error);
}

static bool fetch_tile(void *context, int place, struct tile_coder *coder, struct error *error)
{
    const struct rect_read *request = context;
    const struct tile_read *fetch = &request->fetches[place];
    const struct tile *tile = &fetch->tile;
    uint16_t *samples = fetch->cached ? fetch->cached->codes : coder->codes;
    if (!(fetch->cached && fetch->cached->filled) &&
        !(tile_load(coder, tile, request->reader->file, fetch->extent, samples) &&
          codes_are_in_range(tile, samples)))
        return tile_damaged(request->reader, tile, error);
    if (fetch->cached)
        fetch->cached->filled = true;
    if (request->samples)
        rect_copy(request->samples, request->rect, samples, tile->rect,
                  (size_t)tile->page->loaded_bytes);
    return true;
}

static bool plan_fetches(struct scene_reader *reader, const struct stored_page *stored, int level,
                         const struct rect_read *request, struct error *error)
{
    bool directory_read = false;
    reader->cache.read++;
    for (int place = 0; place < tiles_touched(request->rect); place++) {
        struct tile_read *fetch = &request->fetches[place];
        fetch->tile = tile_touched(&stored->page, level, request->rect, place);
        if (stored->page.bank && request->samples)
            fetch->cached = tile_cache_find(&reader->cache, &fetch->tile);
        if (fetch->cached && fetch->cached->filled)
            continue;
        if (!directory_read && !TIFFSetSubDirectory(reader->tiff, stored->directories[level]))
            return scene_file_damaged(reader->path, DIRECTORIES_DAMAGED, error);
        directory_read = true;
        const uint32_t index = (uint32_t)fetch->tile.index;
        if (index < TIFFNumberOfTiles(reader->tiff))
            fetch->extent = (struct file_span){ TIFFGetStrileOffset(reader->tiff, index),
                                                TIFFGetStrileByteCount(reader->tiff, index) };
    }
    return true;
}

static bool read_page(struct scene_reader *reader, int page, int level, struct rect rect,
                      void *samples, struct error *error)
{
    const int count = tiles_touched(rect);
    g_autofree struct tile_read *fetches = allocate((size_t)count, sizeof *fetches, error);
    struct rect_read request = { reader, rect, samples, fetches };
    return fetches && plan_fetches(reader, &reader->pages[page], level, &request, error) &&
           tile_jobs_run(fetch_tile, &request, count, error);
}

static bool read_codes(struct scene *scene, const struct bank *bank, int plane, int level,
                       struct rect rect, uint16_t *codes, struct error *error)
{
    struct scene_reader *reader = scene->state;
    return read_page(reader, reader->first_page[scene_bank_place(scene, bank->name)] + plane, level,
                     rect, codes, error);
}

static bool read_heights(struct scene *scene, float *height_m, struct error *error)
{
    struct scene_reader *reader = scene->state;
    const int last = reader->page_count - 1;
    return read_page(reader, last, 0, page_rect(&reader->pages[last].page, 0), height_m, error);
}

static void close_reader(void *state)
{
    struct scene_reader *reader = state;
    if (reader->tiff)
        TIFFCleanup(reader->tiff);
    if (reader->file >= 0)
        close(reader->file);
    tile_cache_free(&reader->cache);
    annex_free(&reader->annex);
    free(reader->pages);
    free(reader);
}

static bool list_pages(struct scene *scene, const struct description *description,
                       uint64_t file_bytes, struct error *error)
{
    struct scene_reader *reader = scene->state;
    const int width = scene->facts.width, height = scene->facts.height;
    size_t count = description->exact_heights;
    for (int place = 0; place < description->bank_count; place++)
        count += (size_t)description->banks[place].planes;
    const size_t tiles = count * (size_t)tiles_touched((struct rect){ 0, 0, width, height });
    if (tiles * TILE_BYTES_LEAST > file_bytes)
        return scene_file_damaged(reader->path, "it claims more pixels than it can hold", error);
    reader->pages = allocate(count, sizeof *reader->pages, error);
    if (!reader->pages)
        return false;
    for (int place = 0; place < description->bank_count; place++) {
        const struct bank *given = &description->banks[place];
        struct bank *bank = scene_add_bank(scene, given->name, given->planes, given->coding, error);
        if (!bank)
            return scene_file_damaged(reader->path, "two of its banks share a name", error);
        *bank = *given;
        reader->first_page[place] = reader->page_count;
        for (int plane = 0; plane < bank->planes; plane++)
            reader->pages[reader->page_count++].page = page_of_plane(bank, plane, width, height);
    }
    if (description->exact_heights)
        reader->pages[reader->page_count++].page = page_of_heights(width, height);
    scene->levels = reader->pages[0].page.levels;
    return true;
}

static bool find_directories(struct scene_reader *reader)
{
    /* No mapping, which would crash if the file shrank, and offsets only on demand. */
    reader->tiff = tiff_open(reader->file, reader->path, "rmO");
    for (int place = 0; reader->tiff && place < reader->page_count; place++) {
        struct stored_page *stored = &reader->pages[place];
        if (place > 0 && !TIFFReadDirectory(reader->tiff))
            return false;
        stored->directories[0] = TIFFCurrentDirOffset(reader->tiff);
        uint16_t count = 0;
        const uint64_t *offsets = NULL;
        TIFFGetField(reader->tiff, TIFFTAG_SUBIFD, &count, &offsets);
        if (count != stored->page.levels - 1)
            return false;
        for (int level = 1; level <= count; level++)
            stored->directories[level] = offsets[level - 1];
    }
    return reader->tiff != NULL;
}

static struct description *read_description(const struct scene_reader *reader, uint64_t *file_bytes,
                                            struct error *error)
{
    if (reader->file < 0)
        return fail_null(error, "cannot open %s: %s.", reader->path, g_strerror(errno));
    g_autofree char *text = seal_read(reader->file, reader->path, file_bytes, error);
    if (!text)
        return NULL;
    struct description *description = description_parse(text, error);
    if (!description)
        scene_file_damaged(reader->path, error->message, error);
    return description;
}

static bool read_annex(struct scene *scene, const struct description *description,
                       struct error *error)
{
    struct scene_reader *reader = scene->state;
    if (!annex_read(reader->file, description, &reader->annex, error))
        return scene_file_damaged(reader->path, error->message, error);
    scene->facts.surround = reader->annex.surround;
    scene->facts.walls = reader->annex.walls;
    return true;
}

struct scene *scene_file_open(const char *path, struct error *error)
{
    static const struct scene_source SOURCES[] = {
        { .read = read_codes, .close = close_reader },
        { .read = read_codes, .heights = read_heights, .close = close_reader },
    };
    struct scene_reader *reader =
        ledger_add_input(path, error) ? allocate(1, sizeof *reader, error) : NULL;
    if (!reader)
        return NULL;
    snprintf(reader->path, sizeof reader->path, "%s", path);
    reader->file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    uint64_t file_bytes = 0;
    struct description *description = read_description(reader, &file_bytes, error);
    if (!description) {
        close_reader(reader);
        return NULL;
    }
    struct scene *scene =
        scene_new(&description->facts, &SOURCES[description->exact_heights], reader, error);
    const bool ok =
        scene && list_pages(scene, description, file_bytes, error) &&
        read_annex(scene, description, error) &&
        (find_directories(reader) || scene_file_damaged(path, DIRECTORIES_DAMAGED, error));
    description_free(description);
    if (ok)
        return scene;
    scene_release(scene);
    return NULL;
}

bool scene_file_verify(const char *path, const struct reporter *reporter, struct error *error)
{
    struct scene *scene = scene_file_open(path, error);
    if (!scene)
        return false;
    struct scene_reader *reader = scene->state;
    bool ok = true;
    for (int place = 0; ok && place < reader->page_count; place++) {
        const struct page *page = &reader->pages[place].page;
        for (int level = 0; ok && level < page->levels; level++)
            ok = read_page(reader, place, level, page_rect(page, level), NULL, error);
        report_progress(reporter, "verifying", (place + 1.0) / reader->page_count);
    }
    scene_release(scene);
    return ok;
}
