#include "prepare/perspective/plan.h"

#include <glib.h>
#include <stdlib.h>

#include "prepare/plan/pieces.h"
#include "scene/rect.h"

/* For each cell: its height, the mipmap, and a program's planes with their reduced levels. */
enum { CELL_BYTES = 24, INSET_CELLS_LEAST = 64, STRIP_CELLS = 1 << 20 };

/* Of the memory: for a plan that is held whole, for one that is not, and for pieces of banks. */
#define WHOLE_SHARE 0.6
#define REDUCED_SHARE 0.3
#define PIECES_SHARE 0.3

static struct rect level_rect(const struct perspective *perspective, int level)
{
    const struct scene_facts *facts = &perspective->plan->facts;
    return (struct rect){ 0, 0, level_side(facts->width, level), level_side(facts->height, level) };
}

void perspective_describe(struct bank *bank)
{
    if (bank->coding.kind != CODING_SRGB)
        return;
    const struct coding stored = bank->coding;
    bank->coding = (struct coding){ CODING_LINEAR, UINT16_MAX, stored.low,
                                    coding_decode(&stored, bank->used[0].high) };
    for (int i = 0; i < 4; i++) {
        struct code_range *range = i < 2 ? &bank->used[i] : &bank->bulk[i - 2];
        range->low = coding_encode(&bank->coding, coding_decode(&stored, range->low));
        range->high = coding_encode(&bank->coding, coding_decode(&stored, range->high));
    }
}

static bool make_linear(const struct bank *stored, const struct coding *linear, uint16_t *codes,
                        size_t count, struct error *error)
{
    g_autofree uint16_t *map = allocate(UINT16_MAX + 1, sizeof *map, error);
    for (size_t i = 0; map && i < count; i++) {
        if (!map[codes[i]])
            map[codes[i]] = coding_encode(linear, coding_decode(&stored->coding, codes[i]));
        codes[i] = map[codes[i]];
    }
    return map != NULL;
}

/* Reads the rows close together, and then spreads them to a drape's pitch. */
static bool fill_piece(struct scene *plan, const struct plan_plane *source,
                       struct kept_plane *piece, struct error *error)
{
    const struct bank *stored = scene_bank(plan, source->bank.name, error);
    const bool recoded = stored && stored->coding.kind == CODING_SRGB;
    const struct rect rect = piece->rect;
    if (!stored ||
        !scene_read(plan, recoded ? stored : &source->bank, source->plane, piece->level, rect,
                    piece->codes, error) ||
        (recoded &&
         !make_linear(stored, &source->bank.coding, piece->codes, rect_cells(rect), error)))
        return false;
    const int pitch = drape_pitch(rect);
    for (int y = rect.height; y >= 0; y--) {
        uint16_t *row = piece->codes + cell_index(0, y, pitch);
        const size_t kept = y < rect.height ? (size_t)rect.width : 0;
        memmove(row, piece->codes + cell_index(0, y, rect.width), kept * sizeof *row);
        memset(row + kept, 0, ((size_t)pitch - kept) * sizeof *row);
    }
    return true;
}

static size_t codes_kept(const struct perspective *perspective)
{
    return (size_t)(PIECES_SHARE * perspective->memory_bytes / sizeof(uint16_t));
}

/* A first view reads only what it sees. A camera that has moved will move again, so it gets more.
 */
static const struct kept_plane *piece_for(struct perspective *perspective,
                                          const struct plan_plane *source, int level,
                                          struct rect rect, struct error *error)
{
    struct kept_plane *piece =
        plane_cache_take(&perspective->pieces, &source->bank, source->plane, level);
    if (piece && rect_contains(piece->rect, rect))
        return plane_cache_put(&perspective->pieces, piece);
    const struct rect all = level_rect(perspective, level);
    if (piece &&
        rect_cells(level_rect(perspective, 0)) * 2 * DRAPE_PLANES_MOST <= codes_kept(perspective))
        rect = all;
    else if (piece)
        rect = rect_overlap(all, rect_grown(rect, (rect.width + rect.height) / 16));
    free(piece);
    piece = plane_cache_new(&perspective->pieces, &source->bank, source->plane, level,
                            (struct rect){ 0, 0, drape_pitch(rect), rect.height + 1 }, error);
    if (!piece)
        return NULL;
    piece->rect = rect;
    if (fill_piece(perspective->plan, source, piece, error))
        return plane_cache_put(&perspective->pieces, piece);
    free(piece);
    return NULL;
}

static uint16_t sky_code_of(const struct plan_plane *source)
{
    const struct bank *bank = &source->bank;
    const struct code_range bulk =
        bank->bulk[bank->coding.kind == CODING_DIRECTION ? source->plane : 0];
    return bank->coding.kind == CODING_CLASS ? bank->used[0].low
                                             : (uint16_t)((bulk.low + bulk.high) / 2);
}

