#include "analysis/insolation/insolation.h"

#include <stdlib.h>
#include <string.h>

#include "base/vectorised.h"
#include "optics/sun/clear_sky.h"
#include "terrain/terrain.h"

/* Of the terrain that fills the rest of a cell's view. */
static const double GROUND_ALBEDO = 0.2;

enum { RUN_CELLS = 32, SITE_PLANES = 5 };

/* One value of each for every cell. */
struct sites {
    float *east, *north, *up; /* the ground's normal */
    float *thinness;          /* of the air: 0 at DOSE_LOW_M, and 1 at DOSE_HIGH_M */
    float *parallel;          /* the latitude, counted in parallels */
};

struct sum {
    struct scene *scene;
    const struct irradiation *irradiation;
    struct rect rect;
    size_t cells;
    struct sites sites;
    float lowest_level, levels_per_code; /* of the horizon bank */
    uint16_t *codes[2];                  /* two planes of a bank */
    struct sector *sectors;              /* one for each parallel */
    float *hours, *energy_wh_m2;
};

bool insolation_irradiation(struct irradiation *irradiation, const struct scene_facts *facts,
                            const struct sun_period *period, struct error *error)
{
    double south_deg = 90, north_deg = -90;
    for (int row = 0; row < METRIC_KNOTS; row++)
        for (int column = 0; column < METRIC_KNOTS; column++) {
            south_deg = fmin(south_deg, facts->metric.knots[row][column].latitude_deg);
            north_deg = fmax(north_deg, facts->metric.knots[row][column].latitude_deg);
        }
    return irradiation_init(irradiation, period, south_deg, north_deg, facts->longitude_deg, error);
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

static float parallel_at(const struct sum *sum, int column, int row)
{
    const struct scene_facts *facts = &sum->scene->facts;
    const struct metric_knot here =
        metric_at(&facts->metric, (column + 0.5) / facts->width, (row + 0.5) / facts->height);
    return (float)clamp((here.latitude_deg - sum->irradiation->first_deg) /
                            sum->irradiation->spacing_deg,
                        0, sum->irradiation->count - 1.001);
}

/* Between the metric's knots, latitude changes evenly along a row. */
static void find_latitudes(struct sum *sum)
{
    const struct rect rect = sum->rect;
    const int length = clamp_int(sum->scene->facts.width / (METRIC_KNOTS - 1), 1, RUN_CELLS);
#pragma omp parallel for
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x += length) {
            const float from = parallel_at(sum, rect.x + x, rect.y + y);
            const float to = parallel_at(sum, rect.x + x + length, rect.y + y);
            float *run = sum->sites.parallel + cell_index(x, y, rect.width);
            for (int i = 0; i < min_int(length, rect.width - x); i++)
                run[i] = mix_float(from, to, (float)i / (float)length);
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
        sum->sites.east[i] = (float)unit.east;
        sum->sites.north[i] = (float)unit.north;
        sum->sites.up[i] = (float)unit.up;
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
        sum->sites.thinness[i] = (float)((pressure_share_at(altitude_m) - low) / (high - low));
    }
    return true;
}

static inline float level_of(const struct sum *sum, uint16_t code)
{
    return sum->lowest_level + sum->levels_per_code * (float)code;
}

/* The beam of a dose, on a cell's ground. */
static inline float beam_on(const struct sites *sites, size_t i, const struct dose *dose)
{
    const float *low = dose->part + DOSE_LOW, *high = dose->part + DOSE_HIGH;
    const float east = sites->east[i], north = sites->north[i], up = sites->up[i];
    return mix_float(east * low[0] + north * low[1] + up * low[2],
                     east * high[0] + north * high[1] + up * high[2], sites->thinness[i]);
}

static inline void add_above(struct dose *dose, const struct sector *sector, float before,
                             float after, float share)
{
    for (int i = 0; i < sector->count; i++) {
        const struct wedge *wedge = &sector->wedges[i];
        const int level = (int)(mix_float(before, after, wedge->share) + 0.5F);
        dose_add(dose, &wedge->above[clamp_int(level, wedge->first, wedge->last)], share);
    }
}

static inline void add_to_cell(const struct sum *sum, size_t i)
{
    const float before = level_of(sum, sum->codes[0][i]), after = level_of(sum, sum->codes[1][i]);
    const int south = (int)sum->sites.parallel[i];
    const float northward = sum->sites.parallel[i] - (float)south;
    struct dose dose = { 0 };
    add_above(&dose, &sum->sectors[south], before, after, 1 - northward);
    add_above(&dose, &sum->sectors[south + 1], before, after, northward);
    sum->hours[i] += dose.part[DOSE_HOURS];
    sum->energy_wh_m2[i] += max_float(0, beam_on(&sum->sites, i, &dose));
}

/* Most cells have their horizon under all of the sector's suns, or over them all. One vector pass
 * settles those, and returns a bit for each of the others. */
