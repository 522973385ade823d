#include "scene/block.h"

#include <string.h>

void rect_copy(void *to, struct rect to_rect, const void *from, struct rect from_rect,
               size_t item_bytes)
{
    const struct rect both = rect_overlap(to_rect, from_rect);
    for (int y = both.y; y < both.y + both.height && both.width > 0; y++) {
        const size_t target = cell_index(both.x - to_rect.x, y - to_rect.y, to_rect.width);
        const size_t source = cell_index(both.x - from_rect.x, y - from_rect.y, from_rect.width);
        memcpy((char *)to + target * item_bytes, (const char *)from + source * item_bytes,
               (size_t)both.width * item_bytes);
    }
}

void block_copy(uint16_t *to, struct rect to_rect, const uint16_t *from, struct rect from_rect)
{
    rect_copy(to, to_rect, from, from_rect, sizeof *to);
}

/* Ties go to the higher class, which makes half ground into ground. */
static uint16_t commonest(const uint16_t *codes, int count)
{
    int best = 0;
    for (int i = 0; i < count; i++) {
        int votes = 0;
        for (int j = 0; j < count; j++)
            votes += codes[j] == codes[i];
        best = max_int(best, votes << 16 | codes[i]);
    }
    return (uint16_t)best;
}

/* Squared sRGB codes are close to light, so fine texture keeps its brightness. */
static inline uint16_t mean_of_light(const uint16_t *codes, int count)
{
    float squares = 0;
    for (int i = 0; i < count; i++)
        squares += (float)codes[i] * (float)codes[i];
    return (uint16_t)(int32_t)(sqrtf(squares / (float)count) + 0.5F);
}

static inline uint16_t mean_of_codes(const uint16_t *codes, int count)
{
    int sum = 0;
    for (int i = 0; i < count; i++)
        sum += codes[i];
    return (uint16_t)((sum + count / 2) / count);
}

static uint16_t merge(enum coding_kind kind, const uint16_t *fine, const uint16_t *ground,
                      const size_t cells[4])
{
    int on_ground = 0, count = 0;
    for (int i = 0; i < 4; i++)
        on_ground += !ground || ground[cells[i]];
    uint16_t codes[4];
    for (int i = 0; i < 4; i++)
        if ((!ground || ground[cells[i]]) == (on_ground >= 2))
            codes[count++] = fine[cells[i]];
    if (kind == CODING_CLASS || count == 0)
        return commonest(codes, count);
    return kind == CODING_SRGB ? mean_of_light(codes, count) : mean_of_codes(codes, count);
}

static void average_rows(enum coding_kind kind, const uint16_t *upper, const uint16_t *lower,
                         size_t pairs, uint16_t *coarse)
{
    if (kind == CODING_SRGB) {
        for (size_t x = 0; x < pairs; x++)
            coarse[x] = mean_of_light(
                (uint16_t[]){ upper[2 * x], upper[2 * x + 1], lower[2 * x], lower[2 * x + 1] }, 4);
        return;
    }
#pragma omp simd
    for (size_t x = 0; x < pairs; x++)
        coarse[x] =
            (uint16_t)((upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) / 4);
}

static inline bool all_equal(const uint16_t *codes, const size_t cells[4])
{
    return codes[cells[0]] == codes[cells[1]] && codes[cells[0]] == codes[cells[2]] &&
           codes[cells[0]] == codes[cells[3]];
}

void block_halve(enum coding_kind kind, const uint16_t *fine, const uint16_t *ground, int width,
                 int height, uint16_t *coarse)
{
    const int coarse_width = (width + 1) / 2, pairs = width / 2;
#pragma omp parallel for if (area(width, height) > 1 << 18)
    for (int y = 0; y < (height + 1) / 2; y++) {
        const size_t upper = cell_index(0, 2 * y, width);
        const size_t lower = cell_index(0, min_int(2 * y + 1, height - 1), width);
        uint16_t *row = coarse + cell_index(0, y, coarse_width);
        const int averaged = kind == CODING_CLASS ? 0 : pairs;
        average_rows(kind, fine + upper, fine + lower, (size_t)averaged, row);
        for (int x = ground ? 0 : averaged; x < coarse_width; x++) {
            const size_t left = 2 * (size_t)x, right = left + (x < pairs);
            const size_t cells[4] = { upper + left, upper + right, lower + left, lower + right };
            if (x >= averaged || (ground && !all_equal(ground, cells)))
                row[x] = all_equal(fine, cells) ? fine[cells[0]] : merge(kind, fine, ground, cells);
        }
    }
}
