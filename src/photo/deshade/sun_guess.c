#include "photo/deshade/sun_guess.h"

#include <stdlib.h>

enum { PAIRS_MOST = 30000, PAIRS_FEWEST = 200, PAIR_REACH_CELLS = 2, ROBUST_ROUNDS = 8 };
enum { TRENDS = GROUND_PLANES + 2 };
enum { ELEVATIONS = 36, ELEVATION_LEAST_DEG = 4, ELEVATION_STEP_DEG = 2 };

static const double CORRELATION_LEAST = 0.15, SHADOW_MATCH_LEAST = 0.1, CHANCE_MULTIPLE = 8;
static const double USUAL_ELEVATION_DEG = 35;
static const double SKIES[] = { 0.1, 0.35 }; /* haze looks like more sky */

/* Pair i is the cells 2i and 2i + 1 of each small plane. */
struct sun_evidence {
    int pairs;
    size_t cells[2 * PAIRS_MOST];
    float differences[PAIRS_MOST]; /* of log brightness, with extremes cut */
    float ground[GROUND_PLANES * 2 * PAIRS_MOST], light[LIGHT_PLANES * 2 * PAIRS_MOST];
    float horizon_deg[2 * PAIRS_MOST], scratch[PAIRS_MOST];

    /* What any smooth function of the slope could explain, as orthonormal vectors. */
    float trends[TRENDS][PAIRS_MOST];
};

static bool draw_pair(size_t cells[2], const struct planes *image, const struct planes *ground,
                      uint64_t draw)
{
    const uint64_t place = scramble(2 * draw), step = scramble(2 * draw + 1);
    const int x = (int)((place >> 32) % (uint64_t)image->width),
              y = (int)((place & UINT32_MAX) % (uint64_t)image->height);
    const int dx = (int)((step >> 32) % (2 * PAIR_REACH_CELLS + 1)) - PAIR_REACH_CELLS;
    const int dy = (int)((step & UINT32_MAX) % (2 * PAIR_REACH_CELLS + 1)) - PAIR_REACH_CELLS;
    if (dx * dx + dy * dy < 2 || x + dx < 0 || y + dy < 0 || x + dx >= image->width ||
        y + dy >= image->height)
        return false;
    cells[0] = cell_index(x, y, image->width);
    cells[1] = cell_index(x + dx, y + dy, image->width);
    return !isnan(image->at[cells[0]] + image->at[cells[1]] + ground->at[cells[0]] +
                  ground->at[cells[1]]);
}

static void choose_pairs(struct sun_evidence *study, const struct planes *image,
                         const struct planes *ground)
{
    const uint64_t draws = (uint64_t)fmin(4.0 * (double)plane_cells(image), 50.0 * PAIRS_MOST);
    for (uint64_t draw = 0; draw < draws && study->pairs < PAIRS_MOST; draw++)
        study->pairs += draw_pair(study->cells + 2 * study->pairs, image, ground, draw);
    for (int plane = 0; plane < GROUND_PLANES; plane++)
        for (int i = 0; i < 2 * study->pairs; i++)
            study->ground[plane * 2 * study->pairs + i] = plane_at(ground, plane)[study->cells[i]];
}

static void measure_differences(struct sun_evidence *study, const struct planes *image)
{
    const size_t pairs = (size_t)study->pairs;
    for (size_t i = 0; i < pairs; i++)
        study->scratch[i] = planes_brightness(image, study->cells[2 * i]);
    const float ease = (float)fmax(0.05 * percentile(study->scratch, pairs, 0.5), 1e-6);
    for (size_t i = 0; i < pairs; i++) {
        const float other = planes_brightness(image, study->cells[2 * i + 1]);
        study->differences[i] =
            logf((fmaxf(study->scratch[i], 0) + ease) / (fmaxf(other, 0) + ease));
        study->scratch[i] = fabsf(study->differences[i]);
    }
    const double limit = percentile(study->scratch, pairs, 0.99);
    for (size_t i = 0; i < pairs; i++)
        study->differences[i] = (float)clamp(study->differences[i], -limit, limit);
}

static double product_of(const struct sun_evidence *study, const float *a, const float *b)
{
    return sum_of_products(a, b, study->pairs);
}

/* Takes the first `count` trends out of `values`, and scales the rest to a length of 1. Returns
 * the length that it had. */
static double detrend(const struct sun_evidence *study, float *values, int count)
{
    for (int trend = 0; trend < count; trend++) {
        const float share = (float)product_of(study, values, study->trends[trend]);
#pragma omp simd
        for (int i = 0; i < study->pairs; i++)
            values[i] -= share * study->trends[trend][i];
    }
    const double length = sqrt(product_of(study, values, values));
    const float scale = length > 1e-3 ? (float)(1 / length) : 0;
#pragma omp simd
    for (int i = 0; i < study->pairs; i++)
        values[i] *= scale;
    return length;
}

