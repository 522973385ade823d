#include "scene/levels.h"

#include <glib.h>

#include "scene/block.h"
#include "scene/plane_cache.h"

enum { STRIP_CELLS = 1 << 22, CELLS_KEPT = 1 << 28, PLANES_ALWAYS_KEPT = 4 };

static bool fill(struct scene *scene, const struct bank *bank, int plane, struct kept_plane *made,
                 struct error *error)
{
    const int level = made->level - 1;
    const int width = level_side(scene->facts.width, level);
    const int height = level_side(scene->facts.height, level);
    const int rows = min_int(height, 2 * max_int(1, STRIP_CELLS / 2 / width));
    const struct bank *ground = NULL;
    if (!scene_ground(scene, &ground, error))
        return false;
    g_autofree uint16_t *fine = allocate(area(width, rows) * (ground ? 2 : 1), sizeof *fine, error);
    if (!fine)
        return false;
    uint16_t *mask = ground ? fine + area(width, rows) : NULL;
    bool ok = true;
    for (int y = 0; ok && y < height; y += rows) {
        const struct rect strip = { 0, y, width, min_int(rows, height - y) };
        ok = scene_read(scene, bank, plane, level, strip, fine, error) &&
             (!ground || scene_read(scene, ground, 0, level, strip, mask, error));
        if (ok)
            block_halve(bank->coding.kind, fine, mask, width, strip.height,
                        made->codes + cell_index(0, y / 2, made->rect.width));
    }
    return ok;
}

bool levels_read(struct scene *scene, const struct bank *bank, int plane, int level,
                 struct rect rect, uint16_t *codes, struct error *error)
{
    g_autofree struct kept_plane *kept = plane_cache_take(&scene->reduced, bank, plane, level);
    if (!kept) {
        const struct rect whole = { 0, 0, level_side(scene->facts.width, level),
                                    level_side(scene->facts.height, level) };
        kept = plane_cache_new(&scene->reduced, bank, plane, level, whole, error);
        if (!kept || !fill(scene, bank, plane, kept, error))
            return false;
    }
    block_copy(codes, rect, kept->codes, kept->rect);
    plane_cache_put(&scene->reduced, g_steal_pointer(&kept));
    plane_cache_trim(&scene->reduced, CELLS_KEPT, PLANES_ALWAYS_KEPT);
    return true;
}
