#include "terrain/raycast/drape.h"

enum { UNIT = 1 << HIT_FRACTION_BITS, TAP_REACH_CELLS = 6 };

struct rect drape_rect(const struct hits *hits, int level, int plan_width, int plan_height)
{
    const struct rect seen = hits->seen;
    const int left = max_int((seen.x >> level) - TAP_REACH_CELLS, 0);
    const int top = max_int((seen.y >> level) - TAP_REACH_CELLS, 0);
    const int right = ((seen.x + seen.width) >> level) + TAP_REACH_CELLS;
    const int bottom = ((seen.y + seen.height) >> level) + TAP_REACH_CELLS;
    return (struct rect){ left, top, min_int(right, level_side(plan_width, level)) - left,
                          min_int(bottom, level_side(plan_height, level)) - top };
}

/* `x` and `y` are in fixed point, from the centre of the level's first cell. */
static float tap(const struct drape *drape, int level, int64_t x, int64_t y)
{
    const struct rect rect = drape->levels[level].rect;
    const int column = (int)(x >> HIT_FRACTION_BITS) - rect.x;
    const int row = (int)(y >> HIT_FRACTION_BITS) - rect.y;
    const int left = clamp_int(column, 0, rect.width - 1);
    const int right = clamp_int(column + 1, 0, rect.width - 1);
    const uint16_t *codes = drape->levels[level].codes;
    const uint16_t *upper = codes + cell_index(0, clamp_int(row, 0, rect.height - 1), rect.width);
    const uint16_t *lower =
        codes + cell_index(0, clamp_int(row + 1, 0, rect.height - 1), rect.width);
    const float across = (float)(x & (UNIT - 1)) / UNIT, down = (float)(y & (UNIT - 1)) / UNIT;
    const float above = (float)upper[left] + (float)(upper[right] - upper[left]) * across;
    const float below = (float)lower[left] + (float)(lower[right] - lower[left]) * across;
    return above + (below - above) * down;
}

static float mean_of_taps(const struct drape *drape, const struct hit *hit, int level)
{
    const int half_step = UNIT / HIT_STRIDE_STEPS / 2 >> (level - hit->blur / HIT_BLUR_STEPS);
    const int64_t x = (((int64_t)hit->x + UNIT / 2) >> level) - UNIT / 2;
    const int64_t y = (((int64_t)hit->y + UNIT / 2) >> level) - UNIT / 2;
    float sum = 0;
    for (int half_strides = 1 - hit->taps; half_strides < hit->taps; half_strides += 2)
        sum += tap(drape, level, x + half_strides * half_step * hit->stride_x,
                   y + half_strides * half_step * hit->stride_y);
    return sum / (float)hit->taps;
}

static uint16_t filtered(const struct drape *drape, const struct hit *hit)
{
    const int level = hit->blur / HIT_BLUR_STEPS, toward_next = hit->blur % HIT_BLUR_STEPS;
    float code = mean_of_taps(drape, hit, level);
    if (toward_next)
        code += (mean_of_taps(drape, hit, level + 1) - code) * (float)toward_next / HIT_BLUR_STEPS;
    return (uint16_t)lrintf(code);
}

/* Its upper left corner. All four are in the drape. */
static inline const uint16_t *patch_under(const struct drape *drape, const struct hit *hit)
{
    const struct rect rect = drape->levels[0].rect;
    return drape->levels[0].codes +
           cell_index((int)(hit->x / UNIT) - rect.x, (int)(hit->y / UNIT) - rect.y, rect.width);
}

void drape_blend(const struct drape *drape, const struct hit *hits, int count, uint16_t *codes)
{
    const int width = drape->levels[0].rect.width;
    const uint16_t sky_code = drape->sky_code;
    for (int i = 0; i < count; i++) {
        const struct hit *hit = &hits[i];
        if (hit->taps != 1 || hit->blur) {
            codes[i] = hit->taps ? filtered(drape, hit) : sky_code;
            continue;
        }
        /* Most pixels are smaller than a cell. */
        const uint16_t *upper = patch_under(drape, hit), *lower = upper + width;
        const int64_t across = hit->x % UNIT, down = hit->y % UNIT;
        const int64_t above = upper[0] * UNIT + (upper[1] - upper[0]) * across;
        const int64_t below = lower[0] * UNIT + (lower[1] - lower[0]) * across;
        codes[i] = (uint16_t)((above * UNIT + (below - above) * down + UNIT * UNIT / 2) >>
                              2 * HIT_FRACTION_BITS);
    }
}

static uint16_t heaviest_class(const uint16_t corners[4], const struct hit *hit)
{
    const uint32_t across = hit->x % UNIT, down = hit->y % UNIT;
    const uint32_t weights[4] = { (UNIT - across) * (UNIT - down), across * (UNIT - down),
                                  (UNIT - across) * down, across * down };
    uint32_t most = 0;
    uint16_t heaviest = corners[0];
    for (int i = 0; i < 4 && most < UNIT * UNIT / 2; i++) {
        uint32_t weight = 0;
        for (int j = 0; j < 4; j++)
            weight += corners[j] == corners[i] ? weights[j] : 0;
        heaviest = weight > most ? corners[i] : heaviest;
        most = weight > most ? weight : most;
    }
    return heaviest;
}

void drape_pick(const struct drape *drape, const struct hit *hits, int count, uint16_t *codes)
{
    const int width = drape->levels[0].rect.width;
    for (int i = 0; i < count; i++) {
        codes[i] = drape->sky_code;
        if (hits[i].taps) {
            const uint16_t *upper = patch_under(drape, &hits[i]), *lower = upper + width;
            codes[i] =
                heaviest_class((uint16_t[]){ upper[0], upper[1], lower[0], lower[1] }, &hits[i]);
        }
    }
}
