#include "photo/mosaic/match.h"

#include <stdlib.h>
#include <string.h>

#include "scene/block.h"

enum {
    BLOCK_CELLS = 16,
    BLOCK_CELLS_FEWEST = 24,
    ROUNDS = 3,
    MATCHES_A_BAND = 3,
    SOLVER_STEPS = 600
};

/* Overlaps that one gain for each photograph brings this close need no curves. */
static const double FLAT_ENOUGH = 0.015;
/* Overlaps cannot reveal a ramp across the whole mosaic. So each block is also tied to the mosaic's
 * mean brightness, with this weight where an overlap has 1. */
static const double LEVELLING = 0.05;

/* A block of ground that two photographs share, or that one has when both photos are the same. */
struct tie {
    int photos[2];
    float terms[2][TONE_TERMS];
    float mean[2][PHOTO_BANDS_MOST], spread[2][PHOTO_BANDS_MOST];
    double wanted, weight; /* for the first owner's correction less the second's */
};

struct tie_network {
    int photographs, bands, count, room;
    struct tie *ties;
    int terms; /* 1 for flat corrections */
    float *residuals;
    double *vectors; /* the answer, and three more for the solver */
};

static void terms_at(float terms[TONE_TERMS], const struct planes *reduced, struct grid_point spot)
{
    const float u = (float)(2 * spot.x / reduced->width - 1);
    const float v = (float)(2 * spot.y / reduced->height - 1);
    const float all[TONE_TERMS] = { 1, u, v, u * v, u * u - 1 / 3.0F, v * v - 1 / 3.0F };
    memcpy(terms, all, sizeof all);
}

static double sum_terms(const double factors[TONE_TERMS], const float terms[TONE_TERMS])
{
    double sum = 0;
    for (int i = 0; i < TONE_TERMS; i++)
        sum += factors[i] * terms[i];
    return sum;
}

static double corrected(const struct tone *tone, int band, const float terms[TONE_TERMS],
                        double value)
{
    const double gained = value * expf((float)sum_terms(tone->log_gain[band], terms));
    const double offset = sum_terms(tone->offset[band], terms);
    /* Far from any overlap an offset is a guess, and must not drive shadows below black. */
    return gained + (offset < 0 && gained > 0 ? fmax(offset, -0.6 * gained) : offset);
}

void tone_apply(const struct tone *tone, const struct planes *reduced, struct grid_point spot,
                const struct planes *planes, size_t cell)
{
    float terms[TONE_TERMS];
    terms_at(terms, reduced, spot);
    for (int band = 0; band < planes->count; band++)
        plane_at(planes, band)[cell] =
            (float)corrected(tone, band, terms, plane_at(planes, band)[cell]);
}

static float value_at(const struct reduced_image *of, int band, int x, int y)
{
    return plane_at(&of->planes, band)[cell_index(x - of->x, y - of->y, of->planes.width)];
}

/* Over the cells of `block` that both have. False when those are too few, or black. */
static bool measure_side(struct tie *tie, int side, const struct reduced_image *all,
                         struct rect block)
{
    const struct reduced_image *own = &all[tie->photos[side]], *other = &all[tie->photos[!side]];
    for (int band = 0; band < own->planes.count; band++) {
        double count = 0, sum = 0, squares = 0;
        struct grid_point centre = { 0, 0 };
        for (int y = block.y; y < block.y + block.height; y++)
            for (int x = block.x; x < block.x + block.width; x++) {
                const double value = value_at(own, band, x, y);
                if (isnan(value + value_at(other, band, x, y)))
                    continue;
                count++, sum += value, squares += value * value;
                centre =
                    (struct grid_point){ centre.x + x + 0.5 - own->x, centre.y + y + 0.5 - own->y };
            }
        if (count < BLOCK_CELLS_FEWEST || sum < 1e-4 * count)
            return false;
        tie->mean[side][band] = (float)(sum / count);
        tie->spread[side][band] = (float)(sqrt(fmax(squares * count - sum * sum, 0)) / count);
        terms_at(tie->terms[side], &own->planes,
                 (struct grid_point){ centre.x / count, centre.y / count });
    }
    return true;
}

