#include "photo/sun_guess.h"

#include <stdlib.h>

enum { PAIRS_MOST = 12000, PAIRS_FEWEST = 200, PAIR_REACH_CELLS = 4 };
enum { ELEVATIONS = 39, ELEVATION_LEAST_DEG = 4, ELEVATION_STEP_DEG = 2 };

static const double CORRELATION_LEAST = 0.2;
static const double SKIES[] = { 0.06, 0.2, 0.6 }; /* haze looks like more sky */

/* Pair i is the cells 2i and 2i + 1 of each small plane. */
struct study {
    int pairs;
    size_t cells[2 * PAIRS_MOST];
    float differences[PAIRS_MOST]; /* of log brightness, with extremes cut */
    float ground[GROUND_PLANES * 2 * PAIRS_MOST], light[LIGHT_PLANES * 2 * PAIRS_MOST];
    float horizon_deg[2 * PAIRS_MOST], scratch[PAIRS_MOST];
    float limit;
};

static bool draw_pair(size_t cells[2], const struct planes *image, const struct planes *ground,
                      uint64_t draw)
{
    const uint64_t place = scramble(2 * draw), step = scramble(2 * draw + 1);
    const int x = (int)((place >> 32) % (uint64_t)image->width),
              y = (int)((place & UINT32_MAX) % (uint64_t)image->height);
    const int dx = (int)((step >> 32) % (2 * PAIR_REACH_CELLS + 1)) - PAIR_REACH_CELLS;
    const int dy = (int)((step & UINT32_MAX) % (2 * PAIR_REACH_CELLS + 1)) - PAIR_REACH_CELLS;
    if (dx * dx + dy * dy < 4 || x + dx < 0 || y + dy < 0 || x + dx >= image->width ||
        y + dy >= image->height)
        return false;
    cells[0] = cell_index(x, y, image->width);
    cells[1] = cell_index(x + dx, y + dy, image->width);
    return !isnan(image->at[cells[0]] + image->at[cells[1]] + ground->at[cells[0]] +
                  ground->at[cells[1]]);
}

static void choose_pairs(struct study *study, const struct planes *image,
                         const struct planes *ground)
{
    const uint64_t draws = (uint64_t)fmin(4.0 * (double)plane_cells(image), 50.0 * PAIRS_MOST);
    for (uint64_t draw = 0; draw < draws && study->pairs < PAIRS_MOST; draw++)
        study->pairs += draw_pair(study->cells + 2 * study->pairs, image, ground, draw);
    for (int plane = 0; plane < GROUND_PLANES; plane++)
        for (int i = 0; i < 2 * study->pairs; i++)
            study->ground[plane * 2 * study->pairs + i] = plane_at(ground, plane)[study->cells[i]];
}

static void measure_differences(struct study *study, const struct planes *image)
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
    study->limit = (float)percentile(study->scratch, pairs, 0.99);
    for (size_t i = 0; i < pairs; i++)
        study->differences[i] = (float)clamp(study->differences[i], -study->limit, study->limit);
}

/* By least squares on the slopes alone. */
static double rough_azimuth_deg(const struct study *study)
{
    const float *easts = study->ground, *norths = easts + 2 * study->pairs;
    double ee = 0, en = 0, nn = 0, ed = 0, nd = 0;
    for (int i = 0; i < study->pairs; i++) {
        const double east = easts[2 * i] - easts[2 * i + 1],
                     north = norths[2 * i] - norths[2 * i + 1];
        ee += east * east, en += east * north, nn += north * north;
        ed += east * study->differences[i], nd += north * study->differences[i];
    }
    return degrees(atan2(nn * ed - en * nd, ee * nd - en * ed));
}

