#include "scene/tally.h"

enum { TAIL_PER_THOUSAND = 5 };

void tally_add(struct tally *tally, const uint16_t *codes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        tally->counts[codes[i]]++;
}

/* The narrowest range that leaves no more than `tail` codes out at each end. */
static struct code_range range_without(const struct tally *tally, uint64_t tail)
{
    struct code_range range = { 0, UINT16_MAX };
    for (uint64_t seen = tally->counts[0]; seen <= tail && range.low < UINT16_MAX;)
        seen += tally->counts[++range.low];
    for (uint64_t seen = tally->counts[UINT16_MAX]; seen <= tail && range.high > range.low;)
        seen += tally->counts[--range.high];
    return range;
}

void tally_apply(const struct tally *tally, struct bank *bank, int range)
{
    uint64_t total = 0;
    for (size_t code = 0; code < COUNT_OF(tally->counts); code++)
        total += tally->counts[code];
    if (total == 0)
        return;
    bank->used[1] = bank->used[range] = range_without(tally, 0);
    bank->bulk[1] = bank->bulk[range] = range_without(tally, total * TAIL_PER_THOUSAND / 1000);
}

void bank_measure(struct bank *bank, const uint16_t *codes, size_t codes_per_plane)
{
    const int ranges = range_of_plane(bank, 1) + 1;
    const size_t count = codes_per_plane * (size_t)(bank->planes / ranges);
#pragma omp parallel for ordered if (ranges > 1)
    for (int range = 0; range < ranges; range++) {
        struct tally tally = { 0 };
        tally_add(&tally, codes + (size_t)range * count, count);
#pragma omp ordered
        tally_apply(&tally, bank, range);
    }
}
