#include "prepare/perspective/plan.h"

#include <stdlib.h>

#include "scene/rect.h"

enum { CODES_KEPT = 1 << 27 };

/* A first view reads only what it sees. A camera that has moved will move again, so it gets all. */
static const struct kept_plane *piece_for(struct perspective *perspective, const struct bank *bank,
                                          int plane, int level, const struct hits *hits,
                                          struct error *error)
{
    const struct scene_facts *facts = &perspective->plan->facts;
    struct rect rect = drape_rect(hits, level, facts->width, facts->height);
    struct kept_plane *piece = plane_cache_take(&perspective->pieces, bank, plane, level);
    if (piece && (rect_is_empty(rect) || rect_contains(piece->rect, rect)))
        return plane_cache_put(&perspective->pieces, piece);
    if (piece)
        rect = (struct rect){ 0, 0, level_side(facts->width, level),
                              level_side(facts->height, level) };
    free(piece);
    piece = plane_cache_new(&perspective->pieces, bank, plane, level, rect, error);
    if (piece && scene_read(perspective->plan, bank, plane, level, rect, piece->codes, error))
        return plane_cache_put(&perspective->pieces, piece);
    free(piece);
    return NULL;
}

void perspective_trim(struct perspective *perspective)
{
    plane_cache_trim(&perspective->pieces, CODES_KEPT, 0);
}

bool perspective_drape(struct perspective *perspective, const struct bank *bank, int plane,
                       const struct hits *hits, struct drape *drape, struct error *error)
{
    const int levels = bank->coding.kind == CODING_CLASS ? min_int(hits->levels, 1) : hits->levels;
    for (int level = 0; level < levels; level++) {
        const struct kept_plane *piece = piece_for(perspective, bank, plane, level, hits, error);
        if (!piece)
            return false;
        drape->levels[level].rect = piece->rect;
        drape->levels[level].codes = piece->codes;
    }
    return true;
}

static bool load_relief(struct perspective *perspective, struct error *error)
{
    const struct scene_facts *facts = &perspective->plan->facts;
    if (facts->perspective)
        return fail(error, "the scene is in perspective already, so its camera cannot change. "
                           "Give the terrain or a plan scene.");
    perspective->height_m = allocate(area(facts->width, facts->height), sizeof(float), error);
    const struct terrain terrain = { facts->width, facts->height, perspective->height_m,
                                     .metric = &facts->metric };
    return perspective->height_m &&
           scene_read_heights(perspective->plan, perspective->height_m, error) &&
           relief_init(&perspective->relief, &terrain, error);
}

struct perspective *perspective_new(struct scene *plan, struct error *error)
{
    struct perspective *perspective = allocate(1, sizeof *perspective, error);
    if (!perspective)
        return NULL;
    perspective->plan = scene_hold(plan);
    atomic_init(&perspective->holders, 1);
    pthread_mutex_init(&perspective->lock, NULL);
    if (load_relief(perspective, error))
        return perspective;
    perspective_release(perspective);
    return NULL;
}

struct perspective *perspective_hold(struct perspective *perspective)
{
    if (perspective)
        atomic_fetch_add(&perspective->holders, 1);
    return perspective;
}

void perspective_release(struct perspective *perspective)
{
    if (!perspective || atomic_fetch_sub(&perspective->holders, 1) > 1)
        return;
    plane_cache_trim(&perspective->pieces, 0, 0);
    pthread_mutex_destroy(&perspective->lock);
    relief_free(&perspective->relief);
    free(perspective->height_m);
    scene_release(perspective->plan);
    free(perspective);
}
