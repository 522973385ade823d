/* Each tier is cast as a view of its own, and each pixel takes its banks from the nearest. */
#include "prepare/perspective/scenery.h"

#include <glib.h>
#include <stdlib.h>

#include "base/suggest.h"
#include "prepare/perspective/far_plan.h"
#include "prepare/perspective/plan.h"
#include "prepare/perspective/town.h"
#include "scene/rect.h"
#include "terrain/horizon/far.h"

enum { THREADED_PIXELS = 1 << 14 };

/* Where a coarse tier would bury the camera, it is seen from this far above its own ground. */
#define CLEARANCE_M 1.0

struct scenery {
    const struct scene_facts *facts;
    int tier_count;
    struct perspective *tiers[TIERS_MOST];
    struct scene *town;         /* NULL without buildings */
    struct perspective *ground; /* the plan's, or the town's */
};

bool plan_has_scenery(const struct scene *plan)
{
    return plan->facts.surround || plan->facts.walls;
}

struct scenery *scenery_new(struct scene *plan, struct perspective *perspective,
                            struct error *error)
{
    struct scenery *scenery = allocate(1, sizeof *scenery, error);
    if (!scenery)
        return NULL;
    scenery->facts = &plan->facts;
    if (!plan->facts.walls)
        scenery->ground = perspective_hold(perspective);
    else if ((scenery->town = town_new(plan, error)))
        scenery->ground = perspective_new(scenery->town, error);
    bool ok = scenery->ground != NULL;
    for (int i = 0; ok && plan->facts.surround && i < plan->facts.surround->count; i++) {
        struct scene *far = far_plan_new(plan, i, error);
        ok = far && (scenery->tiers[scenery->tier_count++] = perspective_new(far, error));
        scene_release(far);
    }
    if (!ok)
        g_clear_pointer(&scenery, scenery_free);
    return scenery;
}

void scenery_free(struct scenery *scenery)
{
    if (!scenery)
        return;
    for (int i = 0; i < scenery->tier_count; i++)
        perspective_release(scenery->tiers[i]);
    perspective_release(scenery->ground);
    scene_release(scenery->town);
    free(scenery);
}

struct layered_view {
    int count;
    struct scene *layers[1 + TIERS_MOST]; /* the plan's view comes first */
    bool shows[1 + TIERS_MOST];
    uint8_t *layer_at;
    float *depth_m;     /* infinite on the sky */
    struct scene *town; /* both NULL without buildings */
    struct prism_hit *prisms;
    struct coding depth_coding;
};

static void close_layers(void *state)
{
    struct layered_view *view = state;
    for (int i = 0; i < view->count; i++)
        scene_release(view->layers[i]);
    free(view->layer_at);
    free(view->depth_m);
    free(view->prisms);
    scene_release(view->town);
    free(view);
}

/* For free(): the physical value of each code. */
static float *values_of_codes(const struct coding *coding, struct error *error)
{
    float *values = allocate(UINT16_MAX + 1, sizeof *values, error);
    for (int code = 0; values && code <= coding->top; code++)
        values[code] = (float)coding_decode(coding, (uint16_t)code);
    return values;
}

static bool merge_layer(struct layered_view *view, int layer, struct error *error)
{
    struct scene *scene = view->layers[layer];
    const struct rect all = { 0, 0, scene->facts.width, scene->facts.height };
    const size_t pixels = rect_cells(all);
    const struct bank *depth = scene_bank(scene, "depth", error);
    const struct bank *ground = depth ? scene_bank(scene, "ground", error) : NULL;
    g_autofree float *metres = ground ? values_of_codes(&depth->coding, error) : NULL;
    g_autofree uint16_t *codes = metres ? allocate(2 * pixels, sizeof *codes, error) : NULL;
    if (!codes || !scene_read(scene, depth, 0, 0, all, codes, error) ||
        !scene_read(scene, ground, 0, 0, all, codes + pixels, error))
        return false;
    int shows = 0;
#pragma omp parallel for reduction(| : shows)
    for (size_t i = 0; i < pixels; i++) {
        const float depth_m = codes[pixels + i] ? metres[codes[i]] : INFINITY;
        if (layer == 0 || depth_m < view->depth_m[i]) {
            view->depth_m[i] = depth_m;
            view->layer_at[i] = (uint8_t)layer;
            shows = 1;
        }
    }
    view->shows[layer] = shows;
    if (layer == 0)
        view->depth_coding = depth->coding;
    if (shows) {
        view->depth_coding.low = fmin(view->depth_coding.low, depth->coding.low);
        view->depth_coding.high = fmax(view->depth_coding.high, depth->coding.high);
    }
    return true;
}

static bool add_buildings(struct layered_view *view, const struct scenery *scenery,
                          struct error *error)
{
    const struct scene_facts *facts = &view->layers[0]->facts;
    const size_t pixels = area(facts->width, facts->height);
    view->town = scene_hold(scenery->town);
    view->prisms = allocate(pixels, sizeof *view->prisms, error);
    if (!view->prisms ||
        !prisms_cast(scenery->facts, &facts->camera, view->depth_m, view->prisms, error))
        return false;
    struct coding *coding = &view->depth_coding;
    for (size_t i = 0; i < pixels; i++) {
        const double depth_m = view->prisms[i].depth_m;
        coding->low = depth_m > 0 && depth_m < coding->low ? depth_m : coding->low;
        coding->high = depth_m > coding->high ? depth_m : coding->high;
    }
    return true;
}

