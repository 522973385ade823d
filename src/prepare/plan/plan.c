/* Banks are kept for one part of the scene at a time: the piece that was last read from. */
#include "prepare/plan/plan.h"

#include <glib.h>
#include <stdlib.h>

#include "prepare/plan/banks.h"
#include "prepare/plan/inputs.h"
#include "prepare/plan/pieces.h"
#include "scene/plane_cache.h"
#include "scene/rect.h"
#include "terrain/horizon/horizon.h"

/* A frame blends two horizons. */
enum { HORIZONS_KEPT_FEWEST = 2 };

enum { STRIP_CELLS = 1 << 20, NORMALS_KEPT_CELLS_MOST = 1 << 21 };

/* The darkest and the brightest of the land cover's common colours. */
#define FOREST_ALBEDO 0.01
#define SNOW_ALBEDO 0.8

struct plan {
    struct plan_inputs inputs;
    struct pieces pieces;
    struct rect part;
    uint16_t *codes[MAKERS];
    float *angles; /* room to work out a horizon in */
    struct kept_plane *horizons;
    size_t horizon_codes_most;
    uint16_t *normals; /* both planes of the small rect that was last read, or NULL */
    struct rect normals_rect;
};

static void select_part(struct plan *plan, struct rect part)
{
    if (rects_equal(plan->part, part))
        return;
    plan->part = part;
    g_clear_pointer(&plan->angles, free);
    for (int maker = 0; maker < MAKERS; maker++)
        g_clear_pointer(&plan->codes[maker], free);
    plane_cache_trim(&plan->horizons, 0, 0);
}

static void close_plan(void *state)
{
    struct plan *plan = state;
    select_part(plan, (struct rect){ 0 });
    free(plan->normals);
    plan_inputs_close(&plan->inputs);
    free(plan);
}

/* MAKERS for the horizons, which are made a plane at a time. */
static int maker_of(const struct bank *bank)
{
    int maker = 0;
    while (maker < MAKERS && strcmp(bank_makers[maker].name, bank->name) != 0)
        maker++;
    return maker;
}

static const uint16_t *kept_bank(struct plan *plan, int maker, struct error *error)
{
    if (plan->codes[maker])
        return plan->codes[maker];
    if (maker == MAKER_GROUND && plan->inputs.photo && !kept_bank(plan, MAKER_ALBEDO, error))
        return NULL;
    struct bank bank = { 0 };
    plan_describe_bank(&plan->inputs, maker, &bank);
    uint16_t *codes = allocate(rect_cells(plan->part) * (size_t)bank.planes, sizeof *codes, error);
    if (codes && plan_make_bank(&plan->inputs, maker, &bank, plan->part, codes, error))
        return plan->codes[maker] = codes;
    free(codes);
    return NULL;
}

static const uint16_t *kept_horizon(struct plan *plan, const struct bank *bank, int plane,
                                    struct error *error)
{
    struct kept_plane *kept = plane_cache_take(&plan->horizons, bank, plane, 0);
    if (kept)
        return plane_cache_put(&plan->horizons, kept)->codes;
    plane_cache_trim(&plan->horizons, plan->horizon_codes_most, HORIZONS_KEPT_FEWEST - 1);
    kept = plane_cache_new(&plan->horizons, bank, plane, 0, plan->part, error);
    if (kept && !plan->angles)
        plan->angles = allocate(rect_cells(plan->part), sizeof *plan->angles, error);
    if (kept && plan->angles &&
        plan_make_horizon(&plan->inputs, plan->part, bank_azimuth_deg(bank, plane), plan->angles,
                          kept->codes, error))
        return plane_cache_put(&plan->horizons, kept)->codes;
    free(kept);
    return NULL;
}

static bool read_kept(struct plan *plan, const struct bank *bank, int plane, struct rect rect,
                      uint16_t *codes, struct error *error)
{
    const int maker = maker_of(bank);
    const uint16_t *kept =
        maker == MAKERS ? kept_horizon(plan, bank, plane, error) : kept_bank(plan, maker, error);
    const size_t start = maker == MAKERS ? 0 : (size_t)plane * rect_cells(plan->part);
    if (kept)
        block_copy(codes, rect, kept + start, plan->part);
    return kept != NULL;
}