static bool add_tie(struct tie_network *network, const struct tie *tie, struct error *error)
{
    if (network->count == network->room) {
        network->room = 2 * network->room + 256;
        struct tie *more = realloc(network->ties, (size_t)network->room * sizeof *more);
        if (!more)
            return fail(error, "there is not enough memory to match the photographs.");
        network->ties = more;
    }
    network->ties[network->count++] = *tie;
    return true;
}

static struct rect rect_of(const struct reduced_image *of)
{
    return (struct rect){ of->x, of->y, of->planes.width, of->planes.height };
}

static bool tie_pair(struct tie_network *network, const struct reduced_image *all, int a, int b,
                     struct error *error)
{
    const struct rect both = rect_overlap(rect_of(&all[a]), rect_of(&all[b]));
    for (int y = both.y; y < both.y + both.height; y += BLOCK_CELLS)
        for (int x = both.x; x < both.x + both.width; x += BLOCK_CELLS) {
            const struct rect block =
                rect_overlap(both, (struct rect){ x, y, BLOCK_CELLS, BLOCK_CELLS });
            struct tie tie = { .photos = { a, b } };
            if (measure_side(&tie, 0, all, block) && measure_side(&tie, 1, all, block) &&
                !add_tie(network, &tie, error))
                return false;
        }
    return true;
}

static bool is_shared(const struct tie *tie)
{
    return tie->photos[0] != tie->photos[1];
}

static double tie_difference(const struct tie *tie, const double *factors)
{
    const double first = sum_terms(factors + tie->photos[0] * TONE_TERMS, tie->terms[0]);
    return is_shared(tie) ? first - sum_terms(factors + tie->photos[1] * TONE_TERMS, tie->terms[1])
                          : first;
}

/* The normal equations: what is wanted when `factors` is NULL, and else their matrix times it. */
static void gather(const struct tie_network *network, const double *factors, double *sums)
{
    for (int i = 0; i < network->photographs * TONE_TERMS; i++)
        sums[i] = factors ? factors[i] * (i % TONE_TERMS ? 0.3 : 1e-4) : 0;
    for (const struct tie *tie = network->ties; tie < network->ties + network->count; tie++) {
        const double pull = tie->weight * (factors ? tie_difference(tie, factors) : tie->wanted);
        for (int side = 0; side <= is_shared(tie); side++)
            for (int term = 0; term < network->terms; term++)
                sums[tie->photos[side] * TONE_TERMS + term] +=
                    (side ? -pull : pull) * tie->terms[side][term];
    }
}

static double inner_product(const double *a, const double *b, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* By conjugate gradients, into the first of the network's vectors. */
static void solve(const struct tie_network *network)
{
    const int count = network->photographs * TONE_TERMS;
    double *answer = network->vectors, *residual = answer + count, *direction = residual + count,
           *product = direction + count;
    memset(answer, 0, (size_t)count * sizeof *answer);
    gather(network, NULL, residual);
    memcpy(direction, residual, (size_t)count * sizeof *direction);
    double left = inner_product(residual, residual, count);
    const double enough = 1e-14 * left;
    for (int step = 0; step < SOLVER_STEPS && left > enough; step++) {
        gather(network, direction, product);
        const double stride = left / inner_product(direction, product, count), before = left;
        for (int i = 0; i < count; i++) {
            answer[i] += stride * direction[i];
            residual[i] -= stride * product[i];
        }
        left = inner_product(residual, residual, count);
        for (int i = 0; i < count; i++)
            direction[i] = residual[i] + left / before * direction[i];
    }
}

/* Cauchy's weights set aside clouds, and whatever else changed between the photographs. */
static void solve_robustly(const struct tie_network *network)
{
    for (int i = 0; i < network->count; i++)
        network->ties[i].weight = is_shared(&network->ties[i]) ? 1
                                  : network->terms > 1         ? LEVELLING
                                                               : 0;
    solve(network);
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < network->count; i++) {
            const struct tie *tie = &network->ties[i];
            network->residuals[i] =
                is_shared(tie) ? (float)fabs(tie_difference(tie, network->vectors) - tie->wanted)
                               : NAN;
        }
        const double tolerance =
            3 * percentile(network->residuals, (size_t)network->count, 0.5) + 1e-5;
        for (int i = 0; i < network->count; i++)
            if (is_shared(&network->ties[i]))
                network->ties[i].weight = 1 / (1 + pow(network->residuals[i] / tolerance, 2));
        solve(network);
    }
}