static bool describe_layers(struct scene *scene, struct bank *bank, struct error *error)
{
    const struct layered_view *view = scene->state;
    if (names_match(bank->name, "depth")) {
        const bool ok = scene_describe_like(view->layers[0], bank, error);
        bank->coding = view->depth_coding;
        return ok;
    }
    /* A tier's bank is the plan's, with room for what the tiers add. */
    if (!scene_describe_like(view->layers[view->count > 1], bank, error))
        return false;
    if (view->town && town_widens(bank))
        bank->used[0] = bank->used[1] = (struct code_range){ 0, bank->coding.top };
    return true;
}

/* Heights and depths are coded over each layer's own range. */
static bool read_layer(struct scene *layer, const struct bank *bank, int plane, struct rect rect,
                       uint16_t *codes, struct error *error)
{
    const struct bank *own = scene_bank(layer, bank->name, error);
    if (!own)
        return false;
    const bool alike = own->coding.low == bank->coding.low && own->coding.high == bank->coding.high;
    if (!scene_read(layer, alike ? bank : own, plane, 0, rect, codes, error))
        return false;
    /* Both codings are linear, or both logarithmic, so one line takes code to code. */
    const double first = coding_encode(&bank->coding, own->coding.low);
    const double slope =
        (coding_encode(&bank->coding, own->coding.high) - first) / max_int(own->coding.top, 1);
    for (size_t i = 0; !alike && i < rect_cells(rect); i++)
        codes[i] = (uint16_t)(first + slope * codes[i] + 0.5);
    return true;
}

static bool read_layers(struct scene *scene, const struct bank *bank, int plane, int level,
                        struct rect rect, uint16_t *codes, struct error *error)
{
    (void)level;
    const struct layered_view *view = scene->state;
    const bool depth = names_match(bank->name, "depth");
    g_autofree uint16_t *other = allocate(rect_cells(rect), sizeof *other, error);
    if (!other || !read_layer(view->layers[0], bank, plane, rect, codes, error))
        return false;
    for (int layer = 1; layer < view->count; layer++) {
        if (!view->shows[layer])
            continue;
        if (!read_layer(view->layers[layer], bank, plane, rect, other, error))
            return false;
#pragma omp parallel for if (rect_cells(rect) > THREADED_PIXELS)
        for (int y = 0; y < rect.height; y++) {
            const uint8_t *layers =
                view->layer_at + cell_index(rect.x, rect.y + y, scene->facts.width);
            const size_t row = cell_index(0, y, rect.width);
            for (size_t x = 0; x < (size_t)rect.width; x++)
                codes[row + x] = layers[x] == layer ? other[row + x] : codes[row + x];
        }
    }
#pragma omp parallel for if (rect_cells(rect) > THREADED_PIXELS)
    for (int y = 0; y < rect.height; y++) {
        const size_t first = cell_index(rect.x, rect.y + y, scene->facts.width);
        uint16_t *row = codes + cell_index(0, y, rect.width);
        for (int x = 0; depth && x < rect.width; x++)
            row[x] = isinf(view->depth_m[first + (size_t)x]) ? bank->coding.top : row[x];
    }
    return !view->town ||
           town_paint(view->town, &scene->facts, view->prisms, bank, plane, rect, codes, error);
}

static struct camera camera_over_tier(const struct scene_facts *plan, int tier,
                                      struct camera camera)
{
    const struct tier *own = &plan->surround->tiers[tier];
    cells_carry(plan->transform, own->transform, &camera.column, &camera.row);
    return camera;
}

static bool add_tier(struct layered_view *view, const struct scenery *scenery, int tier,
                     const atomic_bool *cancel, struct error *error)
{
    struct camera camera = camera_over_tier(scenery->facts, tier, view->layers[0]->facts.camera);
    camera.altitude_m =
        fmax(camera.altitude_m,
             relief_height_m(&scenery->tiers[tier]->relief, camera.column - 0.5, camera.row - 0.5) +
                 CLEARANCE_M);
    view->layers[view->count++] = perspective_view(scenery->tiers[tier], &camera, cancel, error);
    return view->layers[tier + 1] && merge_layer(view, tier + 1, error);
}

struct scene *scenery_view(const struct scenery *scenery, const struct camera *camera,
                           const atomic_bool *cancel, struct error *error)
{
    static const struct scene_source SOURCE = { .read = read_layers,
                                                .describe = describe_layers,
                                                .close = close_layers };
    struct scene *near = perspective_view(scenery->ground, camera, cancel, error);
    struct layered_view *view = near ? allocate(1, sizeof *view, error) : NULL;
    if (!view) {
        scene_release(near);
        return NULL;
    }
    const size_t pixels = area(near->facts.width, near->facts.height);
    view->layers[view->count++] = near;
    bool ok = (view->layer_at = allocate(pixels, sizeof *view->layer_at, error)) &&
              (view->depth_m = allocate(pixels, sizeof *view->depth_m, error)) &&
              merge_layer(view, 0, error);
    for (int i = 0; ok && i < scenery->tier_count; i++)
        ok = add_tier(view, scenery, i, cancel, error);
    if (!ok || (scenery->town && !add_buildings(view, scenery, error))) {
        close_layers(view);
        return NULL;
    }
    struct scene *scene = scene_new(&near->facts, &SOURCE, view, error);
    if (scene && !scene_add_banks_of(scene, near, error))
        g_clear_pointer(&scene, scene_release);
    return scene;
}