/* The two planes are made together, and read one after the other. */
static bool read_normals(struct plan *plan, const struct bank *bank, int plane, struct rect rect,
                         uint16_t *codes, struct error *error)
{
    const struct rect both = rect_overlap(rect, plan->part);
    if (!plan->normals || !rects_equal(plan->normals_rect, both)) {
        g_clear_pointer(&plan->normals, free);
        g_autofree uint16_t *made = allocate_aligned(2 * rect_cells(both) * sizeof *made, error);
        if (!made || !plan_make_bank(&plan->inputs, MAKER_NORMAL, bank, both, made, error))
            return false;
        plan->normals = g_steal_pointer(&made);
        plan->normals_rect = both;
    }
    block_copy(codes, rect, plan->normals + (size_t)plane * rect_cells(both), both);
    return true;
}

/* Making a quick bank again costs less than the fresh memory to keep it in. */
static bool read_uncached(struct plan *plan, const struct bank *bank, int plane, struct rect rect,
                          uint16_t *codes, struct error *error)
{
    const struct rect both = rect_overlap(rect, plan->part);
    const int rows = clamp_int(STRIP_CELLS / plan->part.width, 1, both.height);
    struct rect place;
    if (!site_load(&plan->inputs.site, plan->part, REACH_NEIGHBOURS, &place, error))
        return false;
    if (maker_of(bank) == MAKER_NORMAL && rect_cells(both) <= NORMALS_KEPT_CELLS_MOST)
        return read_normals(plan, bank, plane, rect, codes, error);
    if (bank->planes == 1 && rects_equal(both, rect) && rows == rect.height)
        return plan_make_bank(&plan->inputs, maker_of(bank), bank, rect, codes, error);
    g_autofree uint16_t *made =
        allocate(area(both.width, rows) * (size_t)bank->planes, sizeof *made, error);
    bool ok = made != NULL;
    for (int y = both.y; ok && y < both.y + both.height; y += rows) {
        const struct rect strip = rect_overlap(both, (struct rect){ both.x, y, both.width, rows });
        ok = plan_make_bank(&plan->inputs, maker_of(bank), bank, strip, made, error);
        block_copy(codes, rect, made + (size_t)plane * rect_cells(strip), strip);
    }
    return ok;
}

/* A rect that crosses pieces makes only its own cells, or each strip would remake whole pieces. */
static bool read_bank(struct scene *scene, const struct bank *bank, int plane, int level,
                      struct rect rect, uint16_t *codes, struct error *error)
{
    (void)level;
    struct plan *plan = scene->state;
    if (materials_own(plan->inputs.materials, bank))
        return materials_read(plan->inputs.materials, bank, plane, rect, codes, error);
    for (int i = 0; i < plan->pieces.count; i++) {
        const struct rect piece = piece_at(&plan->pieces, i), both = rect_overlap(piece, rect);
        if (rect_is_empty(both))
            continue;
        select_part(plan, rects_equal(both, rect) ? piece : both);
        const bool quick = plan_bank_is_quick(&plan->inputs, maker_of(bank));
        if (!(quick ? read_uncached : read_kept)(plan, bank, plane, rect, codes, error))
            return false;
    }
    return true;
}

static bool measure(struct plan *plan, struct bank *bank, struct error *error)
{
    select_part(plan, piece_at(&plan->pieces, 0));
    const uint16_t *codes = kept_bank(plan, maker_of(bank), error);
    if (codes)
        bank_measure(bank, codes, rect_cells(plan->part));
    return codes != NULL;
}

static bool find_albedo_ranges(struct plan *plan, struct bank *bank, bool only_piece,
                               struct error *error)
{
    const struct plan_inputs *inputs = &plan->inputs;
    double bulk[2] = { FOREST_ALBEDO, SNOW_ALBEDO };
    if ((only_piece && !measure(plan, bank, error)) ||
        (inputs->photo && !survey_albedo(&inputs->site, inputs->photo, bulk, error)))
        return false;
    bank_set_bulk(bank, bulk[0], bulk[1]);
    return true;
}

