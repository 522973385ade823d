#include "analysis/insolation/sun_banks.h"

#include <stdlib.h>

#include "base/vectorised.h"
#include "machine/kernels/arithmetic.h"
#include "prepare/plan/pieces.h"
#include "scene/rect.h"
#include "terrain/terrain.h"

enum { RUN_CELLS = 32 };

/* After the hours, in the order of enum light_part. */
static const char *const BANKS[] = { "sun_hours", "beam", "halo", "dome", "band", "ground_light" };

/* What is summed for each cell: the hours, then each of the sunshine's vectors on its ground. */
enum { TOTAL_HOURS, TOTAL_LOW_BEAM, TOTAL_HIGH_BEAM, TOTAL_HALO, TOTALS };

/* Holds the last piece that was summed, or each strip of it would sweep the horizons again. */
struct sum {
    struct scene *scene;
    const struct reporter *reporter;
    bool with_beam;
    struct pieces pieces;
    const struct irradiation *irradiation;
    struct rect rect;
    size_t cells;
    float *parallel;                     /* each cell's latitude, counted in parallels */
    float *meridian, *totals[TOTALS];    /* they share the memory of `parallel` */
    int on_meridian;                     /* the one being summed */
    float *east, *north, *up;            /* the ground's normal, in one block */
    uint16_t *codes[2];                  /* two planes of a bank, in one block */
    float lowest_level, levels_per_code; /* of the horizon bank */
    struct sector *sectors;              /* one for each parallel */
};

static float line_at(const struct graticule *lines, double angle_deg)
{
    return (float)clamp((angle_deg - lines->first_deg) / lines->spacing_deg, 0,
                        fmax(lines->count - 1.001, 0));
}

static struct metric_knot place_of(const struct sum *sum, int column, int row)
{
    const struct scene_facts *facts = &sum->scene->facts;
    return metric_at(&facts->metric, (column + 0.5) / facts->width, (row + 0.5) / facts->height);
}

/* Between the metric's knots, latitude and longitude change evenly along a row. */
static void find_places(struct sum *sum)
{
    const struct rect rect = sum->rect;
    const struct irradiation *lines = sum->irradiation;
    const int length = clamp_int(sum->scene->facts.width / (METRIC_KNOTS - 1), 1, RUN_CELLS);
#pragma omp parallel for
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x += length) {
            const int count = min_int(length, rect.width - x);
            const struct metric_knot from = place_of(sum, rect.x + x, rect.y + y);
            const struct metric_knot to = place_of(sum, rect.x + x + count - 1, rect.y + y);
            for (int i = 0; i < count; i++) {
                const double share = (double)i / max_int(count - 1, 1);
                const size_t cell = cell_index(x + i, y, rect.width);
                sum->parallel[cell] =
                    line_at(&lines->latitudes, mix(from.latitude_deg, to.latitude_deg, share));
                sum->meridian[cell] =
                    line_at(&lines->longitudes, mix(from.longitude_deg, to.longitude_deg, share));
            }
        }
}

static bool find_normals(struct sum *sum, struct error *error)
{
    const struct bank *normal = scene_bank(sum->scene, "normal", error);
    if (!normal || !scene_read(sum->scene, normal, 0, 0, sum->rect, sum->codes[0], error) ||
        !scene_read(sum->scene, normal, 1 % normal->planes, 0, sum->rect, sum->codes[1], error))
        return false;
    coding_decode_all(&normal->coding, sum->codes[0], sum->east, 2 * sum->cells);
#pragma omp parallel for simd
    for (size_t i = 0; i < sum->cells; i++) {
        const struct vector unit = direction_from_pair(sum->east[i], sum->north[i]);
        sum->east[i] = (float)unit.east;
        sum->north[i] = (float)unit.north;
        sum->up[i] = (float)unit.up;
    }
    return true;
}

static inline float level_of(const struct sum *sum, uint16_t code)
{
    return sum->lowest_level + sum->levels_per_code * (float)code;
}

static inline float beam_on(const struct sum *sum, size_t i, const float beam[3])
{
    return sum->east[i] * beam[0] + sum->north[i] * beam[1] + sum->up[i] * beam[2];
}

static inline float meridian_share(const struct sum *sum, size_t i)
{
    return max_float(0, 1 - fabsf(sum->meridian[i] - (float)sum->on_meridian));
}

