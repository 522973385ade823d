#include "prepare/perspective/far_plan.h"

#include <glib.h>
#include <stdlib.h>

#include "base/suggest.h"
#include "raster/gdal/grid_metric.h"
#include "scene/plane_cache.h"
#include "scene/rect.h"
#include "terrain/cover/land_cover.h"
#include "terrain/horizon/far.h"
#include "terrain/horizon/horizon.h"
#include "terrain/normals.h"

enum { CODES_KEPT = 1 << 25, PLANES_KEPT_FEWEST = 4, DIP_CELLS = 2 };

struct far_plan {
    struct scene *plan;
    int number;
    const struct tier *tier;
    struct terrain terrain;
    struct kept_plane *planes;
};

static bool raise_skyline(void *context, struct rect rect, double azimuth_deg, float *tangents,
                          struct error *error)
{
    const struct far_plan *far = context;
    const struct far_site site = { far->plan->facts.surround, far->tier->transform,
                                   far->tier->width, far->tier->height };
    return far_raise_horizons(&site, &far->terrain, rect, azimuth_deg, tangents, error);
}

/* Land cover carries on from land cover, and from a colour photograph. */
static bool is_covered(const struct far_plan *far, const struct bank *bank)
{
    const char *legend = far->plan->facts.legend;
    if (names_match(bank->name, "material"))
        return legend && strcmp(legend, LAND_COVER_LEGEND) == 0;
    return names_match(bank->name, "albedo") && bank->planes == 3 &&
           bank->coding.kind == CODING_SRGB;
}

static struct kept_plane *add_plane(struct far_plan *far, const struct bank *bank, int plane,
                                    struct error *error)
{
    const struct rect all = { 0, 0, far->tier->width, far->tier->height };
    free(plane_cache_take(&far->planes, bank, plane, 0));
    struct kept_plane *kept = plane_cache_new(&far->planes, bank, plane, 0, all, error);
    return kept ? plane_cache_put(&far->planes, kept) : NULL;
}

/* What the heights do not decide is the same everywhere: the plan's own, at its coarsest. */
static bool fill_evenly(struct far_plan *far, const struct bank *bank, int plane, uint16_t *codes,
                        size_t cells, struct error *error)
{
    codes[0] = 0;
    const int level = (int)ceil(log2(max_int(far->plan->facts.width, far->plan->facts.height)));
    const bool ok =
        names_match(bank->name, "building") ||
        scene_read(far->plan, bank, plane, level, (struct rect){ 0, 0, 1, 1 }, codes, error);
    for (size_t i = 1; ok && i < cells; i++)
        codes[i] = codes[0];
    return ok;
}

/* Keeps the plane, and any others that come with it. */
static bool make_plane(struct far_plan *far, const struct bank *bank, int plane,
                       struct error *error)
{
    const struct terrain *terrain = &far->terrain;
    const struct rect all = { 0, 0, terrain->width, terrain->height };
    const size_t cells = rect_cells(all);
    const bool normal = names_match(bank->name, "normal"), covered = is_covered(far, bank);
    const int count = covered && bank->planes == 3 ? 3 : 1 + (normal && bank->planes == 2);
    uint16_t *codes[3] = { 0 };
    for (int i = 0; i < count; i++) {
        struct kept_plane *kept = add_plane(far, bank, count > 1 ? i : plane, error);
        if (!kept)
            return false;
        codes[i] = kept->codes;
    }
    if (normal && count == 2) {
        terrain_normals(terrain, all, codes[0], codes[1]);
        return true;
    }
    if (covered && count == 1)
        return terrain_land_cover(terrain, all, NULL, codes[0], error);
    g_autofree float *values = allocate(cells * (size_t)count, sizeof *values, error);
    bool ok = values != NULL;
    if (covered)
        ok = ok && terrain_land_cover(terrain, all, values, NULL, error);
    else if (names_match(bank->name, "horizon"))
        ok = ok && terrain_horizon(terrain, all, bank_azimuth_deg(bank, plane), values, error);
    else if (names_match(bank->name, "sky_view"))
        ok = ok && terrain_sky_view(terrain, all, values, error);
    else if (names_match(bank->name, "height"))
        for (size_t i = 0; ok && i < cells; i++)
            values[i] = max_float((float)bank->coding.low, terrain->height_m[i]);
    else
        return fill_evenly(far, bank, plane, codes[0], cells, error);
    for (int i = 0; ok && i < count; i++)
        coding_encode_all(&bank->coding, values + (size_t)i * cells, codes[i], cells);
    return ok;
}

