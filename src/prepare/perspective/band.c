#include "prepare/perspective/band.h"

#include <glib.h>

#include "base/suggest.h"
#include "scene/rect.h"

enum { THREADED_SAMPLES = 1 << 14, TILE_ROWS = 16 };

/* Mirrored directions can point below the horizon: this radius holds them to 22 degrees under. */
#define MIRROR_RADIUS 1.5

/* The view's own banks come first, in this order. The rest are draped from the plan. */
enum role { DEPTH, GROUND, VIEW_EAST, VIEW_NORTH, VIEW_UP, EMERGENCE, MIRROR, DRAPED };

static const char *const OWN_NAMES[DRAPED] = { "depth",   "ground",    "view_east", "view_north",
                                               "view_up", "emergence", "mirror" };

struct view_band {
    struct view_rays *sighting;
    struct hits hits;
    /* A moving camera reads the same planes for each view, so they are all draped at the first. */
    bool begun;
    struct plan_planes ready;
    struct reserve planes;
};

/* What one read needs. */
struct bank_read {
    const struct view_band *band;
    const struct bank *bank;
    enum role role;
    int plane;
    bool picks; /* classes */
    struct coding normal_coding;
    struct drape drapes[2];
    struct rect rect;
    uint16_t *codes; /* a rect for each plane of the drape */
};

static enum role role_of(const char *name)
{
    enum role role = DEPTH;
    while (role < DRAPED && !names_match(name, OWN_NAMES[role]))
        role++;
    return role;
}

IN_LOOP void depth_run(const struct coding *coding, const float *depth_m, int count,
                       uint16_t *codes)
{
    const float per_m = (float)(1 / coding->low), top = coding->top;
    const float scale = top / lane_log2((float)(coding->high / coding->low));
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const float code = lane_log2(max_float(0.5F, depth_m[i] * per_m)) * scale + 0.5F;
        codes[i] = (uint16_t)(int32_t)lane_clamp(code, depth_m[i] > 0 ? 0 : top, top);
    }
}

IN_LOOP void view_run(const struct bank_read *reading, const struct ray_run *rays, uint16_t *codes)
{
    const struct coding *coding = &reading->bank->coding;
    const struct ray axis =
        lens_turned(&reading->band->sighting->caster.lens,
                    (struct vector){ reading->role == VIEW_EAST, reading->role == VIEW_NORTH,
                                     reading->role == VIEW_UP });
    const float low = (float)coding->low, top = coding->top;
    const float scale = (float)(top / fmax(coding->high - coding->low, 1e-12));
    const int count = rays->count;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const float value = rays->right[i] * (float)axis.right +
                            rays->ahead[i] * (float)axis.ahead + rays->up[i] * (float)axis.up;
        codes[i] = (uint16_t)(int32_t)lane_clamp((value - low) * scale + 0.5F, 0, top);
    }
}

/* As direction_from_pair() and direction_to_pair(). */
IN_LOOP void facing_run(const struct bank_read *reading, struct hit_arrays hits,
                        const struct ray_run *rays, uint16_t *codes)
{
    const struct caster *caster = &reading->band->sighting->caster;
    const float sine = (float)caster->lens.heading_sine,
                cosine = (float)caster->lens.heading_cosine;
    const int count = rays->count, emergence = reading->role == EMERGENCE,
              northward = reading->plane;
    float pairs[2][RUN_SAMPLES], values[RUN_SAMPLES];
    for (int plane = 0; plane < 2; plane++) {
        drape_blend(&reading->drapes[plane], caster->isa, hits, count, &codes);
        coding_decode_all(&reading->normal_coding, codes, pairs[plane], (size_t)count);
    }
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const float scale = 2 / (1 + pairs[0][i] * pairs[0][i] + pairs[1][i] * pairs[1][i]);
        const float east = rays->ahead[i] * sine + rays->right[i] * cosine;
        const float north = rays->ahead[i] * cosine - rays->right[i] * sine;
        const float facing =
            (east * pairs[0][i] + north * pairs[1][i]) * scale + rays->up[i] * (scale - 1);
        const float out_east = east - 2 * facing * scale * pairs[0][i];
        const float out_north = north - 2 * facing * scale * pairs[1][i];
        const float least =
            sqrtf(out_east * out_east + out_north * out_north) / (float)MIRROR_RADIUS + 1e-9F;
        const float mirrored = lane_pick(northward, out_north, out_east) /
                               max_float(least, 1 + rays->up[i] - 2 * facing * (scale - 1));
        values[i] = lane_pick(emergence, -facing, mirrored);
    }
    coding_encode_all(&reading->bank->coding, values, codes, (size_t)count);
}

