#include "photo/deshade/air.h"

#include <glib.h>

#include "photo/deshade/light.h"

enum { REGIONS_A_SIDE = 6, REGIONS = REGIONS_A_SIDE * REGIONS_A_SIDE };
enum { PAIRS_FEWEST = 50, ROUNDS = 10, SEARCH_STEPS = 25 };
enum { SPANS = 5 };
enum { HAZE, LOG_SKY, UNKNOWNS };

static const double TOLERANCE = 0.7; /* in variances */
static const double NEAREST_CELLS = 1, FARTHEST_CELLS = 24;
static const double SKY_LEAST = 0.04, SKY_MOST = 1.5;
static const double DARKEST_SHARE = 0.002, AROUND_CELLS = 1.2;

/* Tries a pair at random, and keeps it the more readily the more its light differs. */
static bool draw_pair(struct cell_pair *pair, const struct planes *image, const float *beam,
                      uint64_t draw)
{
    double chance[5];
    for (uint64_t i = 0; i < COUNT_OF(chance); i++)
        chance[i] = ldexp((double)(scramble(draw * COUNT_OF(chance) + i) >> 11), -53);
    const double distance = NEAREST_CELLS * pow(FARTHEST_CELLS / NEAREST_CELLS, chance[2]);
    const int x = (int)(chance[0] * image->width), y = (int)(chance[1] * image->height);
    const int other_x = x + (int)lround(distance * cos(2 * M_PI * chance[3]));
    const int other_y = y + (int)lround(distance * sin(2 * M_PI * chance[3]));
    if (other_x < 0 || other_y < 0 || other_x >= image->width || other_y >= image->height)
        return false;
    const size_t a = cell_index(x, y, image->width), b = cell_index(other_x, other_y, image->width);
    const double contrast = fabsf(beam[a] - beam[b]) / (beam[a] + beam[b] + 2 * CLEAR_SKY);
    const int region =
        (int)(chance[0] * REGIONS_A_SIDE) + (int)(chance[1] * REGIONS_A_SIDE) * REGIONS_A_SIDE;
    *pair = (struct cell_pair){ beam[a] > beam[b] ? a : b, beam[a] > beam[b] ? b : a, region,
                                (int)(chance[2] * SPANS) };
    return !isnan(image->at[a] + image->at[b]) && contrast > 0.005 + 0.3 * chance[4];
}

void cell_pairs_choose(struct cell_pairs *pairs, const struct planes *image,
                       const struct planes *light)
{
    const uint64_t draws = (uint64_t)fmin(20.0 * (double)plane_cells(image), 40.0 * AIR_PAIRS_MOST);
    pairs->count = 0;
    for (uint64_t draw = 0; draw < draws && pairs->count < AIR_PAIRS_MOST; draw++)
        pairs->count +=
            draw_pair(&pairs->at[pairs->count], image, plane_at(light, LIGHT_BEAM), draw);
}

struct unknown {
    double value, least, most;
    double expected, spread; /* the prior, which decides where the image cannot */
};

/* Why the albedos of a pair differ: the ground itself, more at each longer span; light that is
 * misplaced where it changes fast; and noise, which dim light magnifies. */
enum { BY_EDGE = SPANS, BY_NOISE, CAUSES };

struct fit {
    const float *image, *beam, *sky_view, *edge;
    struct planes around; /* the albedo, blurred */
    const struct cell_pairs *pairs;
    struct unknown unknowns[UNKNOWNS];
    double variances[CAUSES];
    double dim; /* an albedo this small is as good as black */
    float *levels;
};

/* How a pair's albedos differ, and how that changes with each unknown. */
struct pair_difference {
    double difference, level, variance;
    double causes[3]; /* the shares of that variance: ground, edge and noise */
    double slope[UNKNOWNS];
    double instrument[UNKNOWNS]; /* at the answer, uncorrelated with the difference */
};

static struct pair_difference compare_pair(const struct fit *fit, const struct cell_pair *pair,
                                           double sky)
{
    const size_t cells[2] = { pair->lit, pair->shaded };
    double albedo[2], gain[2], sky_share[2], level = 0;
    for (int i = 0; i < 2; i++) {
        gain[i] = 1 / (fit->beam[cells[i]] + sky * fit->sky_view[cells[i]] + 1e-6);
        albedo[i] = (fit->image[cells[i]] - fit->unknowns[HAZE].value) * gain[i];
        sky_share[i] = sky * fit->sky_view[cells[i]] * gain[i];
        /* Not the pair's own albedo, whose errors are those of the difference too. */
        level += clamp(fit->around.at[cells[i]], fit->dim, INFINITY) / 2;
    }
    const double ground = 2 * fit->variances[pair->span] * level * level;
    const double edge =
        fit->variances[BY_EDGE] * (fit->edge[cells[0]] + fit->edge[cells[1]]) * level * level;
    const double noise = fit->variances[BY_NOISE] * (gain[0] * gain[0] + gain[1] * gain[1]);
    const double total = ground + edge + noise, by_sky = sky_share[1] - sky_share[0];
    return (struct pair_difference){
        albedo[0] - albedo[1],
        level,
        total,
        { ground / total, edge / total, noise / total },
        .slope = { gain[1] - gain[0], (albedo[0] + albedo[1]) / 2 * by_sky },
        .instrument = { by_sky, level * by_sky },
    };
}