static bool read_bank(struct scene *scene, const struct bank *bank, int plane, int level,
                      struct rect rect, uint16_t *codes, struct error *error)
{
    (void)level;
    struct far_plan *far = scene->state;
    struct kept_plane *kept = plane_cache_take(&far->planes, bank, plane, 0);
    if (!kept) {
        plane_cache_trim(&far->planes, CODES_KEPT, PLANES_KEPT_FEWEST);
        if (!make_plane(far, bank, plane, error) ||
            !(kept = plane_cache_take(&far->planes, bank, plane, 0))) {
            plane_cache_trim(&far->planes, 0, 0);
            return false;
        }
    }
    block_copy(codes, rect, plane_cache_put(&far->planes, kept)->codes, kept->rect);
    return true;
}

/* Every tier codes its heights alike, over a range that holds the plan's too. */
static void widen_heights(const struct surround *surround, struct bank *bank)
{
    float low_m = (float)bank->coding.low, high_m = (float)bank->coding.high;
    for (const struct tier *tier = surround->tiers; tier < surround->tiers + surround->count;
         tier++)
        for (size_t i = 0; i < area(tier->width, tier->height); i++) {
            low_m = min_float(low_m, tier->height_m[i]);
            high_m = max_float(high_m, tier->height_m[i]);
        }
    bank->coding = (struct coding){ CODING_LINEAR, UINT16_MAX, low_m, high_m };
    bank->bulk[0] = bank->bulk[1] = (struct code_range){ 0, UINT16_MAX };
}

static bool describe_bank(struct scene *scene, struct bank *bank, struct error *error)
{
    const struct far_plan *far = scene->state;
    if (!scene_describe_like(far->plan, bank, error))
        return false;
    const bool height = names_match(bank->name, "height");
    if (height)
        widen_heights(far->plan->facts.surround, bank);
    if (height || is_covered(far, bank) || names_match(bank->name, "normal") ||
        names_match(bank->name, "horizon") || names_match(bank->name, "sky_view"))
        bank->used[0] = bank->used[1] = (struct code_range){ 0, bank->coding.top };
    return true;
}

static bool read_heights(struct scene *scene, float *height_m, struct error *error)
{
    (void)error;
    const struct far_plan *far = scene->state;
    const struct tier *tier = far->tier;
    const struct far_site inner =
        far->number ? (struct far_site){ NULL, tier[-1].transform, tier[-1].width, tier[-1].height }
                    : far_site_of(&far->plan->facts);
    const struct grid_point cell_m = metric_cell_m(&tier->metric);
    const float dip_m = (float)(DIP_CELLS * fmax(cell_m.x, cell_m.y));
#pragma omp parallel for
    for (int row = 0; row < tier->height; row++)
        for (int column = 0; column < tier->width; column++) {
            double x = column + 0.5, y = row + 0.5;
            cells_carry(tier->transform, inner.transform, &x, &y);
            const bool under = x > 1 && y > 1 && x < inner.width - 1 && y < inner.height - 1;
            const size_t i = cell_index(column, row, tier->width);
            height_m[i] = tier->height_m[i] - (under ? dip_m : 0);
        }
    return true;
}

static void close_far_plan(void *state)
{
    struct far_plan *far = state;
    plane_cache_trim(&far->planes, 0, 0);
    scene_release(far->plan);
    free(far);
}

struct scene *far_plan_new(struct scene *plan, int tier, struct error *error)
{
    static const struct scene_source SOURCE = { .read = read_bank,
                                                .describe = describe_bank,
                                                .heights = read_heights,
                                                .close = close_far_plan };
    struct far_plan *far = allocate(1, sizeof *far, error);
    if (!far)
        return NULL;
    const struct tier *own = &plan->facts.surround->tiers[tier];
    const bool last = tier == plan->facts.surround->count - 1;
    *far = (struct far_plan){ scene_hold(plan), tier, own,
                              .terrain = { own->width, own->height, own->height_m, &own->metric,
                                           last ? NULL : raise_skyline, far } };
    struct scene_facts facts = plan->facts;
    facts.width = own->width;
    facts.height = own->height;
    facts.metric = own->metric;
    facts.surround = NULL;
    facts.walls = NULL;
    memcpy(facts.transform, own->transform, sizeof facts.transform);
    struct scene *scene = scene_new(&facts, &SOURCE, far, error);
    for (int i = 0; scene && i < plan->bank_count; i++)
        if (!names_match(plan->banks[i].name, "ground") &&
            !scene_add_bank(scene, plan->banks[i].name, 0, (struct coding){ 0 }, error))
            g_clear_pointer(&scene, scene_release);
    return scene;
}
