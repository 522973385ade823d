#include "analysis/insolation/sun_banks.h"

#include <stdlib.h>

#include "base/vectorised.h"
#include "machine/kernels/arithmetic.h"
#include "prepare/plan/pieces.h"
#include "scene/rect.h"
#include "terrain/terrain.h"

enum { RUN_CELLS = 32 };

static const struct {
    const char *name;
    int first, planes;
} BANKS[] = { { "sun_hours", TOTAL_HOURS, 1 },
              { "beam", TOTAL_BEAM, 2 },
              { "level_beam", TOTAL_LEVEL_BEAM, 2 },
              { "level_diffuse", TOTAL_LEVEL_DIFFUSE, 1 } };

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
    float *totals[TOTAL_LEVEL_BEAM];     /* they share the memory of `parallel` */
    float *east, *north, *up;            /* the ground's normal, in one block */
    uint16_t *codes[2];                  /* two planes of a bank, in one block */
    float lowest_level, levels_per_code; /* of the horizon bank */
    struct sector *sectors;              /* one for each parallel */
};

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
            float *run = sum->parallel + cell_index(x, y, rect.width);
            for (int i = 0; i < min_int(length, rect.width - x); i++)
                run[i] = mix_float(from, to, (float)i / (float)length);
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
    sum->totals[TOTAL_HOURS][i] += sunshine.part[SUNSHINE_HOURS];
    sum->totals[TOTAL_BEAM][i] += max_float(0, beam_on(sum, i, sunshine.part + SUNSHINE_LOW));
    sum->totals[TOTAL_BEAM + 1][i] += max_float(0, beam_on(sum, i, sunshine.part + SUNSHINE_HIGH));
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
        const float low = mix_float(beam_on(&own, i, south_all.part + SUNSHINE_LOW),
                                    beam_on(&own, i, north_all.part + SUNSHINE_LOW), northward);
        const float high = mix_float(beam_on(&own, i, south_all.part + SUNSHINE_HIGH),
                                     beam_on(&own, i, north_all.part + SUNSHINE_HIGH), northward);
        own.totals[TOTAL_HOURS][i] += lit ? sun_hours : 0;
        own.totals[TOTAL_BEAM][i] += lit ? max_float(0, low) : 0;
        own.totals[TOTAL_BEAM + 1][i] += lit ? max_float(0, high) : 0;
        unsettled |= (uint32_t) !(lit | dark) << j;
    }
    for (; unsettled; unsettled &= unsettled - 1)
        add_to_cell(sum, first + (size_t)__builtin_ctz(unsettled));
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
        int wedges = 0;
#pragma omp parallel for reduction(+ : wedges)
        for (int i = 0; i < sum->irradiation->count; i++) {
            irradiation_sector(sum->irradiation, i, number, horizon.planes, &sum->sectors[i]);
            wedges += sum->sectors[i].count;
        }
        if (!wedges) /* the sun never stands there */
            continue;
        if (last_read == number)
            memcpy(sum->codes[0], sum->codes[1], sum->cells * sizeof(uint16_t));
        else if (!scene_read(sum->scene, &horizon, number, 0, sum->rect, sum->codes[0], error))
            return false;
        last_read = (number + 1) % horizon.planes;
        if (!scene_read(sum->scene, &horizon, last_read, 0, sum->rect, sum->codes[1], error))
            return false;
#pragma omp parallel for schedule(dynamic, 1024)
        for (size_t first = 0; first < sum->cells; first += RUN_CELLS)
            add_to_run(sum, first);
    }
    return true;
}

static bool sum_piece(struct sum *sum, struct rect piece, struct error *error)
{
    const size_t cells = sum->cells = rect_cells(piece);
    free(sum->parallel);
    sum->rect = piece;
    sum->parallel = allocate((1 + COUNT_OF(sum->totals)) * cells, sizeof(float), error);
    sum->east = allocate(3 * cells, sizeof(float), error);
    sum->sectors = allocate((size_t)sum->irradiation->count, sizeof *sum->sectors, error);
    sum->codes[0] = allocate(2 * cells, sizeof(uint16_t), error);
    bool ok = sum->parallel && sum->east && sum->sectors && sum->codes[0];
    if (ok) {
        for (size_t i = 0; i < COUNT_OF(sum->totals); i++)
            sum->totals[i] = sum->parallel + (1 + i) * cells;
        sum->north = sum->east + cells;
        sum->up = sum->north + cells;
        sum->codes[1] = sum->codes[0] + cells;
        find_latitudes(sum);
        ok = (!sum->with_beam || find_normals(sum, error)) && add_beam(sum, error);
    }
    free(sum->codes[0]);
    free(sum->sectors);
    free(sum->east);
    sum->rect = ok ? piece : (struct rect){ 0 };
    return ok;
}

/* Open level ground's totals depend on latitude alone. */
static double total_at(const struct sum *sum, int total, size_t i)
{
    if (total < TOTAL_LEVEL_BEAM)
        return sum->totals[total][i];
    const int south = (int)sum->parallel[i];
    const struct parallel *pair = &sum->irradiation->parallels[south];
    return mix(pair[0].open[total], pair[1].open[total], sum->parallel[i] - (float)south);
}

static bool read_bank(struct scene *scene, const struct bank *bank, int plane, int level,
                      struct rect rect, uint16_t *codes, struct error *error)
{
    struct sum *sum = scene->state;
    const int place = scene_bank_place(scene, bank->name);
    if (place >= (int)COUNT_OF(BANKS))
        return scene_read(sum->scene, bank, plane, level, rect, codes, error);
    const double codes_per_unit = bank->coding.top / bank->coding.high;
    for (int i = 0; i < sum->pieces.count; i++) {
        const struct rect piece = piece_at(&sum->pieces, i), part = rect_overlap(piece, rect);
        if (!rect_is_empty(part) && !rects_equal(piece, sum->rect) && !sum_piece(sum, piece, error))
            return false;
        for (int y = part.y; y < part.y + part.height; y++)
            for (int x = part.x; x < part.x + part.width; x++) {
                const double value =
                    total_at(sum, BANKS[place].first + plane, rect_index(piece, x, y));
                codes[rect_index(rect, x, y)] =
                    (uint16_t)clamp(value * codes_per_unit + 0.5, 0, UINT16_MAX);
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
        /* A bank's last plane is its largest, as thin air lets more through. */
        const double most = irradiation->most[BANKS[i].first + BANKS[i].planes - 1];
        scene_add_bank(scene, BANKS[i].name, BANKS[i].planes,
                       (struct coding){ CODING_LINEAR, UINT16_MAX, 0, fmax(most, 1e-9) }, error);
    }
    if (scene && scene_add_banks_of(scene, plan->scene, error))
        return scene;
    scene_release(scene);
    return NULL;
}
