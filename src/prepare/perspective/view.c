/* The scene that one camera sees. Its banks are made from the hits, a row at a time, when read. */
#include <glib.h>
#include <stdlib.h>

#include "base/suggest.h"
#include "prepare/perspective/camera.h"
#include "prepare/perspective/plan.h"

enum { RUN_PIXELS = 512, THREADED_PIXELS = 1 << 14 };

/* Mirrored directions can point below the horizon: this radius holds them to 22 degrees under. */
#define MIRROR_RADIUS 1.5

/* The view's own banks come first, in this order. The rest are draped from the plan. */
enum role { DEPTH, GROUND, VIEW_EAST, VIEW_NORTH, VIEW_UP, EMERGENCE, MIRROR, DRAPED };

static const char *const OWN_NAMES[DRAPED] = { "depth",   "ground",    "view_east", "view_north",
                                               "view_up", "emergence", "mirror" };

struct perspective_source {
    struct perspective *perspective;
    struct hits hits;
};

/* What one read needs. */
struct bank_read {
    const struct hits *hits;
    const struct bank *bank;
    enum role role;
    int plane;
    const struct bank *source; /* in the plan, or NULL */
    struct drape drapes[2];
};

static enum role role_of(const char *name)
{
    enum role role = DEPTH;
    while (role < DRAPED && !names_match(name, OWN_NAMES[role]))
        role++;
    return role;
}

static void depth_run(const struct bank_read *reading, size_t first, int count, uint16_t *codes)
{
    const struct coding *coding = &reading->bank->coding;
    const float *depth_m = reading->hits->depth_m + first, per_m = (float)(1 / coding->low);
    const float scale = (float)(coding->top / log2(coding->high / coding->low));
    for (int i = 0; i < count; i++)
        codes[i] = (uint16_t)(depth_m[i] > 0
                                  ? clamp(log2f(depth_m[i] * per_m) * scale + 0.5F, 0, coding->top)
                                  : coding->top);
}

static void view_run(const struct bank_read *reading, int x, int y, int count, uint16_t *codes)
{
    const struct vector axis = { reading->role == VIEW_EAST, reading->role == VIEW_NORTH,
                                 reading->role == VIEW_UP };
    float values[RUN_PIXELS];
    lens_components(&reading->hits->lens, axis, x, y, count, values);
    coding_encode_all(&reading->bank->coding, values, codes, (size_t)count);
}

static double mirror_component(struct vector way, struct vector normal, int plane)
{
    const double twice = 2 * dot(way, normal);
    double pair[2];
    direction_to_pair((struct vector){ way.east - twice * normal.east,
                                       way.north - twice * normal.north,
                                       way.up - twice * normal.up },
                      pair);
    const double radius = sqrt(pair[0] * pair[0] + pair[1] * pair[1]);
    return radius > MIRROR_RADIUS ? pair[plane] * MIRROR_RADIUS / radius : pair[plane];
}

static void facing_run(const struct bank_read *reading, int x, int y, int count, uint16_t *codes)
{
    const struct lens *lens = &reading->hits->lens;
    float pairs[2][RUN_PIXELS], values[RUN_PIXELS];
    for (int plane = 0; plane < 2; plane++) {
        drape_blend(&reading->drapes[plane], reading->hits->at + cell_index(x, y, lens->width),
                    count, codes);
        coding_decode_all(&reading->source->coding, codes, pairs[plane], (size_t)count);
    }
    for (int i = 0; i < count; i++) {
        const struct vector normal = direction_from_pair(pairs[0][i], pairs[1][i]);
        const struct vector way = lens_direction(lens, x + i + 0.5, y + 0.5);
        values[i] =
            (float)(reading->role == EMERGENCE ? -dot(way, normal)
                                               : mirror_component(way, normal, reading->plane));
    }
    coding_encode_all(&reading->bank->coding, values, codes, (size_t)count);
}

static void read_run(const struct bank_read *reading, int x, int y, int count, uint16_t *codes)
{
    const size_t first = cell_index(x, y, reading->hits->lens.width);
    if (reading->role == DEPTH)
        depth_run(reading, first, count, codes);
    else if (reading->role == EMERGENCE || reading->role == MIRROR)
        facing_run(reading, x, y, count, codes);
    else if (reading->source && reading->source->coding.kind == CODING_CLASS)
        drape_pick(&reading->drapes[0], reading->hits->at + first, count, codes);
    else if (reading->source)
        drape_blend(&reading->drapes[0], reading->hits->at + first, count, codes);
    else if (reading->role == GROUND)
        for (int i = 0; i < count; i++)
            codes[i] = reading->hits->depth_m[first + (size_t)i] > 0;
    else
        view_run(reading, x, y, count, codes);
}

static bool drape_plane(struct perspective_source *view, struct bank_read *reading, int plane,
                        struct drape *drape, struct error *error)
{
    const struct bank *source = reading->source;
    const struct code_range bulk =
        source->bulk[source->coding.kind == CODING_DIRECTION ? plane : 0];
    drape->sky_code = source->coding.kind == CODING_CLASS ? source->used[0].low
                                                          : (uint16_t)((bulk.low + bulk.high) / 2);
    return perspective_drape(view->perspective, source, plane, &view->hits, drape, error);
}