/* A tile's next row is too far off for the processor to foresee. */
IN_LOOP void fetch_ahead(struct hit_arrays hits, int count)
{
    for (int i = 0; i < count; i += CACHE_LINE_BYTES / (int)sizeof(uint32_t)) {
        __builtin_prefetch(hits.footprint + i);
        __builtin_prefetch(hits.x + i);
        __builtin_prefetch(hits.y + i);
    }
}

IN_LOOP void read_run(const struct bank_read *reading, int x, int y, int count)
{
    const struct view_rays *sighting = reading->band->sighting;
    const struct hit_arrays hits = hits_from(&reading->band->hits, x, y);
    uint16_t *codes = reading->codes + rect_index(reading->rect, x, y);
    if (reading->role == DRAPED && y + 1 < reading->rect.y + reading->rect.height)
        fetch_ahead(hits_from(&reading->band->hits, x, y + 1), count);
    if (reading->picks) {
        drape_pick(reading->drapes, sighting->perspective->relief.reduction, hits, count, codes);
    } else if (reading->role == DRAPED) {
        uint16_t *planes[DRAPE_PLANES_MOST];
        for (int i = 0; i < reading->drapes[0].planes; i++)
            planes[i] = codes + (size_t)i * rect_cells(reading->rect);
        drape_blend(reading->drapes, sighting->caster.isa, hits, count, planes);
    } else if (reading->role == DEPTH) {
        depth_run(&reading->bank->coding, hits.depth_m, count, codes);
    } else if (reading->role == GROUND) {
#pragma omp simd
        for (int i = 0; i < count; i++)
            codes[i] = hits.footprint[i] != 0;
    } else {
        struct ray_run rays;
        hits_rays(&reading->band->hits, &sighting->caster, x, y, count, &rays);
        if (reading->role >= EMERGENCE)
            facing_run(reading, hits, &rays, codes);
        else
            view_run(reading, &rays, codes);
    }
}

AT_EACH_WIDTH(read_run, (reading, x, y, count), const struct bank_read *reading, int x, int y,
              int count)

/* Draping goes in tiles, so that the plan's cells are still in the cache for the next row. */
static void read_rect(const struct bank_read *reading)
{
    const struct rect rect = reading->rect;
    const int right = rect.x + rect.width, bottom = rect.y + rect.height;
    const int rows = reading->role == DRAPED ? TILE_ROWS : 1;
#pragma omp parallel for schedule(dynamic,                                                         \
                                  TILE_ROWS / rows) if (rect_cells(rect) > THREADED_SAMPLES)
    for (int top = rect.y; top < bottom; top += rows)
        for (int x = rect.x; x < right; x += RUN_SAMPLES)
            for (int y = top; y < min_int(top + rows, bottom); y++)
                read_run_for(reading->band->sighting->caster.isa, reading, x, y,
                             min_int(RUN_SAMPLES, right - x));
}

static bool drape_plane(struct bank_read *reading, const struct bank *bank, int plane,
                        struct drape *drape, struct error *error)
{
    const struct view_rays *sighting = reading->band->sighting;
    return perspective_drape(sighting->perspective, &(struct plan_plane){ *bank, plane },
                             &sighting->bounds, drape, error);
}

static bool find_drapes(struct bank_read *reading, struct error *error)
{
    struct scene *plan = reading->band->sighting->perspective->plan;
    const struct bank *source = NULL;
    switch (reading->role) {
    case GROUND:
        if (!scene_ground(plan, &source, error))
            return false;
        reading->picks = source != NULL;
        return !source || drape_plane(reading, source, 0, reading->drapes, error);
    case EMERGENCE:
    case MIRROR:
        if (!(source = scene_bank(plan, "normal", error)))
            return false;
        reading->normal_coding = source->coding;
        return drape_plane(reading, source, 0, &reading->drapes[0], error) &&
               drape_plane(reading, source, 1, &reading->drapes[1], error);
    case DRAPED:
        reading->picks = reading->bank->coding.kind == CODING_CLASS;
        return drape_plane(reading, reading->bank, reading->plane, reading->drapes, error);
    default:
        return true;
    }
}

static int place_among(const struct plan_planes *planes, const struct bank *bank, int plane)
{
    for (int i = 0; i < planes->count; i++)
        if (bank_plane_key(&planes->at[i].bank, planes->at[i].plane) == bank_plane_key(bank, plane))
            return i;
    return -1;
}

