/* Counts a bank's codes piece by piece, to find its used and bulk ranges. */
#pragma once

#include "scene/scene.h"

struct tally {
    uint64_t counts[UINT16_MAX + 1];
};

/* Which of a bank's two ranges covers a plane. */
static inline int range_of_plane(const struct bank *bank, int plane)
{
    return bank->coding.kind == CODING_DIRECTION && plane == 1;
}

void tally_add(struct tally *tally, const uint16_t *codes, size_t count);

/* Sets used[range] and bulk[range]. Range 0 also fills range 1, so give them in order. */
void tally_apply(const struct tally *tally, struct bank *bank, int range);
