#include "terrain/insolation.h"

#include <stdlib.h>
#include <string.h>

#include "optics/clear_sky.h"
#include "terrain/terrain.h"
#include "terrain/vectorised.h"

/* Of the terrain that fills the rest of a cell's view. */
static const double GROUND_ALBEDO = 0.2;

struct site {
    float east, north, up; /* the ground's normal */
    float thinness;        /* of the air: 0 at DOSE_LOW_M, and 1 at DOSE_HIGH_M */
    float parallel;        /* its latitude, counted in parallels */
};

struct sum {
    struct scene *scene;
    const struct sun_doses *doses;
    struct rect rect;
    size_t cells;
    struct site *sites;
    uint16_t *codes[2];     /* two planes of a bank */
    struct sector *sectors; /* one for each parallel */
    float *hours, *energy_wh_m2;
};

bool insolation_doses(struct sun_doses *doses, const struct scene_facts *facts,
                      const struct sun_period *period, struct error *error)
{
    double south_deg = 90, north_deg = -90;
    for (int row = 0; row < METRIC_KNOTS; row++)
        for (int column = 0; column < METRIC_KNOTS; column++) {
            south_deg = fmin(south_deg, facts->metric.knots[row][column].latitude_deg);
            north_deg = fmax(north_deg, facts->metric.knots[row][column].latitude_deg);
        }
    return sun_doses_init(doses, period, south_deg, north_deg, facts->longitude_deg, error);
}

/* Reads a bank's first planes into the sum's codes. */
static const struct bank *read_bank(struct sum *sum, const char *name, int planes,
                                    struct error *error)
{
    const struct bank *bank = scene_bank(sum->scene, name, error);
    for (int i = 0; bank && i < planes; i++)
        if (!scene_read(sum->scene, bank, i % bank->planes, 0, sum->rect, sum->codes[i], error))
            return NULL;
    return bank;
}

static void find_latitudes(struct sum *sum)
{
    const struct scene_facts *facts = &sum->scene->facts;
    const struct sun_doses *doses = sum->doses;
    const struct rect rect = sum->rect;
#pragma omp parallel for
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x++) {
            const struct metric_knot here =
                metric_at(&facts->metric, (rect.x + x + 0.5) / facts->width,
                          (rect.y + y + 0.5) / facts->height);
            sum->sites[cell_index(x, y, rect.width)].parallel =
                (float)clamp((here.latitude_deg - doses->first_deg) / doses->spacing_deg, 0,
                             doses->count - 1.001);
        }
}

static bool find_normals(struct sum *sum, struct error *error)
{
    const struct bank *normal = read_bank(sum, "normal", 2, error);
    if (!normal)
        return false;
#pragma omp parallel for
    for (size_t i = 0; i < sum->cells; i++) {
        const struct vector unit =
            direction_from_pair(coding_decode(&normal->coding, sum->codes[0][i]),
                                coding_decode(&normal->coding, sum->codes[1][i]));
        sum->sites[i].east = (float)unit.east;
        sum->sites[i].north = (float)unit.north;
        sum->sites[i].up = (float)unit.up;
    }
    return true;
}

static bool find_altitudes(struct sum *sum, struct error *error)
{
    const struct bank *height = read_bank(sum, "height", 1, error);
    if (!height)
        return false;
    const double low = pressure_share_at(DOSE_LOW_M), high = pressure_share_at(DOSE_HIGH_M);
#pragma omp parallel for
    for (size_t i = 0; i < sum->cells; i++) {
        /* A sea bed gets the light of the lowest shore. */
        const double altitude_m = fmax(coding_decode(&height->coding, sum->codes[0][i]), -500);
        sum->sites[i].thinness = (float)((pressure_share_at(altitude_m) - low) / (high - low));
    }
    return true;
}

/* Horizons are in levels. Most lie under the whole sector, or over it. */
static inline void add_above(struct dose *sum, const struct sector *sector, float before,
                             float after, float share)
{
    if (max_float(before, after) <= sector->first)
        dose_add(sum, &sector->all, share);
    else if (min_float(before, after) < sector->last)
        for (int i = 0; i < sector->count; i++) {
            const struct wedge *wedge = &sector->wedges[i];
            const int level = (int)(mix_float(before, after, wedge->share) + 0.5F);
            dose_add(sum, &wedge->above[clamp_int(level, wedge->first, wedge->last)], share);
        }
}

static inline float falling_on(const struct site *site, const float *beam)
{
    return site->east * beam[0] + site->north * beam[1] + site->up * beam[2];
}

VECTORISED static void add_sector_to_row(const struct sum *sum, const float *levels, int row)
{
    const size_t first = cell_index(0, row, sum->rect.width), end = first + (size_t)sum->rect.width;
    for (size_t i = first; i < end; i++) {
        const struct site *site = &sum->sites[i];
        const float before = levels[sum->codes[0][i]], after = levels[sum->codes[1][i]];
        const int south = (int)site->parallel;
        const float northward = site->parallel - (float)south;
        struct dose dose = { 0 };
        add_above(&dose, &sum->sectors[south], before, after, 1 - northward);
        add_above(&dose, &sum->sectors[south + 1], before, after, northward);
        sum->hours[i] += dose.part[DOSE_HOURS];
        if (sum->energy_wh_m2)
            sum->energy_wh_m2[i] +=
                max_float(0, mix_float(falling_on(site, &dose.part[DOSE_LOW]),
                                       falling_on(site, &dose.part[DOSE_HIGH]), site->thinness));
    }
}