static void add_plane(struct plan_planes *planes, const struct bank *bank, int plane)
{
    if (planes->count < DRAPE_PLANES_MOST && place_among(planes, bank, plane) < 0)
        planes->at[planes->count++] = (struct plan_plane){ *bank, plane };
}

static struct rect band_rect(const struct view_band *band)
{
    return (struct rect){ 0, 0, band->hits.width, band->hits.rows + band->hits.edge_rows };
}

static bool drape_together(struct view_band *band, struct bank_read reading, struct error *error)
{
    struct perspective *perspective = band->sighting->perspective;
    const struct plan_planes *wanted = &perspective->last_read;
    struct plan_planes ready = { 0 };
    if (!find_drapes(&reading, error))
        return false;
    add_plane(&ready, reading.bank, reading.plane);
    for (const struct plan_plane *other = wanted->at; other < wanted->at + wanted->count; other++)
        if (place_among(&ready, &other->bank, other->plane) < 0 &&
            perspective_drape_also(perspective, other, reading.drapes))
            add_plane(&ready, &other->bank, other->plane);
    reading.rect = band_rect(band);
    band->planes = perspective->spare_planes;
    perspective->spare_planes = (struct reserve){ 0 };
    if (!lanes_reserve(&band->planes,
                       (size_t)ready.count * rect_cells(reading.rect) * sizeof(uint16_t), error))
        return false;
    reading.codes = band->planes.bytes;
    read_rect(&reading);
    band->ready = ready;
    return true;
}

static void copy_ready(const struct view_band *band, int place, struct rect rect, uint16_t *codes)
{
    const struct rect all = band_rect(band);
    const uint16_t *ready = (const uint16_t *)band->planes.bytes + (size_t)place * rect_cells(all);
#pragma omp parallel for if (rect_cells(rect) > 16 * (size_t)THREADED_SAMPLES)
    for (int y = 0; y < rect.height; y++)
        memcpy(codes + cell_index(0, y, rect.width), ready + rect_index(all, rect.x, rect.y + y),
               (size_t)rect.width * sizeof *codes);
}

static bool read_locked(struct view_band *band, struct bank_read *reading, struct error *error)
{
    struct plan_planes *last_read = &band->sighting->perspective->last_read;
    if (reading->role == DRAPED && reading->bank->coding.kind != CODING_CLASS) {
        if (!band->begun) {
            band->begun = true;
            if (place_among(last_read, reading->bank, reading->plane) >= 0 &&
                !drape_together(band, *reading, error))
                return false;
            last_read->count = 0;
        }
        add_plane(last_read, reading->bank, reading->plane);
    }
    const int place = place_among(&band->ready, reading->bank, reading->plane);
    if (place >= 0)
        copy_ready(band, place, reading->rect, reading->codes);
    else if (find_drapes(reading, error))
        read_rect(reading);
    else
        return false;
    return true;
}

static bool read_band(struct scene *scene, const struct bank *bank, int plane, int level,
                      struct rect rect, uint16_t *codes, struct error *error)
{
    (void)level;
    struct view_band *band = scene->state;
    struct bank_read reading = { band, bank, role_of(bank->name), plane, .rect = rect };
    reading.codes = codes;
    pthread_mutex_lock(&band->sighting->perspective->lock);
    const bool ok = read_locked(band, &reading, error);
    pthread_mutex_unlock(&band->sighting->perspective->lock);
    return ok;
}

bool sighting_describe(const struct view_rays *sighting, struct bank *bank, struct error *error)
{
    if (!scene_describe_like(sighting->perspective->plan, bank, error))
        return false;
    perspective_describe(bank);
    return true;
}

static bool describe_draped(struct scene *scene, struct bank *bank, struct error *error)
{
    return sighting_describe(((const struct view_band *)scene->state)->sighting, bank, error);
}

static struct coding own_coding(const struct view_rays *sighting, enum role role)
{
    const double farthest_m = sighting->bounds.farthest_m > 0 ? sighting->bounds.farthest_m : 1;
    const struct vector axis = { role == VIEW_EAST, role == VIEW_NORTH, role == VIEW_UP };
    switch (role) {
    case DEPTH:
        return (
            struct coding){ CODING_LOG, UINT16_MAX,
                            fmin(sighting->bounds.nearest_m > 0 ? sighting->bounds.nearest_m : 1,
                                 farthest_m * 0.99),
                            farthest_m };
    case GROUND:
        return (struct coding){ CODING_CLASS, 1, 0, 1 };
    case EMERGENCE:
        return (struct coding){ CODING_LINEAR, UINT16_MAX, 0, 1 };
    case MIRROR:
        return (struct coding){ CODING_DIRECTION, CODING_OF_NORMALS.top, -MIRROR_RADIUS,
                                MIRROR_RADIUS };
    default:
        return (struct coding){ CODING_LINEAR, UINT16_MAX, dot(sighting->least, axis),
                                dot(sighting->most, axis) };
    }
}

