#include "prepare/plan/banks.h"

#include <glib.h>
#include <stdlib.h>

#include "scene/rect.h"
#include "terrain/cover/land_cover.h"
#include "terrain/horizon/horizon.h"
#include "terrain/normals.h"

enum { CHUNK_CELLS = 1 << 14 };

static void encode(const struct coding *coding, const float *values, uint16_t *codes, size_t count)
{
#pragma omp parallel for
    for (size_t first = 0; first < count; first += CHUNK_CELLS)
        coding_encode_all(coding, values + first, codes + first,
                          count - first < CHUNK_CELLS ? count - first : CHUNK_CELLS);
}

/* Voids repeat the value before them, so that they do not widen the bank's range. */
static void fill_voids(float *values, size_t count)
{
    int voids = 0;
#pragma omp simd reduction(| : voids)
    for (size_t i = 0; i < count; i++)
        voids |= isnan(values[i]);
    if (!voids)
        return;
    size_t first = 0;
    while (first < count - 1 && isnan(values[first]))
        first++;
    float last = values[first];
    for (size_t i = 0; i < count; i++)
        last = values[i] = isnan(values[i]) ? last : values[i];
}

static void shape(struct bank *bank, int planes, struct coding coding)
{
    const struct code_range whole = { 0, coding.top };
    bank->planes = planes;
    bank->coding = coding;
    bank->used[0] = bank->used[1] = bank->bulk[0] = bank->bulk[1] = whole;
}

void bank_set_bulk(struct bank *bank, double low, double high)
{
    const struct code_range used = bank->used[0];
    bank->bulk[0] = bank->bulk[1] = (struct code_range){
        (uint16_t)clamp_int(coding_encode(&bank->coding, low), used.low, used.high),
        (uint16_t)clamp_int(coding_encode(&bank->coding, high), used.low, used.high),
    };
}

/* `cell` counts through `place`, a rect of the site's terrain. */
static bool is_roof(const struct site *site, struct rect place, size_t cell)
{
    const size_t i = cell_index(place.x, place.y, site->terrain.width) +
                     cell / (size_t)place.width * (size_t)site->terrain.width +
                     cell % (size_t)place.width;
    return site->terrain.height_m[i] > site->bare.height_m[i];
}

static void put_on_roofs(const struct site *site, struct rect place, uint16_t code, uint16_t *codes)
{
    for (size_t i = 0; site->buildings && i < rect_cells(place); i++)
        codes[i] = is_roof(site, place, i) ? code : codes[i];
}

/* Roofs are level up to their edges, and the ground keeps its slope up to the walls. */
static bool make_normal(struct plan_inputs *inputs, struct rect part, uint16_t *codes,
                        struct error *error)
{
    struct rect place;
    if (!site_load(&inputs->site, part, REACH_NEIGHBOURS, &place, error))
        return false;
    terrain_normals(&inputs->site.bare, place, codes, codes + rect_cells(part));
    for (size_t plane = 0; plane < 2; plane++)
        put_on_roofs(&inputs->site, place, coding_encode(&CODING_OF_NORMALS, 0),
                     codes + plane * rect_cells(part));
    return true;
}

static void describe_albedo(const struct plan_inputs *inputs, struct bank *bank)
{
    if (inputs->photo) {
        shape(bank, photo_bands(inputs->photo),
              (struct coding){ CODING_SRGB, UINT16_MAX, 0, PHOTO_ALBEDO_MOST });
        return;
    }
    if (inputs->land_cover) {
        shape(bank, 3, (struct coding){ CODING_SRGB, UINT16_MAX, 0, 1 });
        return;
    }
    double least = INFINITY, most = 1e-6;
    for (int band = 0; band < inputs->albedo.count; band++) {
        least = fmin(least, inputs->albedo.at[band]);
        most = fmax(most, inputs->albedo.at[band]);
    }
    shape(bank, inputs->albedo.count, (struct coding){ CODING_LINEAR, UINT16_MAX, 0, most });
    bank_set_bulk(bank, least, most);
    bank->used[0] = bank->used[1] = bank->bulk[0];
}

/* Also notes where there is imagery, for the ground bank. */
static bool imagery_values(struct plan_inputs *inputs, struct rect part, float *albedo,
                           struct error *error)
{
    const struct layout *layout = &inputs->site.layout;
    const struct grid grid = grid_crop(&layout->whole, layout->crop);
    g_clear_pointer(&inputs->pictured, free);
    if (!photo_albedo(inputs->photo, &grid, part, albedo, error))
        return false;
    inputs->pictured = allocate(rect_cells(part), sizeof *inputs->pictured, error);
    for (size_t i = 0; inputs->pictured && i < rect_cells(part); i++)
        inputs->pictured[i] = !isnan(albedo[i]);
    return inputs->pictured != NULL;
}