/* Moves each cause's variance one step towards the typical squared difference of its pairs. Returns
 * the typical relative difference. */
static double measure_misfit(struct fit *fit)
{
    const double sky = exp(fit->unknowns[LOG_SKY].value);
    double outside[CAUSES] = { 0 }, shares[CAUSES] = { 0 }, logs = 0;
    for (int i = 0; i < fit->pairs->count; i++) {
        const struct pair_difference pair = compare_pair(fit, &fit->pairs->at[i], sky);
        const int causes[3] = { fit->pairs->at[i].span, BY_EDGE, BY_NOISE };
        const double square = pair.difference * pair.difference;
        for (int j = 0; j < 3; j++) {
            outside[causes[j]] += pair.causes[j] * square / (square + pair.variance);
            shares[causes[j]] += pair.causes[j];
        }
        fit->levels[i] = (float)pair.level;
        logs += logf((float)(fabs(pair.difference) / pair.level + 0.01));
    }
    for (int i = 0; i < CAUSES; i++) {
        const double least = i == BY_NOISE ? pow(0.05 * fit->dim, 2) : 1e-6;
        fit->variances[i] =
            fmax(fit->variances[i] * pow((outside[i] + 0.4) / (0.4 * (shares[i] + 1)), 2), least);
    }
    return exp(logs / fit->pairs->count);
}

/* The method of moments: two sums that are zero at the answer, their slopes, and their scatter
 * between regions. */
struct air_moments {
    double sum[UNKNOWNS], slope[UNKNOWNS][UNKNOWNS], scatter[UNKNOWNS][UNKNOWNS];
};

static void measure_scatter(struct air_moments *moments, double sums[REGIONS][UNKNOWNS],
                            const double shares[REGIONS])
{
    for (int region = 0; region < REGIONS; region++)
        for (int i = 0; i < UNKNOWNS; i++)
            for (int j = 0; j < UNKNOWNS; j++)
                moments->scatter[i][j] += (sums[region][i] - shares[region] * moments->sum[i]) *
                                          (sums[region][j] - shares[region] * moments->sum[j]);
    /* A little more on the diagonal, so that it can always be inverted. */
    for (int i = 0; i < UNKNOWNS; i++)
        moments->scatter[i][i] = moments->scatter[i][i] * 1.001 + 1e-12;
}

static struct air_moments weigh_pairs(const struct fit *fit)
{
    const double sky = exp(fit->unknowns[LOG_SKY].value);
    struct air_moments moments = { 0 };
    double sums[REGIONS][UNKNOWNS] = { { 0 } }, shares[REGIONS] = { 0 };
    for (const struct cell_pair *at = fit->pairs->at; at < fit->pairs->at + fit->pairs->count;
         at++) {
        const struct pair_difference pair = compare_pair(fit, at, sky);
        /* Geman and McClure's weight sets aside clouds and the edges of fields. */
        const double outlying = 1 + pair.difference * pair.difference / (TOLERANCE * pair.variance);
        const double weight = 1 / (outlying * outlying * pair.variance);
        shares[at->region] += 1.0 / fit->pairs->count;
        for (int i = 0; i < UNKNOWNS; i++) {
            const double weighted = weight * pair.instrument[i];
            sums[at->region][i] += weighted * pair.difference;
            moments.sum[i] += weighted * pair.difference;
            for (int j = 0; j < UNKNOWNS; j++)
                moments.slope[i][j] += weighted * pair.slope[j];
        }
    }
    measure_scatter(&moments, sums, shares);
    return moments;
}

/* How unlikely `trial` is: the sums against their scatter, and each unknown against its spread. */
static double cost(const struct fit *fit, const struct air_moments *moments,
                   const double trial[UNKNOWNS])
{
    double sum[UNKNOWNS], total = 0;
    for (int i = 0; i < UNKNOWNS; i++) {
        sum[i] = moments->sum[i];
        for (int j = 0; j < UNKNOWNS; j++)
            sum[i] += moments->slope[i][j] * (trial[j] - fit->unknowns[j].value);
        total += pow((trial[i] - fit->unknowns[i].expected) / fit->unknowns[i].spread, 2);
    }
    const double a = moments->scatter[0][0], b = moments->scatter[0][1], c = moments->scatter[1][1];
    return total +
           (c * sum[0] * sum[0] - 2 * b * sum[0] * sum[1] + a * sum[1] * sum[1]) / (a * c - b * b);
}

