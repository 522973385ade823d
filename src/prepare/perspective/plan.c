#include "prepare/perspective/plan.h"

#include <stdlib.h>

#include "scene/block.h"

enum { CODES_KEPT = 1 << 27 };

/* Part of one level of a plane, in a list that starts with the one last used. */
struct plan_piece {
    struct plan_piece *next;
    const struct bank *bank;
    int plane, level;
    unsigned revision;
    struct rect rect;
    uint16_t codes[];
};

static void keep_pieces(struct perspective *perspective, size_t codes_most)
{
    size_t codes = 0;
    for (struct plan_piece **link = &perspective->pieces; *link;) {
        struct plan_piece *piece = *link;
        codes += area(piece->rect.width, piece->rect.height);
        if (codes <= codes_most && piece->revision == perspective->plan->revision) {
            link = &piece->next;
        } else {
            *link = piece->next;
            free(piece);
        }
    }
}

static struct plan_piece *take_piece(struct perspective *perspective, const struct bank *bank,
                                     int plane, int level)
{
    for (struct plan_piece **link = &perspective->pieces; *link; link = &(*link)->next) {
        struct plan_piece *piece = *link;
        if (piece->bank == bank && piece->plane == plane && piece->level == level) {
            *link = piece->next;
            return piece;
        }
    }
    return NULL;
}

static struct plan_piece *read_piece(struct scene *plan, const struct bank *bank, int plane,
                                     int level, struct rect rect, struct error *error)
{
    struct plan_piece *piece =
        allocate(1, sizeof *piece + area(rect.width, rect.height) * sizeof(uint16_t), error);
    if (!piece)
        return NULL;
    *piece = (struct plan_piece){ NULL, bank, plane, level, plan->revision, rect };
    if (scene_read(plan, bank, plane, level, rect, piece->codes, error))
        return piece;
    free(piece);
    return NULL;
}

/* A first view reads only what it sees. A camera that has moved will move again, so it gets all. */
static const struct plan_piece *piece_for(struct perspective *perspective, const struct bank *bank,
                                          int plane, int level, const struct hits *hits,
                                          struct error *error)
{
    const struct scene_facts *facts = &perspective->plan->facts;
    struct rect rect = drape_rect(hits, level, facts->width, facts->height);
    struct plan_piece *piece = take_piece(perspective, bank, plane, level);
    if (piece) {
        const struct rect held = rect_overlap(rect, piece->rect);
        if (held.width != rect.width || held.height != rect.height) {
            free(piece);
            piece = NULL;
            rect = (struct rect){ 0, 0, level_side(facts->width, level),
                                  level_side(facts->height, level) };
        }
    }
    if (!piece && !(piece = read_piece(perspective->plan, bank, plane, level, rect, error)))
        return NULL;
    piece->next = perspective->pieces;
    perspective->pieces = piece;
    return piece;
}

void perspective_trim(struct perspective *perspective)
{
    keep_pieces(perspective, CODES_KEPT);
}

bool perspective_drape(struct perspective *perspective, const struct bank *bank, int plane,
                       const struct hits *hits, struct drape *drape, struct error *error)
{
    const int levels = bank->coding.kind == CODING_CLASS ? min_int(hits->levels, 1) : hits->levels;
    for (int level = 0; level < levels; level++) {
        const struct plan_piece *piece = piece_for(perspective, bank, plane, level, hits, error);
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

void perspective_release(struct perspective *perspective)
{
    if (!perspective || atomic_fetch_sub(&perspective->holders, 1) > 1)
        return;
    keep_pieces(perspective, 0);
    pthread_mutex_destroy(&perspective->lock);
    relief_free(&perspective->relief);
    free(perspective->height_m);
    scene_release(perspective->plan);
    free(perspective);
}

void perspective_lock_plan(struct perspective *perspective)
{
    pthread_mutex_lock(&perspective->lock);
}

void perspective_unlock_plan(struct perspective *perspective)
{
    pthread_mutex_unlock(&perspective->lock);
}