static double correlation_under(const struct study *study, float sky)
{
    const float *beam = study->light, *sky_view = beam + 2 * study->pairs;
    double products = 0, squares = 1e-9, own_squares = 1e-9;
    for (int i = 0; i < study->pairs; i++) {
        const float difference = logf((beam[2 * i] + sky * sky_view[2 * i] + 0.01F) /
                                      (beam[2 * i + 1] + sky * sky_view[2 * i + 1] + 0.01F));
        products += difference * study->differences[i];
        squares += difference * difference;
        own_squares += study->differences[i] * study->differences[i];
    }
    return products / sqrt(squares * own_squares);
}

static double correlation_of(struct study *study, struct sun sun)
{
    const struct planes ground = { 2 * study->pairs, 1, GROUND_PLANES, study->ground };
    const struct planes light = { 2 * study->pairs, 1, LIGHT_PLANES, study->light };
    light_on_ground(&light, &ground, study->horizon_deg, sun);
    double best = -1;
    for (size_t i = 0; i < COUNT_OF(SKIES); i++)
        best = fmax(best, correlation_under(study, (float)SKIES[i]));
    return best;
}

/* The best elevation at one azimuth. */
static struct sun_guess scan_elevations(struct study *study, double azimuth_deg)
{
    struct sun_guess guess = { .correlation = -1, .elevation_low_deg = 90 };
    double correlations[ELEVATIONS];
    for (int i = 0; i < ELEVATIONS; i++) {
        const struct sun sun = { .azimuth_deg = fmod(azimuth_deg + 720, 360),
                                 .elevation_deg = ELEVATION_LEAST_DEG + i * ELEVATION_STEP_DEG };
        correlations[i] = correlation_of(study, sun);
        if (correlations[i] > guess.correlation) {
            guess.correlation = correlations[i];
            guess.sun = sun;
        }
    }
    /* Nearly as well: it leaves no more than 2% more unexplained. */
    const double unexplained = 1.02 * (1 - guess.correlation * guess.correlation) + 1e-9;
    for (int i = 0; i < ELEVATIONS; i++)
        if (1 - correlations[i] * correlations[i] <= unexplained) {
            guess.elevation_high_deg = ELEVATION_LEAST_DEG + i * ELEVATION_STEP_DEG;
            guess.elevation_low_deg = fmin(guess.elevation_low_deg, guess.elevation_high_deg);
        }
    return guess;
}

struct search {
    struct study *study;
    struct horizon_source horizons;
    struct planes horizon_deg;
};

static bool try_azimuth(struct sun_guess *best, const struct search *search, double azimuth_deg,
                        struct error *error)
{
    struct study *study = search->study;
    if (!search->horizons.read(search->horizons.context, fmod(azimuth_deg + 720, 360),
                               &search->horizon_deg, error))
        return false;
    for (int i = 0; i < 2 * study->pairs; i++)
        study->horizon_deg[i] = search->horizon_deg.at[study->cells[i]];
    const struct sun_guess guess = scan_elevations(study, azimuth_deg);
    if (guess.correlation > best->correlation)
        *best = guess;
    return true;
}

static bool search_azimuths(struct sun_guess *guess, const struct search *search,
                            struct error *error)
{
    static const double steps_deg[] = { 8, 4, 2, 1 };
    bool ok = try_azimuth(guess, search, round(rough_azimuth_deg(search->study)), error);
    for (size_t i = 0; ok && i < COUNT_OF(steps_deg); i++) {
        const double from_deg = guess->sun.azimuth_deg;
        ok = try_azimuth(guess, search, from_deg - steps_deg[i], error) &&
             try_azimuth(guess, search, from_deg + steps_deg[i], error);
    }
    return ok;
}

static void judge(struct sun_guess *guess, int pairs)
{
    const bool narrow = guess->elevation_high_deg - guess->elevation_low_deg <= 20;
    if (guess->correlation < fmax(CORRELATION_LEAST, 10 / sqrt(pairs)))
        guess->trust = SUN_NOT_SEEN;
    else
        guess->trust = narrow ? SUN_SEEN : SUN_BEARING_ONLY;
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
        ok = search_azimuths(guess, &search, error);
        judge(guess, search.study->pairs);
    }
    planes_free(&search.horizon_deg);
    free(search.study);
    return ok;
}