static bool find_drapes(struct perspective_source *view, struct bank_read *reading,
                        struct error *error)
{
    struct scene *plan = view->perspective->plan;
    perspective_trim(view->perspective);
    switch (reading->role) {
    case GROUND:
        return scene_ground(plan, &reading->source, error) &&
               (!reading->source || drape_plane(view, reading, 0, reading->drapes, error));
    case EMERGENCE:
    case MIRROR:
        return (reading->source = scene_bank(plan, "normal", error)) &&
               drape_plane(view, reading, 0, &reading->drapes[0], error) &&
               drape_plane(view, reading, 1, &reading->drapes[1], error);
    case DRAPED:
        reading->source = reading->bank;
        return drape_plane(view, reading, reading->plane, reading->drapes, error);
    default:
        return true;
    }
}

static bool read_view(struct scene *scene, const struct bank *bank, int plane, int level,
                      struct rect rect, uint16_t *codes, struct error *error)
{
    (void)level;
    struct perspective_source *view = scene->state;
    struct bank_read reading = { &view->hits, bank, role_of(bank->name), .plane = plane };
    pthread_mutex_lock(&view->perspective->lock);
    const bool found = find_drapes(view, &reading, error);
    if (found) {
#pragma omp parallel for schedule(dynamic, 8) if (area(rect.width, rect.height) > THREADED_PIXELS)
        for (int y = 0; y < rect.height; y++)
            for (int x = 0; x < rect.width; x += RUN_PIXELS)
                read_run(&reading, rect.x + x, rect.y + y, min_int(RUN_PIXELS, rect.width - x),
                         codes + cell_index(x, y, rect.width));
    }
    pthread_mutex_unlock(&view->perspective->lock);
    return found;
}

static bool describe_draped(struct scene *scene, struct bank *bank, struct error *error)
{
    const struct perspective_source *view = scene->state;
    return scene_describe_like(view->perspective->plan, bank, error);
}

static void close_view(void *state)
{
    struct perspective_source *view = state;
    hits_free(&view->hits);
    perspective_release(view->perspective);
    free(view);
}

static struct coding own_coding(const struct hits *hits, enum role role)
{
    struct vector least, most;
    switch (role) {
    case DEPTH:
        return (struct coding){ CODING_LOG, UINT16_MAX,
                                fmin(hits->nearest_m, hits->farthest_m * 0.99), hits->farthest_m };
    case GROUND:
        return (struct coding){ CODING_CLASS, 1, 0, 1 };
    case EMERGENCE:
        return (struct coding){ CODING_LINEAR, UINT16_MAX, 0, 1 };
    case MIRROR:
        return (struct coding){ CODING_DIRECTION, CODING_OF_NORMALS.top, -MIRROR_RADIUS,
                                MIRROR_RADIUS };
    default:
        lens_bounds(&hits->lens, &least, &most);
        const struct vector axis = { role == VIEW_EAST, role == VIEW_NORTH, role == VIEW_UP };
        return (struct coding){ CODING_LINEAR, UINT16_MAX, dot(least, axis), dot(most, axis) };
    }
}

static bool add_banks(struct scene *scene, const struct perspective_source *view,
                      struct error *error)
{
    for (enum role role = DEPTH; role < DRAPED; role++)
        if (!scene_add_bank(scene, OWN_NAMES[role], role == MIRROR ? 2 : 1,
                            own_coding(&view->hits, role), error))
            return false;
    return scene_add_banks_of(scene, view->perspective->plan, error);
}

struct scene_facts perspective_facts(const struct scene_facts *plan, const struct camera *camera)
{
    const struct metric_knot knot =
        metric_at(&plan->metric, camera->column / plan->width, camera->row / plan->height);
    struct scene_facts facts = *plan;
    facts.width = camera->width * camera->supersample;
    facts.height = camera->height * camera->supersample;
    facts.supersample = camera->supersample;
    facts.perspective = true;
    facts.georeferenced = false;
    facts.camera = *camera;
    facts.observer_altitude_m = camera->altitude_m;
    if (plan->placed) {
        facts.latitude_deg = clamp(knot.latitude_deg, -90, 90);
        facts.longitude_deg = remainder(knot.longitude_deg, 360);
    }
    return facts;
}

/* Takes the view. Its provenance gains the flags that give this camera again. */
static struct scene *scene_of(struct perspective_source *view, const struct camera *camera,
                              struct error *error)
{
    static const struct scene_source SOURCE = { read_view, describe_draped, NULL, close_view };
    const struct scene_facts *plan = &view->perspective->plan->facts;
    struct scene_facts facts = perspective_facts(plan, camera);
    char flags[CAMERA_FLAGS_BYTES];
    camera_flags(plan, camera, flags);
    const char *before = plan->provenance ? plan->provenance : "";
    g_autofree char *provenance = g_strdup_printf("%scamera: %s\n", before, flags);
    facts.provenance = provenance;
    struct scene *scene = scene_new(&facts, &SOURCE, view, error);
    if (!scene || add_banks(scene, view, error))
        return scene;
    scene_release(scene);
    return NULL;
}

struct scene *perspective_view(struct perspective *perspective, const struct camera *camera,
                               const atomic_bool *cancel, struct error *error)
{
    const struct camera exact = camera_rounded(*camera);
    struct perspective_source *view = NULL;
    if (!camera_check(&perspective->relief, &exact, error) ||
        !(view = allocate(1, sizeof *view, error)))
        return NULL;
    view->perspective = perspective_hold(perspective);
    if (hits_cast(&view->hits, &perspective->relief, &exact, cancel, error))
        return scene_of(view, &exact, error);
    close_view(view);
    return NULL;
}