/* Minimises over the unknowns from `first` on, within their bounds. The cost is convex. */
static double least_cost(const struct fit *fit, const struct air_moments *moments,
                         double trial[UNKNOWNS], int first)
{
    if (first == UNKNOWNS)
        return cost(fit, moments, trial);
    const struct unknown *unknown = &fit->unknowns[first];
    double low = fmax(unknown->least, unknown->value - unknown->spread);
    double high = fmin(unknown->most, unknown->value + unknown->spread);
    for (int i = 0; i < SEARCH_STEPS; i++) {
        trial[first] = mix(low, high, 0.45);
        const double below = least_cost(fit, moments, trial, first + 1);
        trial[first] = mix(low, high, 0.55);
        if (below < least_cost(fit, moments, trial, first + 1))
            high = trial[first];
        else
            low = mix(low, high, 0.45);
    }
    trial[first] = (low + high) / 2;
    return least_cost(fit, moments, trial, first + 1);
}

static bool blur_albedo(const struct fit *fit, struct error *error)
{
    const double sky = exp(fit->unknowns[LOG_SKY].value);
    for (size_t i = 0; i < plane_cells(&fit->around); i++)
        fit->around.at[i] = (float)((fit->image[i] - fit->unknowns[HAZE].value) /
                                    (fit->beam[i] + sky * fit->sky_view[i] + 1e-3));
    return planes_blur(&fit->around, AROUND_CELLS, error);
}

/* Returns how far it moved, in spreads. */
static double step(struct fit *fit)
{
    measure_misfit(fit);
    const struct air_moments moments = weigh_pairs(fit);
    double trial[UNKNOWNS], moved = 0;
    least_cost(fit, &moments, trial, 0);
    for (int i = 0; i < UNKNOWNS; i++) {
        moved += fabs(trial[i] - fit->unknowns[i].value) / fit->unknowns[i].spread;
        fit->unknowns[i].value = trial[i];
    }
    return moved;
}

static bool iterate(struct fit *fit, int passes, struct error *error)
{
    for (int pass = 0; pass < passes; pass++) {
        if (!blur_albedo(fit, error))
            return false;
        int round = 0;
        while (round < ROUNDS && step(fit) > 0.002)
            round++;
    }
    return true;
}

/* On ground of one colour, haze cannot be told from sky light. */
static bool sky_explains_all(const struct fit *fit)
{
    const size_t count = (size_t)fit->pairs->count;
    return percentile(fit->levels, count, 0.95) < 1.1 * percentile(fit->levels, count, 0.05) &&
           exp(fit->unknowns[LOG_SKY].value) < 4 * CLEAR_SKY;
}

/* Fits without haze first, and then with it, unless sky light alone explains the image. */
static bool solve(struct fit *fit, double darkest, struct error *error)
{
    struct unknown *haze = &fit->unknowns[HAZE];
    if (!iterate(fit, 2, error))
        return false;
    if (sky_explains_all(fit) || fabs(darkest) < 1e-6)
        return true;
    /* Ground below zero shows that more haze than there was has been taken off already. */
    *haze = (struct unknown){ darkest / 2, fmin(darkest, 0), fmax(darkest, 0), 0.7 * darkest,
                              0.5 * fabs(darkest) };
    return iterate(fit, 3, error);
}

bool air_fit(struct photo_air *air, double *misfit, const struct planes *band,
             const struct planes *light, const struct cell_pairs *pairs, struct error *error)
{
    *air = (struct photo_air){ .sky = CLEAR_SKY };
    *misfit = 0;
    if (pairs->count < PAIRS_FEWEST)
        return true;
    g_autofree float *work = allocate((size_t)pairs->count, sizeof *work, error);
    if (!work)
        return false;
    const double darkest = percentile(band->at, plane_cells(band), DARKEST_SHARE);
    const double middle = percentile(band->at, plane_cells(band), 0.5);
    struct fit fit = {
        .image = band->at,
        .beam = plane_at(light, LIGHT_BEAM),
        .sky_view = plane_at(light, LIGHT_SKY),
        .edge = plane_at(light, LIGHT_EDGE),
        .pairs = pairs,
        .unknowns = { [HAZE] = { .spread = 1 },
                      [LOG_SKY] = { log(CLEAR_SKY), log(SKY_LEAST), log(SKY_MOST), log(CLEAR_SKY),
                                    0.7 } },
        .variances = { [BY_EDGE] = 0.1, [BY_NOISE] = pow(0.01 * middle, 2) + 1e-12 },
        .dim = fmax(0.03 * fabs(middle), 1e-6),
        .levels = work,
    };
    for (int span = 0; span < SPANS; span++)
        fit.variances[span] = 0.01;
    const bool ok = planes_clone(&fit.around, band, error) && solve(&fit, darkest, error);
    if (ok)
        *misfit = measure_misfit(&fit);
    *air = (struct photo_air){ fit.unknowns[HAZE].value, exp(fit.unknowns[LOG_SKY].value),
                               sqrt(fit.variances[BY_NOISE]) };
    planes_free(&fit.around);
    return ok;
}
