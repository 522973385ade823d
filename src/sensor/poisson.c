/* Small means go by inversion. Large ones go by transformed rejection (Hormann's PTRS, 1993), in
 * rounds: all draw at once, and the few that are rejected close ranks and draw again. */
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
IN_LOOP float surprise(float k, float mean)
{
    const float excess = k - mean, v = excess / (k + mean), inverse = 1 / k;
    const float near = excess * v + 2 * k * v * atanh_excess(v);
    const float far = k * plain_log(k / mean) - excess;
    const float square = inverse * inverse;
    return (fabsf(v) < 0.18F ? near : far) +
           inverse * (1.0F / 12 - square * (1.0F / 360 - square * (1.0F / 1260)));
}

struct candidate {
    float k;
    float height;  /* of a random point under the hat, as a probability */
    bool squeezed; /* it lies so low that it needs no test */
};

IN_LOOP struct candidate propose(uint64_t key, int place, float mean)
{
    const float b = 0.931F + 2.53F * sqrtf(mean), a = 0.02483F * b - 0.059F;
    const float u = random_share(key, 2 * place) - 0.5F, v = random_share(key, 2 * place + 1);
    const float closeness = 1 / max_float(0.5F - fabsf(u), 1e-5F);
    const float whole = (float)(int32_t)mean;
    const float step = (2 * a * closeness + b) * u + (mean - whole) + 0.43F;
    const float cut = (float)(int32_t)step;
    const bool central = fabsf(u) <= 0.43F, low = (0.9277F - v) * (b - 2) >= 3.6224F;
    return (struct candidate){ whole + cut - (cut > step ? 1.0F : 0.0F),
                               v * (1.1239F + 1.1328F / (b - 3.4F)) /
                                   (a * closeness * closeness + b),
                               central & low };
}

VECTORISED static void draw_easy(uint64_t key, const float *means, int count, float *counts)
{
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const struct candidate candidate = propose(key, i, means[i]);
        const bool large = means[i] >= LARGE_MEAN;
        counts[i] = (candidate.squeezed & large) ? candidate.k : REJECTED;
    }
}

IN_LOOP float judge(struct candidate candidate, float mean)
{
    const float k = candidate.k, some = max_float(k, 1);
    const float width = sqrtf(2 * (float)M_PI * some), cost = surprise(some, mean);
    const bool accepted =
        plain_log(candidate.height * (k > 0 ? width : 1)) <= -(k > 0 ? cost : mean);
    return accepted ? max_float(k, REJECTED) : REJECTED;
}

VECTORISED static void draw_large(uint64_t key, struct queue *queue)
{
    const int length = pad(queue);
#pragma omp simd
    for (int i = 0; i < length; i++)
        queue->count[i] = judge(propose(key, queue->place[i], queue->mean[i]), queue->mean[i]);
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

static void queue_rejected(const float *means, const float *counts, int count, struct queue *small,
                           struct queue *large)
{
    int rejected = 0, smalls = 0, larges = 0;
    for (int i = 0; i < count; i++) {
        large->place[rejected] = i;
        rejected += counts[i] < 0;
    }
    for (int i = 0; i < rejected; i++) {
        const int place = large->place[i];
        small->place[smalls] = large->place[larges] = place;
        small->mean[smalls] = large->mean[larges] = means[place];
        smalls += means[place] < LARGE_MEAN;
        larges = i + 1 - smalls;
    }
    small->length = smalls;
    large->length = larges;
}

void poisson_draw(uint64_t key, const float *means, int count, float *counts)
{
    struct queue small = { 0 }, large = { 0 };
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
