#include "prepare/sight/banks.h"

#include <stdlib.h>
#include <string.h>

#include "prepare/plan/plan.h"
#include "scene/rect.h"
#include "terrain/sight/sweep.h"

enum { CELLS_MOST = 600000000, RELIEF_MOST_M = 12000 };

/* The scene's first banks are `planes`, and the next is `ground`, which the first plane tells. */
struct sight_layer {
    struct scene *plan;
    struct rect rect;
    int count;
    uint16_t *planes[2];
};

static bool load_ground(struct scene *plan, struct rect rect, struct sight_ground *ground,
                        struct error *error)
{
    if (ground->height_m && rect_contains(ground->rect, rect))
        return true;
    const bool in_part = scene_is_plan_in_the_making(plan);
    free(ground->height_m);
    *ground = (struct sight_ground){ in_part ? rect : picture_rect(&plan->facts), NULL };
    if (rect_cells(ground->rect) > CELLS_MOST)
        return fail(error,
                    "the view covers over %d million cells. Pass %s, or a coarser --resolution.",
                    CELLS_MOST / 1000000, in_part ? "--radius" : "--extent");
    float *height_m = allocate_aligned(rect_cells(ground->rect) * sizeof *height_m, error);
    if (height_m && (in_part ? plan_read_heights(plan, rect, height_m, error)
                             : scene_read_heights(plan, height_m, error)))
        ground->height_m = height_m;
    else
        free(height_m);
    return ground->height_m != NULL;
}

bool sight_stand(struct scene *plan, const struct lookout *lookout, struct sight_ground *ground,
                 struct sight *sight, struct error *error)
{
    const struct scene_facts *facts = &plan->facts;
    if (facts->perspective)
        return fail(error, "a viewshed needs a terrain or a plan scene, not a perspective view.");
    sight_begin(sight, lookout, &facts->metric, facts->width, facts->height);
    if (!load_ground(plan, sight->rect, ground, error))
        return false;
    sight->eye_m = sight_ground_at(ground, sight->x, sight->y) + lookout->above_m;
    return !isnan(sight->eye_m) ||
           fail(error,
                "the terrain has no height under the observer. Choose a place outside the void.");
}

static bool read_bank(struct scene *scene, const struct bank *bank, int plane, int level,
                      struct rect rect, uint16_t *codes, struct error *error)
{
    const struct sight_layer *overlay = scene->state;
    const int place = scene_bank_place(scene, bank->name);
    const bool is_ground = strcmp(bank->name, "ground") == 0;
    if ((place < 0 || place >= overlay->count) && !is_ground)
        return scene_read(overlay->plan, bank, plane, level, rect, codes, error);
    if (!rect_contains(overlay->rect, rect))
        memset(codes, 0xff, rect_cells(rect) * sizeof *codes);
    rect_copy(codes, rect, overlay->planes[is_ground ? 0 : place], overlay->rect, sizeof *codes);
    for (size_t i = 0; is_ground && i < rect_cells(rect); i++)
        codes[i] = codes[i] != NEEDED_UNKNOWN;
    for (size_t i = 0; overlay->count == 1 && !is_ground && i < rect_cells(rect); i++)
        codes[i] = codes[i] == NEEDED_UNKNOWN ? 0 : codes[i];
    return true;
}

static bool describe_bank(struct scene *scene, struct bank *bank, struct error *error)
{
    return scene_describe_like(((const struct sight_layer *)scene->state)->plan, bank, error);
}

static void close_overlay(void *state)
{
    struct sight_layer *overlay = state;
    scene_release(overlay->plan);
    free(overlay->planes[0]);
    free(overlay->planes[1]);
    free(overlay);
}

static struct scene *overlay_new(struct scene *plan, struct rect rect, int count,
                                 struct error *error)
{
    static const struct scene_source SOURCE = { read_bank, describe_bank, NULL, close_overlay };
    struct sight_layer *overlay = allocate(1, sizeof *overlay, error);
    if (!overlay)
        return NULL;
    *overlay = (struct sight_layer){ scene_hold(plan), rect, .count = count };
    for (int i = 0; i < count; i++)
        if (!(overlay->planes[i] = allocate_aligned(rect_cells(rect) * sizeof(uint16_t), error))) {
            close_overlay(overlay);
            return NULL;
        }
    return scene_new(&plan->facts, &SOURCE, overlay, error);
}

static bool is_all_known(const struct sight_layer *overlay)
{
    const size_t cells = rect_cells(overlay->rect);
    uint16_t most = 0;
#pragma omp simd reduction(max : most)
    for (size_t i = 0; i < cells; i++)
        most = overlay->planes[0][i] > most ? overlay->planes[0][i] : most;
    return most != NEEDED_UNKNOWN &&
           rects_equal(overlay->rect, picture_rect(&overlay->plan->facts));
}

/* Gives up the scene on failure. */
static struct scene *overlay_finish(struct scene *scene, bool ok, struct error *error)
{
    const struct sight_layer *overlay = scene->state;
    if (ok &&
        (is_all_known(overlay) ||
         scene_add_bank(scene, "ground", 1, (struct coding){ CODING_CLASS, 1, 0, 1 }, error)) &&
        scene_add_banks_of(scene, overlay->plan, error))
        return scene;
    scene_release(scene);
    return NULL;
}

static double farthest_m(const struct sight *sight)
{
    const struct rect rect = sight->rect;
    double level_m = 0;
    for (int corner = 0; corner < 4; corner++)
        level_m = fmax(level_m, sight_distance_m(sight, rect.x + (corner & 1) * rect.width,
                                                 rect.y + (corner >> 1) * rect.height));
    return hypot(level_m, fabs(sight->eye_m) + RELIEF_MOST_M);
}

struct scene *sight_scene_new(struct scene *plan, const struct lookout *lookout,
                              struct sight_ground *ground, struct error *error)
{
    struct sight sight;
    struct scene *scene = sight_stand(plan, lookout, ground, &sight, error)
                              ? overlay_new(plan, sight.rect, 2, error)
                              : NULL;
    if (!scene)
        return NULL;
    const struct sight_layer *overlay = scene->state;
    const struct sight_planes planes = { overlay->planes[0], overlay->planes[1],
                                         farthest_m(&sight) };
    const struct coding depth = { CODING_LINEAR, UINT16_MAX, 0, planes.farthest_m };
    return overlay_finish(scene,
                          sight_sweep(&sight, ground, &planes, error) &&
                              scene_add_bank(scene, "needed", 1, CODING_OF_NEEDED, error) &&
                              scene_add_bank(scene, "depth", 1, depth, error),
                          error);
}

struct scene *sight_tally_new(struct scene *plan, const float *counts, struct error *error)
{
    struct scene *scene = overlay_new(plan, picture_rect(&plan->facts), 1, error);
    if (!scene)
        return NULL;
    const struct sight_layer *overlay = scene->state;
    float most = 1;
    for (size_t i = 0; i < rect_cells(overlay->rect); i++)
        most = max_float(most, counts[i]);
    const struct coding coding = { CODING_LINEAR, NEEDED_UNKNOWN - 1, 0, most };
    for (size_t i = 0; i < rect_cells(overlay->rect); i++)
        overlay->planes[0][i] =
            isnan(counts[i]) ? NEEDED_UNKNOWN : coding_encode(&coding, counts[i]);
    return overlay_finish(scene, scene_add_bank(scene, "seen_by", 1, coding, error), error);
}
