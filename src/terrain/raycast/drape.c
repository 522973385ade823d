#include "terrain/raycast/drape.h"

#include <string.h>

#include "scene/rect.h"

enum { UNIT = 1 << HIT_FRACTION_BITS, TAP_REACH_CELLS = 6, GROUP = HITS_PADDING, LAYERS = 32 };

struct rect drape_rect(struct rect seen, int level, int plan_width, int plan_height)
{
    if (rect_is_empty(seen))
        return (struct rect){ 0 };
    const int left = max_int((seen.x >> level) - TAP_REACH_CELLS, 0);
    const int top = max_int((seen.y >> level) - TAP_REACH_CELLS, 0);
    const int right = ((seen.x + seen.width) >> level) + TAP_REACH_CELLS;
    const int bottom = ((seen.y + seen.height) >> level) + TAP_REACH_CELLS;
    return (struct rect){ left, top, min_int(right, level_side(plan_width, level)) - left,
                          min_int(bottom, level_side(plan_height, level)) - top };
}

/* A layer is one tap of each of a group of hits, on one level. */
struct layers {
    _Alignas(CACHE_LINE_BYTES) uint32_t at[LAYERS][GROUP];
    float across[LAYERS][GROUP], down[LAYERS][GROUP], weight[LAYERS][GROUP];
    float sums[DRAPE_PLANES_MOST][RUN_SAMPLES];
    int level[LAYERS], first[LAYERS];
    int count;
};

/* In fixed point, from the centre of the first of `cells` cells of a level, and among them. */
IN_LOOP uint32_t place_within(uint32_t place, int32_t offset, int level, int first, int cells)
{
    const uint32_t low = (uint32_t)first * UNIT + 8 * UNIT,
                   high = low + (uint32_t)(cells - 1) * UNIT;
    const uint32_t moved = ((place + UNIT / 2) >> level) + (uint32_t)(offset + 8 * UNIT - UNIT / 2);
    const uint32_t raised = moved > low ? moved : low;
    return (raised < high ? raised : high) - low;
}

IN_LOOP void add_layer(struct layers *layers, const struct drape *drape, struct hit_arrays hits,
                       int first, int level, int tap)
{
    const int layer = layers->count++;
    const struct rect rect = drape->rects[level];
    const uint32_t pitch = (uint32_t)drape_pitch(rect);
    const uint32_t *footprints = hits.footprint + first, *xs = hits.x + first, *ys = hits.y + first;
    layers->level[layer] = level;
    layers->first[layer] = first;
#pragma omp simd
    for (int i = 0; i < GROUP; i++) {
        const int32_t footprint = (int32_t)footprints[i], taps = footprint & 255;
        const int32_t beyond = (footprint >> 8 & 255) - level * HIT_BLUR_STEPS;
        const int32_t share = max_int(HIT_BLUR_STEPS - abs(beyond), 0) & -(tap < taps);
        const int32_t half_step =
            beyond < 0 ? UNIT / HIT_STRIDE_STEPS / 4 : UNIT / HIT_STRIDE_STEPS / 2;
        const int32_t steps = (2 * tap + 1 - taps) * half_step;
        const uint32_t x = place_within(xs[i], steps * ((int32_t)(footprints[i] << 8) >> 24), level,
                                        rect.x, rect.width);
        const uint32_t y =
            place_within(ys[i], steps * (footprint >> 24), level, rect.y, rect.height);
        layers->at[layer][i] = (y / UNIT * pitch + x / UNIT) & (uint32_t) - (share > 0);
        layers->across[layer][i] = (float)(int32_t)(x % UNIT) * (1.0F / UNIT);
        layers->down[layer][i] = (float)(int32_t)(y % UNIT) * (1.0F / UNIT);
        layers->weight[layer][i] = (float)share / (float)(max_int(taps, 1) * HIT_BLUR_STEPS);
    }
}

/* Two neighbours, the left one in the low half. The compiler's own gather is slower than this. */
IN_LOOP void fetch_pair(volatile uint32_t *pair, const uint16_t *codes)
{
    uint32_t both;
    memcpy(&both, codes, sizeof both);
    *pair = both;
}