/* A plan without stored levels makes them whole, and would keep them beside the pieces. */
static void drop_made_levels(struct perspective *perspective)
{
    struct scene *plan = perspective->plan;
    pthread_mutex_lock(&plan->lock);
    plane_cache_trim(&plan->reduced, codes_kept(perspective) / 4, 0);
    pthread_mutex_unlock(&plan->lock);
}

bool perspective_drape(struct perspective *perspective, const struct plan_plane *source,
                       const struct hit_bounds *bounds, struct drape *drape, struct error *error)
{
    const struct scene_facts *facts = &perspective->plan->facts;
    struct hit_bounds wanted = *bounds;
    /* Classes are never blurred, so they are read from the finest levels that memory allows. */
    for (int level = HIT_LEVELS - 1;
         source->bank.coding.kind == CODING_CLASS && level > perspective->relief.reduction;
         level--) {
        wanted.seen[level - 1] = rect_around(wanted.seen[level - 1], wanted.seen[level]);
        wanted.seen[level] = (struct rect){ 0 };
    }
    plane_cache_trim(&perspective->pieces, codes_kept(perspective), 0);
    *drape = (struct drape){ .planes = 1, .sky_codes = { sky_code_of(source) } };
    for (int level = 0; level < HIT_LEVELS; level++) {
        const struct rect rect = drape_rect(wanted.seen[level], level, facts->width, facts->height);
        if (rect_is_empty(rect))
            continue;
        const struct kept_plane *piece = piece_for(perspective, source, level, rect, error);
        if (!piece)
            return false;
        drape->rects[level] = piece->rect;
        drape->codes[0][level] = piece->codes;
    }
    drop_made_levels(perspective);
    return true;
}

bool perspective_drape_also(struct perspective *perspective, const struct plan_plane *source,
                            struct drape *drape)
{
    if (drape->planes == DRAPE_PLANES_MOST)
        return false;
    for (int level = 0; level < HIT_LEVELS; level++) {
        if (rect_is_empty(drape->rects[level]))
            continue;
        struct kept_plane *piece =
            plane_cache_take(&perspective->pieces, &source->bank, source->plane, level);
        if (!piece ||
            !rects_equal(plane_cache_put(&perspective->pieces, piece)->rect, drape->rects[level]))
            return false;
        drape->codes[drape->planes][level] = piece->codes;
    }
    drape->sky_codes[drape->planes++] = sky_code_of(source);
    return true;
}

static bool decode_heights(struct scene *plan, int level, struct rect cells, float *height_m,
                           struct error *error)
{
    const struct bank *bank = scene_bank(plan, "height", error), *ground = NULL;
    const int rows = clamp_int(STRIP_CELLS / cells.width, 1, cells.height);
    g_autofree uint16_t *codes = bank && scene_ground(plan, &ground, error)
                                     ? allocate(area(cells.width, rows), sizeof *codes, error)
                                     : NULL;
    bool ok = codes != NULL;
    for (int y = 0; ok && y < cells.height; y += rows) {
        const struct rect strip = { cells.x, cells.y + y, cells.width,
                                    min_int(rows, cells.height - y) };
        float *strip_m = height_m + cell_index(0, y, cells.width);
        ok = scene_read(plan, bank, 0, level, strip, codes, error);
        coding_decode_all(&bank->coding, codes, strip_m, rect_cells(strip));
        ok = ok && (!ground || scene_read(plan, ground, 0, level, strip, codes, error));
        for (size_t i = 0; ground && i < rect_cells(strip); i++)
            strip_m[i] = codes[i] ? strip_m[i] : NAN;
    }
    return ok;
}

static void clear_relief(void *relief)
{
    relief_free(relief);
    free((void *)((struct relief *)relief)->height_m);
}

/* Clear it even after a failure. */
static bool load_relief(const struct perspective *perspective, int level, struct rect cells,
                        struct relief *relief, struct error *error)
{
    struct scene *plan = perspective->plan;
    float *height_m = allocate_aligned(rect_cells(cells) * sizeof(float), error);
    const struct terrain terrain = { plan->facts.width, plan->facts.height, height_m,
                                     .metric = &plan->facts.metric };
    *relief = (struct relief){ .height_m = height_m };
    if (!perspective->inset_cells)
        return height_m && scene_read_heights(plan, height_m, error) &&
               relief_init(relief, &terrain, error);
    return height_m && decode_heights(plan, level, cells, height_m, error) &&
           relief_init_part(relief, &terrain, level, cells, error);
}

double perspective_ground_m(const struct perspective *perspective, double column, double row)
{
    const double x = column - 0.5, y = row - 0.5;
    const struct rect all = level_rect(perspective, 0);
    if (!perspective->inset_cells)
        return relief_height_m(&perspective->relief, x, y);
    const struct rect patch = { (int)clamp(x, 0, all.width - 2), (int)clamp(y, 0, all.height - 2),
                                2, 2 };
    struct relief relief;
    struct error ignored; /* the view itself will report it */
    const double ground_m = load_relief(perspective, 0, patch, &relief, &ignored)
                                ? relief_height_m(&relief, x, y)
                                : NAN;
    clear_relief(&relief);
    return ground_m;
}

