/* Small means go by inversion. Large ones go by transformed rejection (Hormann's PTRS, 1993), in
 * rounds: all draw at once, and the few that are rejected are packed together and draw again. */
#include "sensor/poisson.h"

#include <stdbool.h>

#include "base/vectorised.h"
#include "sensor/random.h"
#include "terrain/terrain.h"

enum {
    LARGE_MEAN = 10,
    SMALL_COUNT_MOST = 32, /* more has odds below 1e-8 */
    REJECTED = -1,
    LANES = 16,
    MARKS = 32,
};

/* Draws that have no count yet, side by side. */
struct queue {
    int length;
    int place[POISSON_RUN_MOST];
    float mean[POISSON_RUN_MOST], count[POISSON_RUN_MOST];
};

/* To whole vectors, since a few draws left over would cost more than all the others. */
static int pad(struct queue *queue)
{
    int length = queue->length;
    for (; length % LANES; length++) {
        queue->place[length] = 0;
        queue->mean[length] = LARGE_MEAN;
    }
    return length;
}

/* The terms mean^k / k! are divided by their own sum, so rounding cannot fatten the tail. Odd and
 * even terms make two chains, which run side by side. The floor keeps slow subnormals out. */
IN_LOOP float invert(float mean, float share)
{
    const float square = mean * mean;
    float sums[SMALL_COUNT_MOST + 1], terms[2] = { 1, mean };
    sums[0] = 1;
    sums[1] = 1 + mean;
#pragma GCC unroll 32
    for (int k = 2; k <= SMALL_COUNT_MOST; k++) {
        terms[k % 2] = max_float(terms[k % 2] * (square * (1 / (float)(k * (k - 1)))), 1e-12F);
        sums[k] = sums[k - 1] + terms[k % 2];
    }
    const float goal = share * sums[SMALL_COUNT_MOST];
    int count = 0;
#pragma GCC unroll 32
    for (int k = 0; k < SMALL_COUNT_MOST; k++)
        count += sums[k] < goal;
    return (float)count;
}

VECTORISED static void draw_small(uint64_t key, struct queue *queue)
{
    const int length = pad(queue);
#pragma omp simd
    for (int i = 0; i < length; i++)
        queue->count[i] = invert(queue->mean[i], random_share(key, queue->place[i]));
}

/* -log(probability * sqrt(2 pi k)) for k >= 1, by Stirling's series. Near the mean, the plain form
 * would be a small difference of large numbers. */
IN_LOOP float log_improbability(float k, float mean)
{
    const float excess = k - mean, v = excess / (k + mean), inverse = 1 / k;
    const float near = excess * v + 2 * k * v * atanh_excess(v);
    const float far = k * plain_log(k / mean) - excess;
    const float square = inverse * inverse;
    return (fabsf(v) < 0.18F ? near : far) +
           inverse * (1.0F / 12 - square * (1.0F / 360 - square * (1.0F / 1260)));
}

/* Two draws for each candidate. Short loops overlap better in the processor than one long one. */
struct draws {
    float u[POISSON_RUN_MOST], v[POISSON_RUN_MOST];
};

IN_LOOP void draw_pair(uint64_t key, int place, struct draws *draws, int at)
{
    draws->u[at] = random_share(key, 2 * place) - 0.5F;
    draws->v[at] = random_share(key, 2 * place + 1);
}

struct poisson_trial {
    float k;
    float height;  /* of a random point under the hat, as a probability */
    bool squeezed; /* it lies so low that it needs no test */
};

IN_LOOP struct poisson_trial propose(float u, float v, float mean)
{
    const float b = 0.931F + 2.53F * sqrtf(mean), a = 0.02483F * b - 0.059F;
    const float closeness = 1 / max_float(0.5F - fabsf(u), 1e-5F);
    const float whole = (float)(int32_t)mean;
    const float step = (2 * a * closeness + b) * u + (mean - whole) + 0.43F;
    const float cut = (float)(int32_t)step;
    const bool central = fabsf(u) <= 0.43F, low = (0.9277F - v) * (b - 2) >= 3.6224F;
    return (struct poisson_trial){ whole + cut - (cut > step ? 1.0F : 0.0F),
                                   v * (1.1239F + 1.1328F / (b - 3.4F)) /
                                       (a * closeness * closeness + b),
                                   central & low };
}