static bool land_cover_values(struct site *site, struct rect part, float *albedo,
                              struct error *error)
{
    static const float ROOF[3] = { 0.27F, 0.25F, 0.24F };
    const size_t cells = rect_cells(part);
    struct rect place;
    if (!site_load(site, part, REACH_NEIGHBOURS, &place, error) ||
        !terrain_land_cover(&site->bare, place, albedo, NULL, error))
        return false;
    for (size_t i = 0; site->buildings && i < 3 * cells; i++)
        albedo[i] = is_roof(site, place, i % cells) ? ROOF[i / cells] : albedo[i];
    return true;
}

static bool albedo_values(struct plan_inputs *inputs, struct rect part, float *albedo,
                          struct error *error)
{
    if (inputs->photo)
        return imagery_values(inputs, part, albedo, error);
    if (inputs->land_cover)
        return land_cover_values(&inputs->site, part, albedo, error);
    for (int band = 0; band < inputs->albedo.count; band++)
        for (size_t i = 0; i < rect_cells(part); i++)
            *albedo++ = (float)inputs->albedo.at[band];
    return true;
}

static void describe_height(const struct plan_inputs *inputs, struct bank *bank)
{
    const struct height_range relief = inputs->survey.relief;
    shape(bank, 1,
          (struct coding){ CODING_LINEAR, UINT16_MAX, relief.low_m,
                           fmax(relief.high_m, relief.low_m + 1.0) });
    bank_set_bulk(bank, inputs->survey.bulk_m[0], inputs->survey.bulk_m[1]);
}

static bool height_values(struct plan_inputs *inputs, struct rect part, float *height_m,
                          struct error *error)
{
    return site_read(&inputs->site, part, height_m, error);
}

static void describe_depth(const struct plan_inputs *inputs, struct bank *bank)
{
    const struct survey *survey = &inputs->survey;
    const double observer_m = survey->observer_altitude_m;
    const double nearest_m = fmax(observer_m - survey->relief.high_m, 0);
    const double farthest_m = fmax(observer_m - survey->relief.low_m, nearest_m + 1);
    shape(bank, 1, (struct coding){ CODING_LINEAR, UINT16_MAX, nearest_m, farthest_m });
    bank_set_bulk(bank, observer_m - survey->bulk_m[1], observer_m - survey->bulk_m[0]);
}

static bool depth_values(struct plan_inputs *inputs, struct rect part, float *depth_m,
                         struct error *error)
{
    if (!site_read(&inputs->site, part, depth_m, error))
        return false;
    for (size_t i = 0; i < rect_cells(part); i++)
        depth_m[i] = (float)inputs->survey.observer_altitude_m - depth_m[i];
    return true;
}

static bool make_ground(struct plan_inputs *inputs, struct rect part, uint16_t *codes,
                        struct error *error)
{
    struct rect place;
    if (!site_load(&inputs->site, part, REACH_NEIGHBOURS, &place, error))
        return false;
    const struct terrain *terrain = &inputs->site.terrain;
    for (int y = 0; y < part.height; y++) {
        const float *height_m =
            terrain->height_m + cell_index(place.x, place.y + y, terrain->width);
        uint16_t *line = codes + cell_index(0, y, part.width);
#pragma omp simd
        for (int x = 0; x < part.width; x++)
            line[x] = (uint16_t)!isnan(height_m[x]);
    }
    for (size_t i = 0; inputs->photo && i < rect_cells(part); i++)
        codes[i] &= inputs->pictured[i];
    return true;
}

static bool sky_view_values(struct plan_inputs *inputs, struct rect part, float *sky_view,
                            struct error *error)
{
    struct rect place;
    g_autofree uint16_t *normals = allocate(2 * rect_cells(part), sizeof *normals, error);
    return normals && site_load(&inputs->site, part, REACH_SKYLINE, &place, error) &&
           make_normal(inputs, part, normals, error) &&
           terrain_sky_view_of(&inputs->site.terrain, place, normals, sky_view, error);
}

static bool make_material(struct plan_inputs *inputs, struct rect part, uint16_t *codes,
                          struct error *error)
{
    struct rect place;
    if (!site_load(&inputs->site, part, REACH_NEIGHBOURS, &place, error) ||
        !terrain_land_cover(&inputs->site.bare, place, NULL, codes, error))
        return false;
    put_on_roofs(&inputs->site, place, COVER_ROCK, codes);
    return true;
}

