#include "scene/file/page.h"

#include <stdio.h>

#include "scene/block.h"

_Static_assert(SCENE_TILE << (PAGE_LEVELS_MOST - 1) >= SCENE_SIDE_MOST, "too few levels");

struct page page_of_plane(const struct bank *bank, int plane, int width, int height)
{
    struct page page = { .bank = bank,
                         .plane = plane,
                         .width = width,
                         .height = height,
                         .levels = 1,
                         .stored_bytes = bank->coding.top <= UINT8_MAX ? 1 : 2,
                         .loaded_bytes = sizeof(uint16_t) };
    while (level_side(max_int(width, height), page.levels - 1) > SCENE_TILE)
        page.levels++;
    snprintf(page.name, sizeof page.name, "%s[%d]", bank->name, plane);
    return page;
}

struct page page_of_heights(int width, int height)
{
    return (
        struct page){ "exact heights", NULL, 0, width, height, 1, sizeof(float), sizeof(float) };
}

struct rect page_rect(const struct page *page, int level)
{
    return (struct rect){ 0, 0, level_side(page->width, level), level_side(page->height, level) };
}

static int tiles_along(int start, int length)
{
    return length > 0 ? (start + length - 1) / SCENE_TILE - start / SCENE_TILE + 1 : 0;
}

int tiles_touched(struct rect rect)
{
    return tiles_along(rect.x, rect.width) * tiles_along(rect.y, rect.height);
}

struct tile tile_touched(const struct page *page, int level, struct rect rect, int place)
{
    const struct rect whole = page_rect(page, level);
    const int across = max_int(1, tiles_along(rect.x, rect.width));
    const int column = rect.x / SCENE_TILE + place % across;
    const int row = rect.y / SCENE_TILE + place / across;
    const struct rect square = { column * SCENE_TILE, row * SCENE_TILE, SCENE_TILE, SCENE_TILE };
    return (struct tile){ page, level, row * tiles_along(0, whole.width) + column,
                          rect_overlap(square, whole) };
}

bool scene_size_is_allowed(double width, double height, struct error *error)
{
    if (fmin(width, height) >= 1 && fmax(width, height) <= SCENE_SIDE_MOST &&
        width * height <= (double)SCENE_CELLS_MOST)
        return true;
    return fail(error,
                "%.0f x %.0f pixels is past a scene file's limit of %d a side and %zu in all. "
                "Split the work with --extent.",
                width, height, SCENE_SIDE_MOST, SCENE_CELLS_MOST);
}

static double page_most_bytes(const struct page *page)
{
    double bytes = 0;
    for (int level = 0; level < page->levels; level++) {
        const struct rect rect = page_rect(page, level);
        bytes += (double)area(rect.width, rect.height) * page->stored_bytes;
    }
    return bytes;
}

double scene_file_most_bytes(int width, int height, const struct bank *banks, int bank_count,
                             bool exact_heights)
{
    const struct page heights = page_of_heights(width, height);
    double bytes = exact_heights ? page_most_bytes(&heights) : 0;
    for (int place = 0; place < bank_count; place++) {
        const struct page page = page_of_plane(&banks[place], 0, width, height);
        bytes += banks[place].planes * page_most_bytes(&page);
    }
    return bytes;
}