/* Returns whether the sun ever stands there. */
static bool build_sectors(struct sum *sum, int number, int sectors)
{
    int wedges = 0;
#pragma omp parallel for reduction(+ : wedges)
    for (int i = 0; i < sum->doses->count; i++) {
        sun_doses_sector(sum->doses, i, number, sectors, &sum->sectors[i]);
        wedges += sum->sectors[i].count;
    }
    return wedges > 0;
}

/* `last_read` is the plane in the second codes, which the next sector can take over. */
static bool read_sides(struct sum *sum, const struct bank *horizon, int number, int *last_read,
                       struct error *error)
{
    uint16_t *spare = sum->codes[0];
    sum->codes[0] = sum->codes[1];
    sum->codes[1] = spare;
    if (*last_read != number &&
        !scene_read(sum->scene, horizon, number, 0, sum->rect, sum->codes[0], error))
        return false;
    *last_read = (number + 1) % horizon->planes;
    return scene_read(sum->scene, horizon, *last_read, 0, sum->rect, sum->codes[1], error);
}

static bool add_beam(struct sum *sum, const struct reporter *reporter, struct error *error)
{
    const struct bank *horizon = scene_bank(sum->scene, "horizon", error);
    float *levels = horizon ? allocate(UINT16_MAX + 1, sizeof *levels, error) : NULL;
    bool ok = levels != NULL;
    for (int code = 0; ok && code <= horizon->coding.top; code++)
        levels[code] = (float)clamp(
            (coding_decode(&horizon->coding, code) - LEVEL_LOWEST_DEG) * LEVELS_PER_DEG, 0, LEVELS);
    int last_read = -1;
    for (int number = 0; ok && number < horizon->planes; number++) {
        report_progress(reporter, "following the sun", (double)number / horizon->planes);
        if (!build_sectors(sum, number, horizon->planes))
            continue;
        ok = read_sides(sum, horizon, number, &last_read, error);
#pragma omp parallel for schedule(dynamic, 16)
        for (int row = 0; row < (ok ? sum->rect.height : 0); row++)
            add_sector_to_row(sum, levels, row);
    }
    free(levels);
    return ok;
}

static double scattered_wh_m2(const struct parallel *parallel, double thinness, double sky_view)
{
    const double on_level_wh_m2 =
        mix(parallel->beam_wh_m2[0], parallel->beam_wh_m2[1], thinness) + parallel->diffuse_wh_m2;
    return mix(GROUND_ALBEDO * on_level_wh_m2, parallel->diffuse_wh_m2, sky_view);
}

/* The sky is taken as evenly bright, and the terrain around as open level ground would be. */
static bool add_scattered(struct sum *sum, struct error *error)
{
    const struct bank *sky_view = read_bank(sum, "sky_view", 1, error);
    if (!sky_view)
        return false;
#pragma omp parallel for
    for (size_t i = 0; i < sum->cells; i++) {
        const struct site *site = &sum->sites[i];
        const struct parallel *south = &sum->doses->parallels[(int)site->parallel];
        const double open = coding_decode(&sky_view->coding, sum->codes[0][i]);
        sum->energy_wh_m2[i] += (float)mix(scattered_wh_m2(south, site->thinness, open),
                                           scattered_wh_m2(south + 1, site->thinness, open),
                                           site->parallel - floorf(site->parallel));
    }
    return true;
}

static bool blank_voids(struct sum *sum, struct error *error)
{
    const struct bank *ground = NULL;
    if (!scene_ground(sum->scene, &ground, error) ||
        (ground && !read_bank(sum, ground->name, 1, error)))
        return false;
    for (size_t i = 0; ground && i < sum->cells; i++) {
        if (sum->codes[0][i])
            continue;
        sum->hours[i] = NAN;
        if (sum->energy_wh_m2)
            sum->energy_wh_m2[i] = NAN;
    }
    return true;
}

bool insolation_sum(struct scene *scene, const struct sun_doses *doses, struct rect rect,
                    float *hours, float *energy_wh_m2, const struct reporter *reporter,
                    struct error *error)
{
    const size_t cells = area(rect.width, rect.height);
    uint16_t *codes = allocate(2 * cells, sizeof *codes, error);
    struct sum sum = { .scene = scene,
                       .doses = doses,
                       .rect = rect,
                       .cells = cells,
                       .sites = allocate(cells, sizeof *sum.sites, error),
                       .codes = { codes, codes ? codes + cells : NULL },
                       .sectors = allocate((size_t)doses->count, sizeof *sum.sectors, error),
                       .hours = memset(hours, 0, cells * sizeof *hours),
                       .energy_wh_m2 = energy_wh_m2 };
    bool ok = codes && sum.sites && sum.sectors;
    if (ok)
        find_latitudes(&sum);
    if (ok && energy_wh_m2) {
        memset(energy_wh_m2, 0, cells * sizeof *energy_wh_m2);
        ok = find_normals(&sum, error) && find_altitudes(&sum, error) && add_scattered(&sum, error);
    }
    ok = ok && add_beam(&sum, reporter, error) && blank_voids(&sum, error);
    free(sum.sectors);
    free(sum.sites);
    free(codes);
    return ok;
}