ALWAYS_INLINE void add_above(struct sunshine *sunshine, const struct sector *sector, float before,
                             float after, float share)
{
    int levels[WEDGES_PER_SECTOR];
#pragma omp simd
    for (int i = 0; i < WEDGES_PER_SECTOR; i++)
        levels[i] = clamp_int((int)(mix_float(before, after, sector->shares[i]) + 0.5F),
                              sector->firsts[i], sector->lasts[i]);
    for (int i = 0; i < sector->count; i++)
        sunshine_add(sunshine, &sector->above[i][levels[i]], share);
}

ALWAYS_INLINE void add_to_cell(const struct sum *sum, size_t i)
{
    const float before = level_of(sum, sum->codes[0][i]), after = level_of(sum, sum->codes[1][i]);
    const int south = (int)sum->parallel[i];
    const float northward = sum->parallel[i] - (float)south;
    struct sunshine sunshine = { 0 };
    add_above(&sunshine, &sum->sectors[south], before, after, 1 - northward);
    add_above(&sunshine, &sum->sectors[south + 1], before, after, northward);
    const float share = meridian_share(sum, i);
    sum->totals[TOTAL_HOURS][i] += share * sunshine.part[SUNSHINE_HOURS];
    for (int k = 0; k < SUNSHINE_VECTORS; k++)
        sum->totals[1 + k][i] += share * max_float(0, beam_on(sum, i, &sunshine.part[1 + 3 * k]));
}

ALWAYS_INLINE float all_on(const struct sum *sum, size_t i, const float south[3],
                           const float north[3], float northward)
{
    return max_float(0, mix_float(beam_on(sum, i, south), beam_on(sum, i, north), northward));
}

/* Most cells have their horizon under all of the sector's suns, or over them all. One vector pass
 * settles those, and leaves a bit for each of the others. */
VECTORISED static void add_to_run(const struct sum *sum, size_t first)
{
    const int count = sum->cells - first < RUN_CELLS ? (int)(sum->cells - first) : RUN_CELLS;
    const int parallel = (int)sum->parallel[first];
    const struct sector *south = &sum->sectors[parallel], *north = south + 1;
    const float lowest = min_float(south->first, north->first);
    const float highest = max_float(south->last, north->last);
    const struct sunshine south_all = south->all, north_all = north->all;
    const struct sum own = *sum; /* no store in the loop can change a copy */
    uint32_t unsettled = 0;
#pragma omp simd reduction(| : unsettled)
    for (int j = 0; j < count; j++) {
        const size_t i = first + (size_t)j;
        const float one = level_of(&own, own.codes[0][i]), other = level_of(&own, own.codes[1][i]);
        const float northward = own.parallel[i] - (float)parallel;
        const bool between = (northward >= 0) & (northward < 1);
        const bool lit = between & (max_float(one, other) <= lowest);
        const bool dark = between & (min_float(one, other) >= highest);
        const float sun_hours =
            mix_float(south_all.part[SUNSHINE_HOURS], north_all.part[SUNSHINE_HOURS], northward);
        const float share = meridian_share(&own, i), sunlit = lit ? share : 0;
        own.totals[TOTAL_HOURS][i] += sunlit * sun_hours;
        own.totals[TOTAL_LOW_BEAM][i] +=
            sunlit * all_on(&own, i, south_all.part + 1, north_all.part + 1, northward);
        own.totals[TOTAL_HIGH_BEAM][i] +=
            sunlit * all_on(&own, i, south_all.part + 4, north_all.part + 4, northward);
        own.totals[TOTAL_HALO][i] +=
            sunlit * all_on(&own, i, south_all.part + 7, north_all.part + 7, northward);
        unsettled |= (uint32_t) !(lit | dark | (share == 0)) << j;
    }
    for (; unsettled; unsettled &= unsettled - 1)
        add_to_cell(sum, first + (size_t)__builtin_ctz(unsettled));
}

/* Returns whether the sun ever stands in the sector. */
static bool make_sectors(const struct sum *sum, int number, int sectors)
{
    const int count = sum->irradiation->latitudes.count;
    int wedges = 0;
#pragma omp parallel for reduction(+ : wedges)
    for (int i = 0; i < count; i++) {
        irradiation_sector(sum->irradiation, sum->on_meridian * count + i, number, sectors,
                           &sum->sectors[i]);
        wedges += sum->sectors[i].count;
    }
    return wedges > 0;
}