IN_LOOP void add_up_layers(struct layers *layers, const struct drape *drape)
{
    _Alignas(CACHE_LINE_BYTES) uint32_t upper[LAYERS][GROUP], lower[LAYERS][GROUP];
    for (int plane = 0; plane < drape->planes; plane++) {
        for (int layer = 0; layer < layers->count; layer++) {
            const uint16_t *above = drape->codes[plane][layers->level[layer]];
            const uint16_t *below = above + drape_pitch(drape->rects[layers->level[layer]]);
#pragma GCC unroll 16
            for (int i = 0; i < GROUP; i++) {
                const uint32_t at = layers->at[layer][i];
                fetch_pair(&upper[layer][i], above + at);
                fetch_pair(&lower[layer][i], below + at);
            }
        }
        for (int layer = 0; layer < layers->count; layer++) {
            float *sums = layers->sums[plane] + layers->first[layer];
#pragma omp simd
            for (int i = 0; i < GROUP; i++) {
                const uint32_t a = upper[layer][i], b = lower[layer][i];
                const float across = layers->across[layer][i];
                const float above =
                    mix_float((float)(int32_t)(a & 0xffff), (float)(int32_t)(a >> 16), across);
                const float below =
                    mix_float((float)(int32_t)(b & 0xffff), (float)(int32_t)(b >> 16), across);
                sums[i] +=
                    mix_float(above, below, layers->down[layer][i]) * layers->weight[layer][i];
            }
        }
    }
    layers->count = 0;
}

IN_LOOP void add_group(struct layers *layers, const struct drape *drape, struct hit_arrays hits,
                       int first)
{
    int32_t taps = 0, finest = UINT8_MAX, coarsest = 0;
    const uint32_t *footprints = hits.footprint + first;
    for (int i = 0; i < GROUP; i++) {
        const int32_t blur = (int32_t)(footprints[i] >> 8 & 255);
        taps = max_int(taps, (int32_t)(footprints[i] & 255));
        finest = min_int(finest, blur | (footprints[i] ? 0 : UINT8_MAX));
        coarsest = max_int(coarsest, blur);
    }
    for (int level = finest / HIT_BLUR_STEPS; level * HIT_BLUR_STEPS < coarsest + HIT_BLUR_STEPS;
         level++)
        for (int tap = 0; tap < taps && drape->rects[level].width; tap++) {
            if (layers->count == LAYERS)
                add_up_layers(layers, drape);
            add_layer(layers, drape, hits, first, level, tap);
        }
}

IN_LOOP void blend(const struct drape *drape, struct hit_arrays hits, int count,
                   uint16_t *const codes[])
{
    struct layers layers;
    layers.count = 0;
    memset(layers.sums, 0, (size_t)drape->planes * sizeof layers.sums[0]);
    for (int first = 0; first < count; first += GROUP)
        add_group(&layers, drape, hits, first);
    add_up_layers(&layers, drape);
    for (int plane = 0; plane < drape->planes; plane++) {
        const int32_t sky_code = drape->sky_codes[plane];
        uint16_t *out = codes[plane];
#pragma omp simd
        for (int i = 0; i < count; i++)
            out[i] = (uint16_t)((int32_t)(layers.sums[plane][i] + 0.5F) |
                                (hits.footprint[i] ? 0 : sky_code));
    }
}

AT_EACH_WIDTH(blend, (drape, hits, count, codes), const struct drape *drape, struct hit_arrays hits,
              int count, uint16_t *const codes[])

void drape_blend(const struct drape *drape, enum isa isa, struct hit_arrays hits, int count,
                 uint16_t *const codes[])
{
    blend_for(isa, drape, hits, count, codes);
}

static uint16_t heaviest_class(const uint16_t corners[4], uint32_t across, uint32_t down)
{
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

void drape_pick(const struct drape *drape, int level_most, struct hit_arrays hits, int count,
                uint16_t *codes)
{
    for (int i = 0; i < count; i++) {
        codes[i] = drape->sky_codes[0];
        if (!hits.footprint[i])
            continue;
        const int level = min_int((int)(hits.footprint[i] >> 8 & 255) / HIT_BLUR_STEPS, level_most);
        const struct rect rect = drape->rects[level];
        const uint32_t x = place_within(hits.x[i], 0, level, rect.x, rect.width);
        const uint32_t y = place_within(hits.y[i], 0, level, rect.y, rect.height);
        const uint16_t *upper = drape->codes[0][level] +
                                cell_index((int)(x / UNIT), (int)(y / UNIT), drape_pitch(rect));
        const uint16_t *lower = upper + drape_pitch(rect);
        const bool alike = upper[0] == upper[1] && lower[0] == lower[1] && upper[0] == lower[0];
        codes[i] = alike ? upper[0]
                         : heaviest_class((uint16_t[]){ upper[0], upper[1], lower[0], lower[1] },
                                          x % UNIT, y % UNIT);
    }
}
