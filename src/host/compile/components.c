#include "host/compile/components.h"

#include "base/vectorised.h"
#include "machine/kernels/arithmetic.h"

enum { CHUNK = 1 << 14 };

/* Over the pairs in use. A component peaks at an edge, on an axis, or where the direction is
 * steepest along an edge. */
static void find_ranges(const struct bank *bank, struct value_range ranges[3])
{
    double low[2], high[2];
    for (int i = 0; i < 2; i++) {
        low[i] = coding_decode(&bank->coding, bank->used[i].low);
        high[i] = coding_decode(&bank->coding, bank->used[i].high);
    }
    ranges[0] = ranges[1] = ranges[2] = (struct value_range){ 1, -1 };
    for (int i = 0; i < 2 * 3 * 5; i++) {
        const int along = i % 2, across = 1 - along;
        double pair[2];
        pair[across] =
            clamp((double[]){ low[across], 0, high[across] }[i / 2 % 3], low[across], high[across]);
        const double peak = hypot(1, pair[across]);
        pair[along] = clamp((double[]){ low[along], -peak, 0, peak, high[along] }[i / 6],
                            low[along], high[along]);
        const struct vector unit = direction_from_pair(pair[0], pair[1]);
        const double values[] = { unit.east, unit.north, unit.up };
        for (int axis = 0; axis < 3; axis++)
            ranges[axis] = (struct value_range){ fmin(ranges[axis].low, values[axis]),
                                                 fmax(ranges[axis].high, values[axis]) };
    }
}

/* Level ground is exact: 0 has a code of its own, or else 1 has. */
static struct domain domain_over(struct value_range range)
{
    const double step = fmax(range.high - range.low, 0.01) / (UINT16_MAX - 1);
    const double origin =
        range.high > 0.999999 ? 1 - step * UINT16_MAX : floor(range.low / step) * step;
    return domain_linear((struct code_range){ 0, UINT16_MAX }, origin, step);
}

IN_LOOP uint16_t code_of(float value, float scale, float bias)
{
    const float code = value * scale + bias, above = code > 0 ? code : 0;
    return (uint16_t)(int32_t)(above < UINT16_MAX ? above : UINT16_MAX);
}

/* As direction_from_pair(). */
VECTORISED static void split(const struct coding *coding, const uint16_t *easts,
                             const uint16_t *norths, struct plane *const planes[3], size_t first,
                             size_t count)
{
    const float low = (float)coding->low, step = (float)(coding_decode(coding, 1) - coding->low);
    float scales[3], biases[3];
    uint16_t *codes[3];
    for (int axis = 0; axis < 3; axis++) {
        const struct axis placing = planes[axis]->domain.axes[0];
        scales[axis] = (float)(1 / placing.step);
        biases[axis] = (float)(0.5 - placing.origin / placing.step);
        codes[axis] = (uint16_t *)(void *)planes[axis]->codes + first;
    }
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const float east = low + step * easts[i], north = low + step * norths[i];
        const float scale = 2 / (1 + east * east + north * north);
        codes[0][i] = code_of(east * scale, scales[0], biases[0]);
        codes[1][i] = code_of(north * scale, scales[1], biases[1]);
        codes[2][i] = code_of(scale - 1, scales[2], biases[2]);
    }
}

/* The stored pair is read into the east and north planes, and turned there. */
static bool read_components(const struct plane_store *store, const struct bank *bank,
                            struct plane *const planes[3], struct error *error)
{
    const int width = store->scene->facts.width, height = store->scene->facts.height;
    const int rows = plane_strip_rows(store->scene);
    uint16_t *pair[] = { (void *)planes[0]->codes, (void *)planes[1]->codes };
    for (int y = 0; y < height; y += rows)
        for (int i = 0; i < 2; i++)
            if (!scene_read(store->scene, bank, i, 0,
                            (struct rect){ 0, y, width, min_int(rows, height - y) },
                            pair[i] + cell_index(0, y, width), error))
                return false;
    const size_t count = area(width, height);
#pragma omp parallel for schedule(static) num_threads(store->machine->threads) if (count > CHUNK)
    for (size_t first = 0; first < count; first += CHUNK)
        split(&bank->coding, pair[0] + first, pair[1] + first, planes, first,
              min_size(count - first, CHUNK));
    return true;
}

static uint64_t key_of(const struct bank *bank, int axis)
{
    return key_with(key_with_text(bank_plane_key(bank, 0), "component"), (uint64_t)axis);
}

const struct plane *component_load(struct plane_store *store, const struct bank *bank, int axis,
                                   struct error *error)
{
    /* All three are marked as used, so that they stay or go together. */
    struct plane *planes[3];
    for (int i = 0; i < 3; i++)
        planes[i] = cache_find(&store->cache, key_of(bank, i));
    if (planes[axis])
        return planes[axis];
    struct value_range ranges[3];
    find_ranges(bank, ranges);
    bool ok = true;
    for (int i = 0; ok && i < 3; i++) {
        planes[i] = planes[i] ? planes[i] : plane_add(store, key_of(bank, i), 2, error);
        if ((ok = planes[i] != NULL)) {
            planes[i]->cached.short_lived = bank->read_once;
            planes[i]->domain = domain_over(ranges[i]);
        }
    }
    if (ok && read_components(store, bank, planes, error))
        return planes[axis];
    for (int i = 0; i < 3; i++)
        if (planes[i])
            cache_drop(&store->cache, &planes[i]->cached);
    return NULL;
}