/* `*second` is the plane that codes[1] holds. */
static bool read_pair(struct sum *sum, const struct bank *horizon, int number, int *second,
                      struct error *error)
{
    const int next = (number + 1) % horizon->planes;
    if (*second == next)
        return true;
    if (*second == number)
        memcpy(sum->codes[0], sum->codes[1], sum->cells * sizeof(uint16_t));
    else if (!scene_read(sum->scene, horizon, number, 0, sum->rect, sum->codes[0], error))
        return false;
    *second = next;
    return scene_read(sum->scene, horizon, next, 0, sum->rect, sum->codes[1], error);
}

static bool add_beam(struct sum *sum, struct error *error)
{
    struct bank horizon = { .name = "horizon" };
    if (!scene_describe_like(sum->scene, &horizon, error))
        return false;
    horizon.read_once = true;
    const struct coding coding = horizon.coding;
    if (coding.kind != CODING_LINEAR || fmax(fabs(coding.low), fabs(coding.high)) > 180)
        return fail(error, "the scene's horizon bank is not in degrees. Prepare the scene again.");
    sum->lowest_level = (float)((coding.low - LEVEL_LOWEST_DEG) * LEVELS_PER_DEG);
    sum->levels_per_code = (float)((coding_decode(&coding, 1) - coding.low) * LEVELS_PER_DEG);
    int last_read = -1;
    for (int number = 0; number < horizon.planes; number++) {
        report_progress(sum->reporter, "following the sun", (double)number / horizon.planes);
        for (int i = 0; i < sum->irradiation->longitudes.count; i++) {
            sum->on_meridian = i;
            if (!make_sectors(sum, number, horizon.planes))
                continue;
            if (!read_pair(sum, &horizon, number, &last_read, error))
                return false;
#pragma omp parallel for schedule(dynamic, 1024)
            for (size_t first = 0; first < sum->cells; first += RUN_CELLS)
                add_to_run(sum, first);
        }
    }
    return true;
}

/* One of open ground's totals, at a cell's latitude and longitude and at each of two altitudes. */
static double open_at(const struct sum *sum, size_t i, enum light_part part, double altitude)
{
    const int south = (int)sum->parallel[i], west = (int)sum->meridian[i], low = (int)altitude;
    const double northward = sum->parallel[i] - (float)south;
    const double eastward = sum->meridian[i] - (float)west;
    double total = 0;
    for (int corner = 0; corner < (eastward > 0 ? 4 : 2); corner++) {
        const struct parallel *at =
            &sum->irradiation->parallels[(west + corner / 2) * sum->irradiation->latitudes.count +
                                         south + corner % 2];
        const double value =
            part <= LIGHT_HALO ? mix(at->level[low][part], at->level[low + 1][part], altitude - low)
                               : mix(at->open[low][part], at->open[low + 1][part], altitude - low);
        total += value * (corner % 2 ? northward : 1 - northward) *
                 (corner / 2 ? eastward : 1 - eastward);
    }
    return total;
}

/* The beam and the halo change with altitude as they do on open level ground. */
static double light_at(const struct sum *sum, size_t i, enum light_part part, double altitude_m)
{
    const double altitude =
        clamp((altitude_m - ALTITUDE_LOWEST_M) / ALTITUDE_STEP_M, 0, ALTITUDES - 1.001);
    const double here = open_at(sum, i, part, altitude);
    if (part > LIGHT_HALO)
        return here;
    const double low = open_at(sum, i, part, ALTITUDE_LOW);
    if (part == LIGHT_HALO)
        return low > 0 ? sum->totals[TOTAL_HALO][i] * here / low : 0;
    const double gain = open_at(sum, i, part, ALTITUDE_HIGH) - low;
    return mix(sum->totals[TOTAL_LOW_BEAM][i], sum->totals[TOTAL_HIGH_BEAM][i],
               gain > 1e-6 * low ? (here - low) / gain : 0);
}