/* The ground's planes, then east x east and east x north. */
static void lay_trends(struct sun_evidence *study)
{
    for (int trend = 0; trend < TRENDS; trend++) {
        const float *own = study->ground + trend % GROUND_PLANES * 2 * study->pairs,
                    *east = study->ground;
        for (int i = 0; i < study->pairs; i++)
            study->trends[trend][i] =
                trend < GROUND_PLANES ? own[2 * i] - own[2 * i + 1]
                                      : own[2 * i] * east[2 * i] - own[2 * i + 1] * east[2 * i + 1];
    }
}

/* How log brightness answers to each component of the normal. */
struct leaning {
    double eastward, northward, explained;
};

/* By least squares, with each pair's weight in the scratch. */
static struct leaning fit_leaning(const struct sun_evidence *study)
{
    double ee = 0, nn = 0, en = 0, ed = 0, nd = 0;
    for (int i = 0; i < study->pairs; i++) {
        const double east = study->trends[GROUND_EAST][i], north = study->trends[GROUND_NORTH][i];
        const double weight = study->scratch[i];
        ee += weight * east * east;
        nn += weight * north * north;
        en += weight * east * north;
        ed += weight * east * study->differences[i];
        nd += weight * north * study->differences[i];
    }
    /* Ridges that all run one way say nothing of the other. */
    const double hold = 1e-3 * (ee + nn) + 1e-4, determinant = (ee + hold) * (nn + hold) - en * en;
    const double eastward = ((nn + hold) * ed - en * nd) / determinant;
    const double northward = ((ee + hold) * nd - en * ed) / determinant;
    return (struct leaning){ eastward, northward, eastward * ed + northward * nd };
}

/* Cauchy's weight sets aside the pairs that straddle a field's edge. */
static void weigh_pairs(struct sun_evidence *study, struct leaning leaning)
{
    for (int i = 0; i < study->pairs; i++)
        study->scratch[i] =
            (float)fabs(study->differences[i] - leaning.eastward * study->trends[GROUND_EAST][i] -
                        leaning.northward * study->trends[GROUND_NORTH][i]);
    const float usual = (float)percentile(study->scratch, (size_t)study->pairs, 0.5) + 1e-9F;
    for (int i = 0; i < study->pairs; i++)
        study->scratch[i] = 1 / (1 + powf(study->scratch[i] / usual, 2));
}

static struct sun_guess guess_from_slopes(struct sun_evidence *study)
{
    for (int i = 0; i < study->pairs; i++)
        study->scratch[i] = 1;
    struct leaning leaning = fit_leaning(study);
    const double correlation = sqrt(fmax(leaning.explained, 0));
    for (int round = 0; round < ROBUST_ROUNDS; round++) {
        weigh_pairs(study, leaning);
        leaning = fit_leaning(study);
    }
    const double azimuth_deg = round(degrees(atan2(leaning.eastward, leaning.northward)));
    return (struct sun_guess){
        .sun = { .azimuth_deg = fmod(azimuth_deg + 360, 360),
                 .elevation_deg = USUAL_ELEVATION_DEG },
        .correlation = correlation,
    };
}

/* Plants follow the slope too, so only what no trend explains is evidence. */
static double correlation_under(struct sun_evidence *study, float sky)
{
    const float *beam = study->light, *sky_view = beam + 2 * study->pairs;
    for (int i = 0; i < study->pairs; i++)
        study->scratch[i] = logf((beam[2 * i] + sky * sky_view[2 * i] + 0.01F) /
                                 (beam[2 * i + 1] + sky * sky_view[2 * i + 1] + 0.01F));
    detrend(study, study->scratch, TRENDS);
    return product_of(study, study->scratch, study->differences);
}

static double correlation_of(struct sun_evidence *study, struct sun sun)
{
    const struct planes ground = { 2 * study->pairs, 1, GROUND_PLANES, study->ground };
    const struct planes light = { 2 * study->pairs, 1, LIGHT_PLANES, study->light };
    light_on_ground(&light, &ground, study->horizon_deg, sun);
    double best = -1;
    for (size_t i = 0; i < COUNT_OF(SKIES); i++)
        best = fmax(best, correlation_under(study, (float)SKIES[i]));
    return best;
}

struct sun_candidate {
    struct sun sun;
    double match;
    int rivals; /* elevations that match nearly as well */
};

