#include "photo/deshade/sun_guess.h"

#include <glib.h>

#include "photo/least_squares.h"

enum { PAIRS_MOST = 30000, PAIRS_FEWEST = 200, PAIR_REACH_CELLS = 2, ROBUST_ROUNDS = 16 };
enum { TRENDS = GROUND_PLANES + 2 };
enum { ELEVATIONS = 36, ELEVATION_LEAST_DEG = 4, ELEVATION_STEP_DEG = 2 };

static const double CORRELATION_LEAST = 0.15, SHADOW_MATCH_LEAST = 0.1, CHANCE_MULTIPLE = 8;
static const double USUAL_ELEVATION_DEG = 35;
static const double SKIES[] = { 0.1, 0.35 }; /* haze looks like more sky */

/* Pair i is the cells 2i and 2i + 1 of each small plane. */
struct sun_evidence {
    const struct photo_sample *sample;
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

static void choose_pairs(struct sun_evidence *evidence, const struct planes *image,
                         const struct planes *ground)
{
    const uint64_t draws = (uint64_t)fmin(4.0 * (double)plane_cells(image), 50.0 * PAIRS_MOST);
    for (uint64_t draw = 0; draw < draws && evidence->pairs < PAIRS_MOST; draw++)
        evidence->pairs += draw_pair(evidence->cells + 2 * evidence->pairs, image, ground, draw);
    for (int plane = 0; plane < GROUND_PLANES; plane++)
        for (int i = 0; i < 2 * evidence->pairs; i++)
            evidence->ground[plane * 2 * evidence->pairs + i] =
                plane_at(ground, plane)[evidence->cells[i]];
}

static void measure_differences(struct sun_evidence *evidence, const struct planes *image)
{
    const size_t pairs = (size_t)evidence->pairs;
    for (size_t i = 0; i < pairs; i++)
        evidence->scratch[i] = planes_brightness(image, evidence->cells[2 * i]);
    const float floor_brightness =
        (float)fmax(0.05 * percentile(evidence->scratch, pairs, 0.5), 1e-6);
    for (size_t i = 0; i < pairs; i++) {
        const float other = planes_brightness(image, evidence->cells[2 * i + 1]);
        evidence->differences[i] = logf((fmaxf(evidence->scratch[i], 0) + floor_brightness) /
                                        (fmaxf(other, 0) + floor_brightness));
        evidence->scratch[i] = fabsf(evidence->differences[i]);
    }
    const double limit = percentile(evidence->scratch, pairs, 0.99);
    for (size_t i = 0; i < pairs; i++)
        evidence->differences[i] = (float)clamp(evidence->differences[i], -limit, limit);
}

static double product_of(const struct sun_evidence *evidence, const float *a, const float *b)
{
    return sum_of_products(a, b, evidence->pairs);
}

/* Takes the first `count` trends out of `values`, and scales the rest to a length of 1. Returns
 * the length that it had. */
static double detrend(const struct sun_evidence *evidence, float *values, int count)
{
    for (int trend = 0; trend < count; trend++) {
        const float share = (float)product_of(evidence, values, evidence->trends[trend]);
#pragma omp simd
        for (int i = 0; i < evidence->pairs; i++)
            values[i] -= share * evidence->trends[trend][i];
    }
    const double length = sqrt(product_of(evidence, values, values));
    const float scale = length > 1e-3 ? (float)(1 / length) : 0;
#pragma omp simd
    for (int i = 0; i < evidence->pairs; i++)
        values[i] *= scale;
    return length;
}

/* The ground's planes, then east x east and east x north. */
static void fill_trends(struct sun_evidence *evidence)
{
    for (int trend = 0; trend < TRENDS; trend++) {
        const float *own = evidence->ground + trend % GROUND_PLANES * 2 * evidence->pairs,
                    *east = evidence->ground;
        for (int i = 0; i < evidence->pairs; i++)
            evidence->trends[trend][i] =
                trend < GROUND_PLANES ? own[2 * i] - own[2 * i + 1]
                                      : own[2 * i] * east[2 * i] - own[2 * i + 1] * east[2 * i + 1];
    }
}

/* How log brightness changes with each component of the normal. */
struct slope_response {
    double factors[3], explained;
};

/* By least squares, with each pair's weight in the scratch. */
static struct slope_response fit_response(const struct sun_evidence *evidence)
{
    struct least_squares fit = { .terms = 3 };
    for (int i = 0; i < evidence->pairs; i++) {
        const double values[] = { evidence->trends[GROUND_EAST][i],
                                  evidence->trends[GROUND_NORTH][i], evidence->trends[GROUND_UP][i],
                                  evidence->differences[i] };
        least_squares_add(&fit, values, evidence->scratch[i]);
    }
    /* Damped, since ridges that all run one way leave the other direction unknown. */
    const double damping = 1e-3 * (fit.sums[0][0] + fit.sums[1][1]) + 1e-4;
    for (int i = 0; i < fit.terms; i++)
        fit.sums[i][i] += damping;
    struct slope_response response = { 0 };
    least_squares_solve(&fit, -INFINITY, response.factors);
    for (int i = GROUND_EAST; i <= GROUND_NORTH; i++)
        response.explained += response.factors[i] * fit.sums[i][fit.terms];
    return response;
}

/* Cauchy's weight sets aside the pairs that straddle a field's edge. */
static void weigh_pairs(struct sun_evidence *evidence, struct slope_response response)
{
    for (int i = 0; i < evidence->pairs; i++)
        evidence->scratch[i] =
            (float)fabs(evidence->differences[i] -
                        response.factors[GROUND_EAST] * evidence->trends[GROUND_EAST][i] -
                        response.factors[GROUND_NORTH] * evidence->trends[GROUND_NORTH][i] -
                        response.factors[GROUND_UP] * evidence->trends[GROUND_UP][i]);
    const float usual = (float)percentile(evidence->scratch, (size_t)evidence->pairs, 0.5) + 1e-9F;
    for (int i = 0; i < evidence->pairs; i++)
        evidence->scratch[i] = 1 / (1 + powf(evidence->scratch[i] / (0.4F * usual), 2));
}

static struct sun_guess guess_from_slopes(struct sun_evidence *evidence)
{
    for (int i = 0; i < evidence->pairs; i++)
        evidence->scratch[i] = 1;
    struct slope_response response = fit_response(evidence);
    const double correlation = sqrt(fmax(response.explained, 0));
    for (int round = 0; round < ROBUST_ROUNDS; round++) {
        weigh_pairs(evidence, response);
        response = fit_response(evidence);
    }
    const double azimuth_deg =
        round(degrees(atan2(response.factors[GROUND_EAST], response.factors[GROUND_NORTH])));
    return (struct sun_guess){
        .sun = { .azimuth_deg = fmod(azimuth_deg + 360, 360),
                 .elevation_deg = USUAL_ELEVATION_DEG },
        .correlation = correlation,
    };
}

/* Vegetation follows the slope too, so only what the trends leave unexplained counts. */
static double correlation_under(struct sun_evidence *evidence, float sky)
{
    const float *beam = evidence->light, *sky_view = beam + 2 * evidence->pairs;
    for (int i = 0; i < evidence->pairs; i++)
        evidence->scratch[i] = logf((beam[2 * i] + sky * sky_view[2 * i] + 0.01F) /
                                    (beam[2 * i + 1] + sky * sky_view[2 * i + 1] + 0.01F));
    detrend(evidence, evidence->scratch, TRENDS);
    return product_of(evidence, evidence->scratch, evidence->differences);
}

static double correlation_of(struct sun_evidence *evidence, struct sun sun)
{
    const struct planes ground = { 2 * evidence->pairs, 1, GROUND_PLANES, evidence->ground };
    const struct planes light = { 2 * evidence->pairs, 1, LIGHT_PLANES, evidence->light };
    light_on_ground(&light, &ground, evidence->horizon_deg, sun);
    double best = -1;
    for (size_t i = 0; i < COUNT_OF(SKIES); i++)
        best = fmax(best, correlation_under(evidence, (float)SKIES[i]));
    return best;
}

struct sun_candidate {
    struct sun sun;
    double match;
    int rivals; /* elevations that match nearly as well */
};

/* The best of the elevations from `first` to `last`, at one azimuth. */
static struct sun_candidate scan_elevations(struct sun_evidence *evidence, double azimuth_deg,
                                            int first, int last)
{
    struct sun_candidate best = { .match = -1 };
    double matches[ELEVATIONS];
    for (int i = first; i <= last; i++) {
        const struct sun sun = { .azimuth_deg = azimuth_deg,
                                 .elevation_deg = ELEVATION_LEAST_DEG + i * ELEVATION_STEP_DEG };
        matches[i] = correlation_of(evidence, sun);
        if (matches[i] > best.match)
            best = (struct sun_candidate){ sun, matches[i], 0 };
    }
    for (int i = first; i <= last; i++)
        best.rivals += matches[i] > 0.9 * best.match;
    return best;
}

/* Half a step of elevation moves the ends of long shadows by a cell. The evidence must hold the
 * horizons of the candidate's azimuth. */
static void refine_elevation(struct sun_candidate *best, struct sun_evidence *evidence)
{
    for (int halving = 1; halving <= 2; halving++) {
        const struct sun from = best->sun;
        for (int way = -1; way <= 1; way += 2) {
            struct sun sun = from;
            sun.elevation_deg += ldexp(way * ELEVATION_STEP_DEG, -halving);
            const double match = correlation_of(evidence, sun);
            if (match > best->match)
                *best = (struct sun_candidate){ sun, match, best->rivals };
        }
    }
}

/* With `near`, only elevations near the best so far are tried. */
static bool try_azimuth(struct sun_candidate *best, struct sun_evidence *evidence,
                        double azimuth_deg, bool near, struct error *error)
{
    azimuth_deg = fmod(azimuth_deg + 360, 360);
    LOCAL_PLANES horizon_deg = { 0 };
    if (!sample_horizon(&horizon_deg, evidence->sample, azimuth_deg, error))
        return false;
    for (int i = 0; i < 2 * evidence->pairs; i++)
        evidence->horizon_deg[i] = horizon_deg.at[evidence->cells[i]];
    const int middle = (int)(best->sun.elevation_deg - ELEVATION_LEAST_DEG) / ELEVATION_STEP_DEG;
    const int reach = near ? 3 : 2 * ELEVATIONS;
    struct sun_candidate found = scan_elevations(evidence, azimuth_deg, max_int(middle - reach, 0),
                                                 min_int(middle + reach, ELEVATIONS - 1));
    refine_elevation(&found, evidence);
    if (found.match >= best->match)
        *best = found;
    return true;
}

static bool search_shadows(struct sun_candidate *best, struct sun_evidence *evidence,
                           double azimuth_deg, struct error *error)
{
    static const double steps_deg[] = { 12, 6, 3, 2, 1 };
    *best = (struct sun_candidate){ .match = -1 };
    bool ok = try_azimuth(best, evidence, azimuth_deg, false, error);
    for (size_t i = 0; ok && i < COUNT_OF(steps_deg); i++) {
        const double from_deg = best->sun.azimuth_deg;
        ok = try_azimuth(best, evidence, from_deg - steps_deg[i], i > 0, error) &&
             try_azimuth(best, evidence, from_deg + steps_deg[i], i > 0, error);
    }
    best->match = -1; /* a last scan of all elevations counts the rivals */
    return ok && try_azimuth(best, evidence, best->sun.azimuth_deg, false, error);
}

static bool guess_from_pairs(struct sun_guess *guess, struct sun_evidence *evidence,
                             struct error *error)
{
    const double chance = CHANCE_MULTIPLE / sqrt(evidence->pairs);
    detrend(evidence, evidence->differences, 0);
    fill_trends(evidence);
    *guess = guess_from_slopes(evidence);
    if (!(guess->correlation > fmax(CORRELATION_LEAST, chance)))
        return true;
    for (int trend = 0; trend < TRENDS; trend++)
        detrend(evidence, evidence->trends[trend], trend);
    detrend(evidence, evidence->differences, TRENDS);
    struct sun_candidate best;
    if (!search_shadows(&best, evidence, guess->sun.azimuth_deg, error))
        return false;
    const bool sharp =
        best.match > fmax(SHADOW_MATCH_LEAST, chance) && best.rivals * ELEVATION_STEP_DEG <= 14;
    guess->trust = sharp ? SUN_SEEN : SUN_BEARING_ONLY;
    guess->sun = sharp ? best.sun : guess->sun;
    guess->shadow_match = best.match;
    return true;
}

bool sun_guess(struct sun_guess *guess, const struct photo_sample *sample,
               const struct photo_layer *layer, struct error *error)
{
    *guess = (struct sun_guess){ .trust = SUN_NOT_SEEN };
    LOCAL_PLANES image = { 0 }, ground = { 0 };
    g_autofree struct sun_evidence *evidence = allocate(1, sizeof *evidence, error);
    if (!evidence || !sample_image(&image, sample, layer, error) ||
        !sample_ground(&ground, sample, error))
        return false;
    evidence->sample = sample;
    choose_pairs(evidence, &image, &ground);
    if (evidence->pairs < PAIRS_FEWEST)
        return true;
    measure_differences(evidence, &image);
    return guess_from_pairs(guess, evidence, error);
}