static bool sum_piece(struct sum *sum, struct rect piece, struct error *error)
{
    const size_t cells = sum->cells = rect_cells(piece);
    free(sum->parallel);
    sum->rect = piece;
    sum->parallel = allocate((2 + TOTALS) * cells, sizeof(float), error);
    sum->east = allocate(3 * cells, sizeof(float), error);
    sum->sectors = allocate((size_t)sum->irradiation->latitudes.count, sizeof *sum->sectors, error);
    sum->codes[0] = allocate(2 * cells, sizeof(uint16_t), error);
    bool ok = sum->parallel && sum->east && sum->sectors && sum->codes[0];
    if (ok) {
        for (size_t i = 0; i < COUNT_OF(sum->totals); i++)
            sum->totals[i] = sum->parallel + (2 + i) * cells;
        sum->meridian = sum->parallel + cells;
        sum->north = sum->east + cells;
        sum->up = sum->north + cells;
        sum->codes[1] = sum->codes[0] + cells;
        find_places(sum);
        ok = (!sum->with_beam || find_normals(sum, error)) && add_beam(sum, error);
    }
    free(sum->codes[0]);
    free(sum->sectors);
    free(sum->east);
    sum->rect = ok ? piece : (struct rect){ 0 };
    return ok;
}

static bool read_bank(struct scene *scene, const struct bank *bank, int plane, int level,
                      struct rect rect, uint16_t *codes, struct error *error)
{
    struct sum *sum = scene->state;
    const int place = scene_bank_place(scene, bank->name);
    if (place >= (int)COUNT_OF(BANKS))
        return scene_read(sum->scene, bank, plane, level, rect, codes, error);
    const struct bank *height = scene_bank(sum->scene, "height", error);
    if (!height || !scene_read(sum->scene, height, 0, 0, rect, codes, error))
        return false;
    const double codes_per_unit = bank->coding.top / (bank->coding.high - bank->coding.low);
    for (int i = 0; i < sum->pieces.count; i++) {
        const struct rect piece = piece_at(&sum->pieces, i), part = rect_overlap(piece, rect);
        if (!rect_is_empty(part) && !rects_equal(piece, sum->rect) && !sum_piece(sum, piece, error))
            return false;
#pragma omp parallel for
        for (int y = part.y; y < part.y + part.height; y++)
            for (int x = part.x; x < part.x + part.width; x++) {
                uint16_t *code = &codes[rect_index(rect, x, y)];
                const size_t cell = rect_index(piece, x, y);
                const double value = place ? light_at(sum, cell, (enum light_part)(place - 1),
                                                      coding_decode(&height->coding, *code))
                                           : sum->totals[TOTAL_HOURS][cell];
                *code = (uint16_t)clamp((value - bank->coding.low) * codes_per_unit + 0.5, 0,
                                        bank->coding.top);
            }
    }
    return true;
}

static bool describe_bank(struct scene *scene, struct bank *bank, struct error *error)
{
    return scene_describe_like(((const struct sum *)scene->state)->scene, bank, error);
}

static void close_sum(void *state)
{
    free(((struct sum *)state)->parallel);
    free(state);
}

struct scene *sun_banks_new(const struct subject *plan, const struct irradiation *irradiation,
                            bool with_beam, const struct reporter *reporter, struct error *error)
{
    static const struct scene_source SOURCE = { read_bank, describe_bank, NULL, close_sum };
    struct sum *sum = allocate(1, sizeof *sum, error);
    if (!sum)
        return NULL;
    *sum = (struct sum){ plan->scene, reporter, with_beam,
                         pieces_of(&plan->facts, &plan->recipe.options.ground),
                         .irradiation = irradiation };
    struct scene *scene = scene_new(&plan->facts, &SOURCE, sum, error);
    for (size_t i = 0; scene && i < COUNT_OF(BANKS); i++) {
        const double most =
            fmax(i ? irradiation->most_wh_m2[i - 1] : irradiation->most_hours, 1e-9);
        /* An even top gives zero a code of its own in a range about it. */
        const struct coding coding = { CODING_LINEAR, UINT16_MAX - 1,
                                       i == 1 + LIGHT_BAND ? -most : 0, most };
        scene_add_bank(scene, BANKS[i], 1, coding, error);
    }
    if (scene && scene_add_banks_of(scene, plan->scene, error))
        return scene;
    scene_release(scene);
    return NULL;
}