VECTORISED static void draw_easy(uint64_t key, const float *means, int count, float *counts)
{
    struct draws draws;
#pragma omp simd
    for (int i = 0; i < count; i++)
        draw_pair(key, i, &draws, i);
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const struct poisson_trial candidate = propose(draws.u[i], draws.v[i], means[i]);
        const bool large = means[i] >= LARGE_MEAN;
        counts[i] = (candidate.squeezed & large) ? candidate.k : REJECTED;
    }
}

VECTORISED static void draw_large(uint64_t key, struct queue *queue)
{
    const int length = pad(queue);
    struct draws draws;
    float heights[POISSON_RUN_MOST], costs[POISSON_RUN_MOST], *ks = queue->count;
#pragma omp simd
    for (int i = 0; i < length; i++)
        draw_pair(key, queue->place[i], &draws, i);
#pragma omp simd
    for (int i = 0; i < length; i++) {
        const struct poisson_trial candidate = propose(draws.u[i], draws.v[i], queue->mean[i]);
        ks[i] = candidate.k;
        heights[i] = candidate.height;
    }
#pragma omp simd
    for (int i = 0; i < length; i++) {
        const float mean = queue->mean[i], cost = log_improbability(max_float(ks[i], 1), mean);
        costs[i] = ks[i] > 0 ? cost : mean;
    }
#pragma omp simd
    for (int i = 0; i < length; i++) {
        const float width = sqrtf(2 * (float)M_PI * max_float(ks[i], 1));
        const bool accepted = plain_log(heights[i] * (ks[i] > 0 ? width : 1)) <= -costs[i];
        ks[i] = accepted ? max_float(ks[i], REJECTED) : REJECTED;
    }
}

/* Hands out the counts, and keeps the rejected. */
static void settle(struct queue *queue, float *counts)
{
    int kept = 0;
    for (int i = 0; i < queue->length; i++) {
        counts[queue->place[i]] = queue->count[i];
        queue->place[kept] = queue->place[i];
        queue->mean[kept] = queue->mean[i];
        kept += queue->count[i] < 0;
    }
    queue->length = kept;
}

IN_LOOP void queue_marked(const float *means, int first, uint32_t marks, struct queue *queue)
{
    int length = queue->length;
    for (; marks; marks &= marks - 1, length++) {
        const int place = first + __builtin_ctz(marks);
        queue->place[length] = place;
        queue->mean[length] = means[place];
    }
    queue->length = length;
}

VECTORISED static void queue_rejected(const float *means, const float *counts, int count,
                                      struct queue *small, struct queue *large)
{
    small->length = large->length = 0;
    for (int first = 0; first < count; first += MARKS) {
        const int length = min_int(MARKS, count - first);
        uint32_t rejected = 0, smalls = 0;
#pragma omp simd reduction(| : rejected, smalls)
        for (int i = 0; i < length; i++) {
            rejected |= (uint32_t)(counts[first + i] < 0) << i;
            smalls |= (uint32_t)(means[first + i] < LARGE_MEAN) << i;
        }
        queue_marked(means, first, smalls, small);
        queue_marked(means, first, rejected & ~smalls, large);
    }
}

void poisson_draw(uint64_t key, const float *means, int count, float *counts)
{
    struct queue small, large;
    draw_easy(random_key(key, 1), means, count, counts);
    queue_rejected(means, counts, count, &small, &large);
    draw_small(random_key(key, 0), &small);
    settle(&small, counts);
    /* Round 1 meets the same candidates again, and gives them the full test. */
    for (uint64_t round = 1; large.length > 0; round++) {
        draw_large(random_key(key, round), &large);
        settle(&large, counts);
    }
}