bool sighting_add_banks(const struct view_rays *sighting, struct scene *scene, struct error *error)
{
    for (enum role role = DEPTH; role < DRAPED; role++)
        if (!scene_add_bank(scene, OWN_NAMES[role], role == MIRROR ? 2 : 1,
                            own_coding(sighting, role), error))
            return false;
    return scene_add_banks_of(scene, sighting->perspective->plan, error);
}

static void leave_spare(struct reserve *spare, struct reserve memory)
{
    if (memory.bytes) {
        free(spare->bytes);
        *spare = memory;
    }
}

static void close_band(void *state)
{
    struct view_band *band = state;
    struct perspective *perspective = band->sighting->perspective;
    pthread_mutex_lock(&perspective->lock);
    hits_free(&perspective->spare_hits);
    perspective->spare_hits = band->hits;
    leave_spare(&perspective->spare_planes, band->planes);
    pthread_mutex_unlock(&perspective->lock);
    sighting_release(band->sighting);
    free(band);
}

struct scene *band_new(struct view_rays *sighting, const struct scene_facts *view,
                       struct hits *hits, struct error *error)
{
    static const struct scene_source SOURCE = { .read = read_band,
                                                .describe = describe_draped,
                                                .close = close_band };
    struct view_band *band = allocate(1, sizeof *band, error);
    if (!band) {
        hits_free(hits);
        return NULL;
    }
    band->sighting = g_atomic_rc_box_acquire(sighting);
    band->hits = *hits;
    struct scene_facts facts = *view;
    facts.width = hits->width;
    facts.height = hits->rows + hits->edge_rows;
    facts.supersample /= sighting->caster.step;
    struct scene *scene = scene_new(&facts, &SOURCE, band, error);
    if (scene)
        scene->edges = (struct edge_list){ hits->edges, hits->edge_count, hits->edge_rows };
    if (scene && !sighting_add_banks(sighting, scene, error))
        g_clear_pointer(&scene, scene_release);
    return scene;
}

bool sighting_cast(const struct view_rays *sighting, int first_row, int rows,
                   const atomic_bool *cancel, struct hits *hits, struct error *error)
{
    struct perspective *perspective = sighting->perspective;
    pthread_mutex_lock(&perspective->lock);
    *hits = perspective->spare_hits;
    perspective->spare_hits = (struct hits){ 0 };
    pthread_mutex_unlock(&perspective->lock);
    return hits_cast(hits, &sighting->caster, first_row, rows, cancel, error);
}

static void clear_sighting(void *memory)
{
    struct view_rays *sighting = memory;
    pthread_mutex_lock(&sighting->perspective->lock);
    leave_spare(&sighting->perspective->spare_fan, sighting->caster.fan.memory);
    pthread_mutex_unlock(&sighting->perspective->lock);
    sighting->caster.fan.memory = (struct reserve){ 0 };
    caster_free(&sighting->caster);
    for (int level = 0; level < EYE_RINGS_MOST; level++)
        inset_release(sighting->insets[level]);
    perspective_release(sighting->perspective);
}

void sighting_release(struct view_rays *sighting)
{
    g_atomic_rc_box_release_full(sighting, clear_sighting);
}

/* The host refuses a name that is not known. */
static enum isa isa_allowed(void)
{
    const char *name = getenv("TERRALUT_ISA");
    enum isa cap;
    return kernels_for(name && isa_from_name(name, &cap) ? cap : ISA_AVX512).isa;
}

struct view_rays *sighting_new(struct perspective *perspective, const struct camera *camera,
                               struct error *error)
{
    struct view_rays *sighting = g_atomic_rc_box_new0(struct view_rays);
    struct caster *caster = &sighting->caster;
    sighting->perspective = perspective_hold(perspective);
    caster->isa = isa_allowed();
    pthread_mutex_lock(&perspective->lock);
    caster->fan.memory = perspective->spare_fan;
    perspective->spare_fan = (struct reserve){ 0 };
    pthread_mutex_unlock(&perspective->lock);
    if (!perspective_eye(perspective, camera, caster, sighting->insets, error) ||
        !caster_aim(caster, camera, true, error)) {
        sighting_release(sighting);
        return NULL;
    }
    lens_bounds(&caster->lens, &sighting->least, &sighting->most);
    return sighting;
}