VECTORISED static uint32_t add_to_run(const struct sum *sum, size_t first, int count, int parallel)
{
    const struct sector *south = &sum->sectors[parallel], *north = south + 1;
    const float lowest = min_float(south->first, north->first);
    const float highest = max_float(south->last, north->last);
    const struct dose south_all = south->all, north_all = north->all;
    const struct sites sites = sum->sites;
    const uint16_t *before = sum->codes[0] + first, *after = sum->codes[1] + first;
    float *hours = sum->hours + first, *energy_wh_m2 = sum->energy_wh_m2 + first;
    const float offset = sum->lowest_level, scale = sum->levels_per_code;
    uint32_t unsettled = 0;
#pragma omp simd reduction(| : unsettled)
    for (int j = 0; j < count; j++) {
        const size_t i = first + (size_t)j;
        const float one = offset + scale * (float)before[j],
                    other = offset + scale * (float)after[j];
        const float northward = sites.parallel[i] - (float)parallel;
        const bool between = (northward >= 0) & (northward < 1);
        const bool lit = between & (max_float(one, other) <= lowest);
        const bool dark = between & (min_float(one, other) >= highest);
        const float sun_hours =
            mix_float(south_all.part[DOSE_HOURS], north_all.part[DOSE_HOURS], northward);
        const float beam =
            mix_float(beam_on(&sites, i, &south_all), beam_on(&sites, i, &north_all), northward);
        hours[j] += lit ? sun_hours : 0;
        energy_wh_m2[j] += lit ? max_float(0, beam) : 0;
        unsettled |= (uint32_t) !(lit | dark) << j;
    }
    return unsettled;
}

static void add_sector(const struct sum *sum)
{
#pragma omp parallel for schedule(dynamic, 1024)
    for (size_t first = 0; first < sum->cells; first += RUN_CELLS) {
        const int count = sum->cells - first < RUN_CELLS ? (int)(sum->cells - first) : RUN_CELLS;
        uint32_t unsettled = add_to_run(sum, first, count, (int)sum->sites.parallel[first]);
        for (; unsettled; unsettled &= unsettled - 1)
            add_to_cell(sum, first + (size_t)__builtin_ctz(unsettled));
    }
}

/* Returns whether the sun ever stands there. */
static bool build_sectors(struct sum *sum, int number, int sectors)
{
    int wedges = 0;
#pragma omp parallel for reduction(+ : wedges)
    for (int i = 0; i < sum->irradiation->count; i++) {
        irradiation_sector(sum->irradiation, i, number, sectors, &sum->sectors[i]);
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
    struct bank each_once = { .name = "horizon" };
    const struct bank *horizon = &each_once;
    if (!scene_describe_like(sum->scene, &each_once, error))
        return false;
    each_once.read_once = true;
    const struct coding coding = horizon->coding;
    if (coding.kind != CODING_LINEAR || fmax(fabs(coding.low), fabs(coding.high)) > 180)
        return fail(error, "the scene's horizon bank is not in degrees. Prepare the scene again.");
    sum->lowest_level = (float)((coding.low - LEVEL_LOWEST_DEG) * LEVELS_PER_DEG);
    sum->levels_per_code = (float)((coding_decode(&coding, 1) - coding.low) * LEVELS_PER_DEG);
    int last_read = -1;
    for (int number = 0; number < horizon->planes; number++) {
        report_progress(reporter, "following the sun", (double)number / horizon->planes);
        if (!build_sectors(sum, number, horizon->planes))
            continue;
        if (!read_sides(sum, horizon, number, &last_read, error))
            return false;
        add_sector(sum);
    }
    return true;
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
        const float parallel = sum->sites.parallel[i], thinness = sum->sites.thinness[i];
        const struct parallel *south = &sum->irradiation->parallels[(int)parallel];
        const double open = coding_decode(&sky_view->coding, sum->codes[0][i]);
        sum->energy_wh_m2[i] +=
            (float)mix(scattered_wh_m2(south, thinness, open),
                       scattered_wh_m2(south + 1, thinness, open), parallel - floorf(parallel));
    }
    return true;
}

static bool blank_voids(struct sum *sum, struct error *error)
{
    const struct bank *ground = NULL;
    if (!scene_ground(sum->scene, &ground, error) ||
        (ground && !read_bank(sum, ground->name, 1, error)))
        return false;
    for (size_t i = 0; ground && i < sum->cells; i++)
        if (!sum->codes[0][i])
            sum->hours[i] = sum->energy_wh_m2[i] = NAN;
    return true;
}

static bool add_all(struct sum *sum, bool with_energy, const struct reporter *reporter,
                    struct error *error)
{
    find_latitudes(sum);
    if (with_energy &&
        !(find_normals(sum, error) && find_altitudes(sum, error) && add_scattered(sum, error)))
        return false;
    return add_beam(sum, reporter, error) && blank_voids(sum, error);
}

bool insolation_sum(struct scene *scene, const struct irradiation *irradiation, struct rect rect,
                    bool with_energy, float *values, const struct reporter *reporter,
                    struct error *error)
{
    const size_t cells = area(rect.width, rect.height);
    uint16_t *codes = allocate(2 * cells, sizeof *codes, error);
    float *sites = allocate(SITE_PLANES * cells, sizeof *sites, error);
    struct sector *sectors = allocate((size_t)irradiation->count, sizeof *sectors, error);
    bool ok = codes && sites && sectors;
    if (ok) {
        struct sum sum = {
            .scene = scene,
            .irradiation = irradiation,
            .rect = rect,
            .cells = cells,
            .sites = { sites, sites + cells, sites + 2 * cells, sites + 3 * cells,
                       sites + 4 * cells },
            .codes = { codes, codes + cells },
            .sectors = sectors,
            .hours = memset(values, 0, 2 * cells * sizeof *values),
            .energy_wh_m2 = values + cells,
        };
        ok = add_all(&sum, with_energy, reporter, error);
    }
    free(sectors);
    free(sites);
    free(codes);
    return ok;
}