void inset_release(struct relief *inset)
{
    if (inset)
        g_atomic_rc_box_release_full(inset, clear_relief);
}

/* An inset stays until the camera has used up its margin. NULL with no failure is off the plan. */
static bool hold_inset(struct perspective *perspective, struct cell_point place, int level,
                       struct relief **held, struct error *error)
{
    const struct rect eye = { (int)clamp(ldexp(place.x, -level), -1e9, 1e9),
                              (int)clamp(ldexp(place.y, -level), -1e9, 1e9), 1, 1 };
    const struct rect all = level_rect(perspective, level);
    const struct rect needed = rect_overlap(all, rect_grown(eye, perspective->inset_cells * 7 / 8));
    struct relief **kept = &perspective->insets[level];
    if (min_int(needed.width, needed.height) < 2)
        return true;
    if (!*kept || !rect_contains((*kept)->cells, needed)) {
        inset_release(*kept);
        *kept = g_atomic_rc_box_new0(struct relief);
        if (!load_relief(perspective, level,
                         rect_overlap(all, rect_grown(eye, perspective->inset_cells)), *kept,
                         error)) {
            g_clear_pointer(kept, inset_release);
            return false;
        }
    }
    *held = g_atomic_rc_box_acquire(*kept);
    return true;
}

bool perspective_eye(struct perspective *perspective, const struct camera *camera,
                     struct caster *caster, struct relief *insets[EYE_RINGS_MOST],
                     struct error *error)
{
    const struct scene_facts *facts = &perspective->plan->facts;
    const struct cell_axes axes =
        metric_at(&facts->metric, camera->column / facts->width, camera->row / facts->height).axes;
    const double finest_m = 0.8 * perspective->inset_cells *
                            fmin(hypot(axes.column_east_m, axes.column_north_m),
                                 hypot(axes.row_east_m, axes.row_north_m));
    eye_init(&caster->eye, &perspective->relief, camera_place(camera), camera->altitude_m,
             camera->heading_deg);
    /* So each level of the banks fades out just where that of the heights ends. */
    caster->cells_per_m_least = finest_m > 0 ? 2 / finest_m : 0;
    bool ok = true;
    pthread_mutex_lock(&perspective->lock);
    for (int level = perspective->relief.reduction - 1; ok && level >= 0; level--)
        if ((ok = hold_inset(perspective, camera_place(camera), level, &insets[level], error)) &&
            insets[level])
            eye_add_ring(&caster->eye, insets[level], ldexp(finest_m, level));
    pthread_mutex_unlock(&perspective->lock);
    return ok;
}

/* The whole plan at one level and an inset at each finer one get equal shares. */
static bool load_whole(struct perspective *perspective, struct error *error)
{
    const double cells = perspective->memory_bytes / CELL_BYTES;
    if (perspective->plan->facts.perspective)
        return fail(error, "the scene is in perspective already, so its camera cannot change. "
                           "Give the terrain or a plan scene.");
    int level = 0;
    while (level < EYE_RINGS_MOST - 1 &&
           (double)rect_cells(level_rect(perspective, level)) >
               (level ? REDUCED_SHARE / (level + 1) : WHOLE_SHARE) * cells)
        level++;
    if (level)
        perspective->inset_cells =
            max_int((int)sqrt(REDUCED_SHARE * cells / (level + 1)) / 2, INSET_CELLS_LEAST);
    return load_relief(perspective, level, level_rect(perspective, level), &perspective->relief,
                       error) &&
           relief_has_ground(&perspective->relief, error);
}

struct perspective *perspective_new_within(struct scene *plan, double memory_bytes,
                                           struct error *error)
{
    struct perspective *perspective = allocate(1, sizeof *perspective, error);
    if (!perspective)
        return NULL;
    perspective->plan = scene_hold(plan);
    perspective->memory_bytes = memory_bytes;
    atomic_init(&perspective->holders, 1);
    pthread_mutex_init(&perspective->lock, NULL);
    if (load_whole(perspective, error))
        return perspective;
    perspective_release(perspective);
    return NULL;
}

struct perspective *perspective_new(struct scene *plan, struct error *error)
{
    return perspective_new_within(plan, memory_bytes(&(struct ground_options){ 0 }), error);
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
    clear_relief(&perspective->relief);
    for (int level = 0; level < EYE_RINGS_MOST; level++)
        inset_release(perspective->insets[level]);
    hits_free(&perspective->spare_hits);
    free(perspective->spare_fan.bytes);
    free(perspective->spare_planes.bytes);
    scene_release(perspective->plan);
    free(perspective);
}