/* Ranges must suit every piece and every crop, so a bank is measured only if this is the only one.
 */
static bool describe_bank(struct scene *scene, struct bank *bank, struct error *error)
{
    struct plan *plan = scene->state;
    struct plan_inputs *inputs = &plan->inputs;
    const int maker = maker_of(bank);
    const bool only_piece = plan->pieces.count == 1 && !layout_is_cropped(&inputs->site.layout);
    plan_describe_bank(inputs, maker, bank);
    if (maker == MAKER_ALBEDO && (inputs->photo || inputs->land_cover))
        return find_albedo_ranges(plan, bank, only_piece, error);
    if (maker == MAKER_GROUND && inputs->photo && only_piece)
        return measure(plan, bank, error);
    if (maker == MAKER_NORMAL && inputs->site.buildings)
        return !only_piece || measure(plan, bank, error);
    return maker != MAKER_NORMAL || !(inputs->site.held_whole || only_piece) ||
           survey_normals(&inputs->site, bank, error);
}

bool plan_read_heights(struct scene *plan, struct rect part, float *height_m, struct error *error)
{
    pthread_mutex_lock(&plan->lock);
    const bool ok = site_read(&((struct plan *)plan->state)->inputs.site, part, height_m, error);
    pthread_mutex_unlock(&plan->lock);
    return ok;
}

static bool read_heights(struct scene *scene, float *height_m, struct error *error)
{
    return plan_read_heights(scene, (struct rect){ 0, 0, scene->facts.width, scene->facts.height },
                             height_m, error);
}

struct bank plan_bank_outline(struct scene *plan, int place)
{
    pthread_mutex_lock(&plan->lock);
    struct bank bank = plan->banks[place];
    if (bank.planes == 0)
        plan_describe_bank(&((struct plan *)plan->state)->inputs, maker_of(&bank), &bank);
    pthread_mutex_unlock(&plan->lock);
    return bank;
}

bool scene_is_plan_in_the_making(const struct scene *scene)
{
    return scene->source->read == read_bank;
}

static bool add_banks(struct scene *scene, int horizons, struct error *error)
{
    const struct plan_inputs *inputs = &((struct plan *)scene->state)->inputs;
    if (!materials_add_banks(inputs->materials, scene, !inputs->albedo_given, error))
        return false;
    for (int maker = 0; maker < MAKERS; maker++)
        if (plan_has_bank(inputs, maker) && !scene_has_bank(scene, bank_makers[maker].name) &&
            !scene_add_bank(scene, bank_makers[maker].name, 0, (struct coding){ 0 }, error))
            return false;
    struct bank *horizon = scene_add_bank(
        scene, "horizon", horizons ? horizons : HORIZONS_BY_DEFAULT, CODING_OF_HORIZONS, error);
    if (horizon)
        horizon->aimable = !horizons;
    return horizon != NULL;
}

struct scene *plan_open(const struct texts *dtms, const struct prepare_options *options,
                        const struct reporter *reporter, struct error *error)
{
    static const struct scene_source source = { read_bank, describe_bank, read_heights,
                                                close_plan };
    struct plan *plan = allocate(1, sizeof *plan, error);
    if (!plan)
        return NULL;
    struct scene_facts facts = { 0 };
    if (!plan_inputs_open(&plan->inputs, dtms, options, reporter, &facts, error)) {
        close_plan(plan);
        return NULL;
    }
    plan->pieces = pieces_of(&facts, &options->ground);
    plan->horizon_codes_most =
        (size_t)pieces_spare_bytes(&plan->pieces, &options->ground) / sizeof(uint16_t);
    struct scene *scene = scene_new(&facts, &source, plan, error);
    if (scene && add_banks(scene, options->ground.horizons, error))
        return scene;
    scene_release(scene);
    return NULL;
}
