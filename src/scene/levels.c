#include "scene/levels.h"

#include <stdlib.h>

#include "scene/block.h"

enum { STRIP_CELLS = 1 << 22, CELLS_KEPT = 1 << 28, PLANES_ALWAYS_KEPT = 4 };

/* One whole reduced plane, in a list that starts with the one last used. */
struct scene_cache {
    struct scene_cache *next;
    const struct bank *bank;
    int plane, level;
    unsigned revision;
    struct rect rect;
    uint16_t codes[];
};

static void drop(struct scene_cache **link)
{
    struct scene_cache *dropped = *link;
    *link = dropped->next;
    free(dropped);
}

void levels_forget(struct scene *scene, const struct bank *bank)
{
    for (struct scene_cache **link = &scene->cache; *link;) {
        if (!bank || (*link)->bank == bank) {
            drop(link);
        } else {
            (*link)->revision = scene->revision;
            link = &(*link)->next;
        }
    }
}

void levels_drop_stale(struct scene *scene)
{
    if (scene->cache && scene->cache->revision != scene->revision)
        levels_forget(scene, NULL);
}

static void trim(struct scene *scene)
{
    size_t cells = 0;
    int planes = 0;
    for (struct scene_cache **link = &scene->cache; *link;) {
        cells += area((*link)->rect.width, (*link)->rect.height);
        if (++planes > PLANES_ALWAYS_KEPT && cells > CELLS_KEPT)
            drop(link);
        else
            link = &(*link)->next;
    }
}

static bool fill(struct scene *scene, struct scene_cache *made, struct error *error)
{
    const int level = made->level - 1;
    const int width = level_side(scene->facts.width, level);
    const int height = level_side(scene->facts.height, level);
    const int rows = min_int(height, 2 * max_int(1, STRIP_CELLS / 2 / width));
    const struct bank *ground = NULL;
    if (!scene_ground(scene, &ground, error))
        return false;
    uint16_t *fine = allocate(area(width, rows) * (ground ? 2 : 1), sizeof *fine, error);
    if (!fine)
        return false;
    uint16_t *mask = ground ? fine + area(width, rows) : NULL;
    bool ok = true;
    for (int y = 0; ok && y < height; y += rows) {
        const struct rect strip = { 0, y, width, min_int(rows, height - y) };
        ok = scene_read(scene, made->bank, made->plane, level, strip, fine, error) &&
             (!ground || scene_read(scene, ground, 0, level, strip, mask, error));
        if (ok)
            block_halve(made->bank->coding.kind, fine, mask, width, strip.height,
                        made->codes + cell_index(0, y / 2, made->rect.width));
    }
    free(fine);
    return ok;
}

static struct scene_cache *make(struct scene *scene, const struct bank *bank, int plane, int level,
                                struct error *error)
{
    const struct rect rect = { 0, 0, level_side(scene->facts.width, level),
                               level_side(scene->facts.height, level) };
    struct scene_cache *made =
        allocate(1, sizeof *made + area(rect.width, rect.height) * sizeof(uint16_t), error);
    if (!made)
        return NULL;
    *made = (struct scene_cache){ NULL, bank, plane, level, scene->revision, rect };
    if (fill(scene, made, error))
        return made;
    free(made);
    return NULL;
}

static struct scene_cache *take_out(struct scene *scene, const struct bank *bank, int plane,
                                    int level)
{
    for (struct scene_cache **link = &scene->cache; *link; link = &(*link)->next) {
        struct scene_cache *entry = *link;
        if (entry->bank == bank && entry->plane == plane && entry->level == level) {
            *link = entry->next;
            return entry;
        }
    }
    return NULL;
}

bool levels_read(struct scene *scene, const struct bank *bank, int plane, int level,
                 struct rect rect, uint16_t *codes, struct error *error)
{
    levels_drop_stale(scene);
    struct scene_cache *entry = take_out(scene, bank, plane, level);
    if (!entry)
        entry = make(scene, bank, plane, level, error);
    if (!entry)
        return false;
    block_copy(codes, rect, entry->codes, entry->rect);
    entry->next = scene->cache;
    scene->cache = entry;
    trim(scene);
    return true;
}