static double mean_log_brightness(const struct tie_network *network, int band)
{
    double sum = 0, count = 0;
    for (const struct tie *tie = network->ties; tie < network->ties + network->count; tie++)
        if (!is_shared(tie)) {
            sum += logf(tie->mean[0][band]);
            count++;
        }
    return sum / count;
}

static double tie_mean(const struct tie *tie, int side, const struct tone *tones, int band)
{
    return corrected(&tones[tie->photos[side]], band, tie->terms[side], tie->mean[side][band]);
}

/* The mean has a share in it, for ground that is all of one colour. Haze would bias that share, so
 * the offset found so far is taken into account. */
static double tie_contrast(const struct tie *tie, int side, const struct tone *tones, int band)
{
    const double gain = exp(sum_terms(tones[tie->photos[side]].log_gain[band], tie->terms[side]));
    return hypot(tie->spread[side][band], 0.15 * tie_mean(tie, side, tones, band) / gain);
}

/* Gains match the contrast, and then offsets match what is left of the brightness. */
static void match_band(const struct tie_network *network, struct tone *tones, int band)
{
    const double level = mean_log_brightness(network, band);
    for (struct tie *tie = network->ties; tie < network->ties + network->count; tie++)
        tie->wanted =
            is_shared(tie)
                ? log(tie_contrast(tie, 1, tones, band) / tie_contrast(tie, 0, tones, band))
                : level - logf(tie->mean[0][band]);
    solve_robustly(network);
    for (int i = 0; i < network->photographs; i++) {
        memcpy(tones[i].log_gain[band], network->vectors + i * TONE_TERMS,
               sizeof tones[i].log_gain[band]);
        memset(tones[i].offset[band], 0, sizeof tones[i].offset[band]);
    }
    for (struct tie *tie = network->ties; tie < network->ties + network->count; tie++)
        tie->wanted = tie_mean(tie, 1, tones, band) - tie_mean(tie, 0, tones, band);
    solve_robustly(network);
    for (int i = 0; i < network->photographs; i++)
        memcpy(tones[i].offset[band], network->vectors + i * TONE_TERMS,
               sizeof tones[i].offset[band]);
}

static double measure_mismatch(const struct tie_network *network, const struct tone *tones)
{
    for (int i = 0; i < network->count; i++) {
        double gap = 0, level = 0;
        for (int band = 0; band < network->bands; band++) {
            const double a = tie_mean(&network->ties[i], 0, tones, band),
                         b = tie_mean(&network->ties[i], 1, tones, band);
            gap += fabs(a - b);
            level += fabs(a + b) / 2;
        }
        network->residuals[i] = is_shared(&network->ties[i]) ? (float)(gap / level) : NAN;
    }
    return percentile(network->residuals, (size_t)network->count, 0.5);
}

static struct mismatch match_network(struct tie_network *network, struct tone *tones)
{
    const double before = measure_mismatch(network, tones);
    struct mismatch mismatch = { before, before };
    for (network->terms = 1; network->terms <= TONE_TERMS; network->terms += TONE_TERMS - 1) {
        if (!(mismatch.after > (network->terms == 1 ? 1e-3 : FLAT_ENOUGH)))
            break;
        for (int i = 0; i < MATCHES_A_BAND * network->bands; i++)
            match_band(network, tones, i % network->bands);
        mismatch.after = measure_mismatch(network, tones);
    }
    return mismatch;
}

bool tones_match(struct tone *tones, const struct reduced_image *reduced, int count,
                 struct mismatch *mismatch, struct error *error)
{
    struct tie_network network = { .photographs = count, .bands = reduced[0].planes.count };
    memset(tones, 0, (size_t)count * sizeof *tones);
    bool ok = true;
    for (int a = 0; a < count; a++)
        for (int b = a; ok && b < count; b++)
            ok = tie_pair(&network, reduced, a, b, error);
    ok = ok && (network.residuals = allocate((size_t)network.count + 1, sizeof(float), error)) &&
         (network.vectors = allocate(4 * (size_t)count * TONE_TERMS, sizeof(double), error));
    if (ok)
        *mismatch = match_network(&network, tones);
    free(network.ties);
    free(network.residuals);
    free(network.vectors);
    return ok;
}