/* The best of the elevations from `first` to `last`, at one azimuth. */
static struct sun_candidate scan_elevations(struct sun_evidence *study, double azimuth_deg,
                                            int first, int last)
{
    struct sun_candidate best = { .match = -1 };
    double matches[ELEVATIONS];
    for (int i = first; i <= last; i++) {
        const struct sun sun = { .azimuth_deg = azimuth_deg,
                                 .elevation_deg = ELEVATION_LEAST_DEG + i * ELEVATION_STEP_DEG };
        matches[i] = correlation_of(study, sun);
        if (matches[i] > best.match)
            best = (struct sun_candidate){ sun, matches[i], 0 };
    }
    for (int i = first; i <= last; i++)
        best.rivals += matches[i] > 0.9 * best.match;
    return best;
}

struct search {
    struct sun_evidence *study;
    struct horizon_source horizons;
    struct planes horizon_deg;
};

/* With `near`, only elevations near the best so far are tried. */
static bool try_azimuth(struct sun_candidate *best, const struct search *search, double azimuth_deg,
                        bool near, struct error *error)
{
    struct sun_evidence *study = search->study;
    azimuth_deg = fmod(azimuth_deg + 360, 360);
    if (!search->horizons.read(search->horizons.context, azimuth_deg, &search->horizon_deg, error))
        return false;
    for (int i = 0; i < 2 * study->pairs; i++)
        study->horizon_deg[i] = search->horizon_deg.at[study->cells[i]];
    const int middle = (int)(best->sun.elevation_deg - ELEVATION_LEAST_DEG) / ELEVATION_STEP_DEG;
    const int reach = near ? 3 : 2 * ELEVATIONS;
    const struct sun_candidate found = scan_elevations(
        study, azimuth_deg, max_int(middle - reach, 0), min_int(middle + reach, ELEVATIONS - 1));
    if (found.match >= best->match)
        *best = found;
    return true;
}

/* Half a step of elevation moves the ends of long shadows by a cell. The study must hold the
 * horizons of the best azimuth. */
static void refine_elevation(struct sun_candidate *best, struct sun_evidence *study)
{
    for (int halving = 1; halving <= 2; halving++) {
        const struct sun from = best->sun;
        for (int way = -1; way <= 1; way += 2) {
            struct sun sun = from;
            sun.elevation_deg += ldexp(way * ELEVATION_STEP_DEG, -halving);
            const double match = correlation_of(study, sun);
            if (match > best->match)
                *best = (struct sun_candidate){ sun, match, best->rivals };
        }
    }
}

static bool search_shadows(struct sun_candidate *best, const struct search *search,
                           double azimuth_deg, struct error *error)
{
    static const double steps_deg[] = { 12, 6, 3, 2, 1 };
    *best = (struct sun_candidate){ .match = -1 };
    bool ok = try_azimuth(best, search, azimuth_deg, false, error);
    for (size_t i = 0; ok && i < COUNT_OF(steps_deg); i++) {
        const double from_deg = best->sun.azimuth_deg;
        ok = try_azimuth(best, search, from_deg - steps_deg[i], i > 0, error) &&
             try_azimuth(best, search, from_deg + steps_deg[i], i > 0, error);
    }
    ok = ok && try_azimuth(best, search, best->sun.azimuth_deg, false, error);
    if (ok)
        refine_elevation(best, search->study);
    return ok;
}

static bool study_pairs(struct sun_guess *guess, const struct search *search, struct error *error)
{
    struct sun_evidence *study = search->study;
    const double chance = CHANCE_MULTIPLE / sqrt(study->pairs);
    detrend(study, study->differences, 0);
    lay_trends(study);
    *guess = guess_from_slopes(study);
    if (!(guess->correlation > fmax(CORRELATION_LEAST, chance)))
        return true;
    for (int trend = 0; trend < TRENDS; trend++)
        detrend(study, study->trends[trend], trend);
    detrend(study, study->differences, TRENDS);
    struct sun_candidate best;
    if (!search_shadows(&best, search, guess->sun.azimuth_deg, error))
        return false;
    const bool sharp =
        best.match > fmax(SHADOW_MATCH_LEAST, chance) && best.rivals * ELEVATION_STEP_DEG <= 14;
    guess->trust = sharp ? SUN_SEEN : SUN_BEARING_ONLY;
    guess->sun = sharp ? best.sun : guess->sun;
    guess->shadow_match = best.match;
    return true;
}

bool sun_guess(struct sun_guess *guess, const struct planes *image, const struct planes *ground,
               struct horizon_source horizons, struct error *error)
{
    *guess = (struct sun_guess){ .trust = SUN_NOT_SEEN };
    struct search search = { .study = allocate(1, sizeof *search.study, error),
                             .horizons = horizons };
    bool ok =
        search.study && planes_new(&search.horizon_deg, image->width, image->height, 1, error);
    if (ok)
        choose_pairs(search.study, image, ground);
    if (ok && search.study->pairs >= PAIRS_FEWEST) {
        measure_differences(search.study, image);
        ok = study_pairs(guess, &search, error);
    }
    planes_free(&search.horizon_deg);
    free(search.study);
    return ok;
}
