#include "scene/plane_cache.h"

#include <stdlib.h>

#include "scene/rect.h"

static struct kept_plane *take_out(struct kept_plane **link)
{
    struct kept_plane *kept = *link;
    if (kept)
        *link = kept->next;
    return kept;
}

struct kept_plane *plane_cache_take(struct kept_plane **cache, const struct bank *bank, int plane,
                                    int level)
{
    const uint64_t key = bank_plane_key(bank, plane);
    while (*cache && ((*cache)->key != key || (*cache)->level != level))
        cache = &(*cache)->next;
    return take_out(cache);
}

struct kept_plane *plane_cache_put(struct kept_plane **cache, struct kept_plane *kept)
{
    kept->next = *cache;
    return *cache = kept;
}

struct kept_plane *plane_cache_new(struct kept_plane **cache, const struct bank *bank, int plane,
                                   int level, struct rect rect, struct error *error)
{
    const uint64_t key = bank_plane_key(bank, plane);
    while (bank->read_once && *cache)
        if ((*cache)->read_once && (*cache)->key != key)
            free(take_out(cache));
        else
            cache = &(*cache)->next;
    struct kept_plane *made =
        allocate_aligned(sizeof *made + rect_cells(rect) * sizeof(uint16_t), error);
    if (made)
        *made = (struct kept_plane){ NULL, key, level, bank->read_once, rect };
    return made;
}

void plane_cache_trim(struct kept_plane **cache, size_t codes_most, int planes_least)
{
    size_t codes = 0;
    for (int planes = 1; *cache; planes++) {
        codes += rect_cells((*cache)->rect);
        if (planes > planes_least && codes >= codes_most)
            free(take_out(cache));
        else
            cache = &(*cache)->next;
    }
}