static bool make_building(struct plan_inputs *inputs, struct rect part, uint16_t *codes,
                          struct error *error)
{
    struct rect place;
    if (!site_load(&inputs->site, part, REACH_NEIGHBOURS, &place, error))
        return false;
    memset(codes, 0, rect_cells(part) * sizeof *codes);
    put_on_roofs(&inputs->site, place, 1, codes);
    return true;
}

static const struct coding CODING_OF_GROUND = { CODING_CLASS, 1, 0, 1 };
static const struct coding CODING_OF_COVER = { CODING_CLASS, COVER_COUNT - 1, 0, COVER_COUNT - 1 };

const struct bank_maker bank_makers[MAKERS] = {
    [MAKER_NORMAL] = { "normal", 2, &CODING_OF_NORMALS, .codes = make_normal },
    [MAKER_ALBEDO] = { "albedo", .describe = describe_albedo, .values = albedo_values },
    [MAKER_DEPTH] = { "depth", .describe = describe_depth, .values = depth_values },
    [MAKER_HEIGHT] = { "height", .describe = describe_height, .values = height_values },
    [MAKER_GROUND] = { "ground", 1, &CODING_OF_GROUND, .codes = make_ground },
    [MAKER_SKY_VIEW] = { "sky_view", 1, &CODING_OF_SKY_VIEW, .values = sky_view_values },
    [MAKER_MATERIAL] = { "material", 1, &CODING_OF_COVER, .codes = make_material },
    [MAKER_BUILDING] = { "building", 1, &CODING_OF_GROUND, .codes = make_building },
};

void plan_describe_bank(const struct plan_inputs *inputs, int maker, struct bank *bank)
{
    if (bank_makers[maker].describe)
        bank_makers[maker].describe(inputs, bank);
    else
        shape(bank, bank_makers[maker].planes, *bank_makers[maker].coding);
}

/* Without voids, heights are coded from where they lie. */
static bool code_held_heights(struct site *site, const struct coding *coding, struct rect part,
                              uint16_t *codes, struct error *error)
{
    struct rect place;
    if (!site_load(site, part, REACH_NEIGHBOURS, &place, error))
        return false;
    const struct terrain *terrain = &site->terrain;
#pragma omp parallel for
    for (int y = 0; y < part.height; y++)
        coding_encode_all(coding,
                          terrain->height_m + cell_index(place.x, place.y + y, terrain->width),
                          codes + cell_index(0, y, part.width), (size_t)part.width);
    return true;
}

bool plan_make_bank(struct plan_inputs *inputs, int maker, const struct bank *bank,
                    struct rect part, uint16_t *codes, struct error *error)
{
    if (bank_makers[maker].codes)
        return bank_makers[maker].codes(inputs, part, codes, error);
    if (maker == MAKER_HEIGHT && inputs->site.held_whole && !inputs->survey.relief.voids)
        return code_held_heights(&inputs->site, &bank->coding, part, codes, error);
    const size_t cells = rect_cells(part), count = cells * (size_t)bank->planes;
    g_autofree float *values = allocate(count, sizeof *values, error);
    if (!values || !bank_makers[maker].values(inputs, part, values, error))
        return false;
    for (size_t first = 0; first < count; first += cells)
        fill_voids(values + first, cells);
    encode(&bank->coding, values, codes, count);
    return true;
}

bool plan_has_bank(const struct plan_inputs *inputs, int maker)
{
    if (maker == MAKER_GROUND)
        return inputs->survey.relief.voids || inputs->photo;
    if (maker == MAKER_BUILDING)
        return inputs->site.buildings != NULL;
    return maker != MAKER_MATERIAL || inputs->land_cover;
}

bool plan_bank_is_quick(const struct plan_inputs *inputs, int maker)
{
    if (maker == MAKER_ALBEDO || maker == MAKER_GROUND)
        return !inputs->photo && (maker == MAKER_GROUND || !inputs->land_cover);
    return maker == MAKER_NORMAL || maker == MAKER_DEPTH || maker == MAKER_HEIGHT;
}

bool plan_make_horizon(struct plan_inputs *inputs, struct rect part, double azimuth_deg,
                       float *horizon_deg, uint16_t *codes, struct error *error)
{
    struct rect place;
    if (!site_load(&inputs->site, part, REACH_SKYLINE, &place, error) ||
        !terrain_horizon(&inputs->site.terrain, place, azimuth_deg, horizon_deg, error))
        return false;
    encode(&CODING_OF_HORIZONS, horizon_deg, codes, rect_cells(part));
    return true;
}
