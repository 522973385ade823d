#include "photo/mosaic/match.h"

#include <stdlib.h>
#include <string.h>

#include "scene/block.h"

enum { BLOCK_CELLS = 16, BLOCK_CELLS_FEWEST = 24, ROUNDS = 3, SOLVER_STEPS = 600 };

/* Overlaps that one gain for each photograph brings this close need no curves. */
static const double FLAT_ENOUGH = 0.015;
/* Overlaps cannot show a ramp that runs through the whole mosaic. So each block pulls this hard,
 * against a tie's 1, towards the mosaic's mean brightness. */
static const double LEVELLING = 0.05;

/* A block of ground that two photographs share, or that one has when both owners are the same. */
struct tie {
    int owners[2];
    float terms[2][TONE_TERMS];
    float mean[2][PHOTO_BANDS_MOST], spread[2][PHOTO_BANDS_MOST];
    double wanted, weight; /* for the first owner's correction less the second's */
};

struct net {
    int photographs, bands, count, room;
    struct tie *ties;
    int terms; /* 1 for flat corrections */
    float *misses;
    double *vectors; /* the answer, and three more for the solver */
};

static void terms_at(float terms[TONE_TERMS], const struct planes *reduced_image,
                     struct picture_point spot)
{
    const float u = (float)(2 * spot.x / reduced_image->width - 1);
    const float v = (float)(2 * spot.y / reduced_image->height - 1);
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

void tone_apply(const struct tone *tone, const struct planes *reduced_image,
                struct picture_point spot, const struct planes *planes, size_t cell)
{
    float terms[TONE_TERMS];
    terms_at(terms, reduced_image, spot);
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
    const struct reduced_image *own = &all[tie->owners[side]], *other = &all[tie->owners[!side]];
    for (int band = 0; band < own->planes.count; band++) {
        double count = 0, sum = 0, squares = 0;
        struct picture_point centre = { 0, 0 };
        for (int y = block.y; y < block.y + block.height; y++)
            for (int x = block.x; x < block.x + block.width; x++) {
                const double value = value_at(own, band, x, y);
                if (isnan(value + value_at(other, band, x, y)))
                    continue;
                count++, sum += value, squares += value * value;
                centre = (struct picture_point){ centre.x + x + 0.5 - own->x,
                                                 centre.y + y + 0.5 - own->y };
            }
        if (count < BLOCK_CELLS_FEWEST || sum < 1e-4 * count)
            return false;
        tie->mean[side][band] = (float)(sum / count);
        /* The mean has a share, for ground that is all of one colour. */
        tie->spread[side][band] =
            (float)(sqrt(fmax(squares * count - sum * sum, 0) + pow(0.15 * sum, 2)) / count);
        terms_at(tie->terms[side], &own->planes,
                 (struct picture_point){ centre.x / count, centre.y / count });
    }
    return true;
}

static bool add_tie(struct net *net, const struct tie *tie, struct error *error)
{
    if (net->count == net->room) {
        net->room = 2 * net->room + 256;
        struct tie *more = realloc(net->ties, (size_t)net->room * sizeof *more);
        if (!more)
            return fail(error, "there is not enough memory to match the photographs.");
        net->ties = more;
    }
    net->ties[net->count++] = *tie;
    return true;
}

static struct rect rect_of(const struct reduced_image *of)
{
    return (struct rect){ of->x, of->y, of->planes.width, of->planes.height };
}

static bool tie_pair(struct net *net, const struct reduced_image *all, int a, int b,
                     struct error *error)
{
    const struct rect both = rect_overlap(rect_of(&all[a]), rect_of(&all[b]));
    for (int y = both.y; y < both.y + both.height; y += BLOCK_CELLS)
        for (int x = both.x; x < both.x + both.width; x += BLOCK_CELLS) {
            const struct rect block =
                rect_overlap(both, (struct rect){ x, y, BLOCK_CELLS, BLOCK_CELLS });
            struct tie tie = { .owners = { a, b } };
            if (measure_side(&tie, 0, all, block) && measure_side(&tie, 1, all, block) &&
                !add_tie(net, &tie, error))
                return false;
        }
    return true;
}

static bool is_shared(const struct tie *tie)
{
    return tie->owners[0] != tie->owners[1];
}

static double tie_reading(const struct tie *tie, const double *factors)
{
    const double first = sum_terms(factors + tie->owners[0] * TONE_TERMS, tie->terms[0]);
    return is_shared(tie) ? first - sum_terms(factors + tie->owners[1] * TONE_TERMS, tie->terms[1])
                          : first;
}

/* The normal equations: what is wanted when `factors` is NULL, and else their matrix times it. */
static void gather(const struct net *net, const double *factors, double *sums)
{
    for (int i = 0; i < net->photographs * TONE_TERMS; i++)
        sums[i] = factors ? factors[i] * (i % TONE_TERMS ? 0.3 : 1e-4) : 0;
    for (const struct tie *tie = net->ties; tie < net->ties + net->count; tie++) {
        const double pull = tie->weight * (factors ? tie_reading(tie, factors) : tie->wanted);
        for (int side = 0; side <= is_shared(tie); side++)
            for (int term = 0; term < net->terms; term++)
                sums[tie->owners[side] * TONE_TERMS + term] +=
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

/* By conjugate gradients, into the first of the net's vectors. */
static void solve(const struct net *net)
{
    const int count = net->photographs * TONE_TERMS;
    double *answer = net->vectors, *rest = answer + count, *way = rest + count,
           *turned = way + count;
    memset(answer, 0, (size_t)count * sizeof *answer);
    gather(net, NULL, rest);
    memcpy(way, rest, (size_t)count * sizeof *way);
    double left = inner_product(rest, rest, count);
    const double enough = 1e-14 * left;
    for (int step = 0; step < SOLVER_STEPS && left > enough; step++) {
        gather(net, way, turned);
        const double stride = left / inner_product(way, turned, count), before = left;
        for (int i = 0; i < count; i++) {
            answer[i] += stride * way[i];
            rest[i] -= stride * turned[i];
        }
        left = inner_product(rest, rest, count);
        for (int i = 0; i < count; i++)
            way[i] = rest[i] + left / before * way[i];
    }
}

/* Cauchy's weights set aside clouds, and whatever else changed between the photographs. */
static void solve_robustly(const struct net *net)
{
    for (int i = 0; i < net->count; i++)
        net->ties[i].weight = is_shared(&net->ties[i]) ? 1 : net->terms > 1 ? LEVELLING : 0;
    solve(net);
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < net->count; i++) {
            const struct tie *tie = &net->ties[i];
            net->misses[i] =
                is_shared(tie) ? (float)fabs(tie_reading(tie, net->vectors) - tie->wanted) : NAN;
        }
        const double tolerance = 3 * percentile(net->misses, (size_t)net->count, 0.5) + 1e-5;
        for (int i = 0; i < net->count; i++)
            if (is_shared(&net->ties[i]))
                net->ties[i].weight = 1 / (1 + pow(net->misses[i] / tolerance, 2));
        solve(net);
    }
}

static double mean_log_brightness(const struct net *net, int band)
{
    double sum = 0, count = 0;
    for (const struct tie *tie = net->ties; tie < net->ties + net->count; tie++)
        if (!is_shared(tie)) {
            sum += logf(tie->mean[0][band]);
            count++;
        }
    return sum / count;
}

static double tie_mean(const struct tie *tie, int side, const struct tone *tones, int band)
{
    return corrected(&tones[tie->owners[side]], band, tie->terms[side], tie->mean[side][band]);
}

/* Gains match the contrast, and then offsets match what is left of the brightness. */
static void match_band(const struct net *net, struct tone *tones, int band)
{
    const double level = mean_log_brightness(net, band);
    for (struct tie *tie = net->ties; tie < net->ties + net->count; tie++)
        tie->wanted = is_shared(tie) ? logf(tie->spread[1][band] / tie->spread[0][band])
                                     : level - logf(tie->mean[0][band]);
    solve_robustly(net);
    for (int i = 0; i < net->photographs; i++) {
        memcpy(tones[i].log_gain[band], net->vectors + i * TONE_TERMS,
               sizeof tones[i].log_gain[band]);
        memset(tones[i].offset[band], 0, sizeof tones[i].offset[band]);
    }
    for (struct tie *tie = net->ties; tie < net->ties + net->count; tie++)
        tie->wanted = tie_mean(tie, 1, tones, band) - tie_mean(tie, 0, tones, band);
    solve_robustly(net);
    for (int i = 0; i < net->photographs; i++)
        memcpy(tones[i].offset[band], net->vectors + i * TONE_TERMS, sizeof tones[i].offset[band]);
}

static double measure_mismatch(const struct net *net, const struct tone *tones)
{
    for (int i = 0; i < net->count; i++) {
        double gap = 0, level = 0;
        for (int band = 0; band < net->bands; band++) {
            const double a = tie_mean(&net->ties[i], 0, tones, band),
                         b = tie_mean(&net->ties[i], 1, tones, band);
            gap += fabs(a - b);
            level += fabs(a + b) / 2;
        }
        net->misses[i] = is_shared(&net->ties[i]) ? (float)(gap / level) : NAN;
    }
    return percentile(net->misses, (size_t)net->count, 0.5);
}

static struct mismatch match_net(struct net *net, struct tone *tones)
{
    const double before = measure_mismatch(net, tones);
    struct mismatch mismatch = { before, before };
    for (net->terms = 1; net->terms <= TONE_TERMS; net->terms += TONE_TERMS - 1) {
        if (!(mismatch.after > (net->terms == 1 ? 1e-3 : FLAT_ENOUGH)))
            break;
        for (int band = 0; band < net->bands; band++)
            match_band(net, tones, band);
        mismatch.after = measure_mismatch(net, tones);
    }
    return mismatch;
}

bool tones_match(struct tone *tones, const struct reduced_image *reduced_images, int count,
                 struct mismatch *mismatch, struct error *error)
{
    struct net net = { .photographs = count, .bands = reduced_images[0].planes.count };
    memset(tones, 0, (size_t)count * sizeof *tones);
    bool ok = true;
    for (int a = 0; a < count; a++)
        for (int b = a; ok && b < count; b++)
            ok = tie_pair(&net, reduced_images, a, b, error);
    net.misses = ok ? allocate((size_t)net.count + 1, sizeof *net.misses, error) : NULL;
    net.vectors =
        net.misses ? allocate(4 * (size_t)count * TONE_TERMS, sizeof *net.vectors, error) : NULL;
    ok = net.vectors != NULL;
    if (ok)
        *mismatch = match_net(&net, tones);
    free(net.ties);
    free(net.misses);
    free(net.vectors);
    return ok;
}
