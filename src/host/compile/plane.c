#include "host/compile/plane.h"

#include <stdlib.h>

#include "host/compile/components.h"
#include "host/graph/stage.h"
#include "machine/kernels/kernels.h"

enum { CODES = 1 << 16, STRIP_ROWS = 256, STRIP_CELLS_LEAST = 1 << 20 };

/* How to fill a plane: each stored plane goes through its own map, and the results are ORed. */
struct load_plan {
    const struct bank *bank;
    int first, count;
    int code_bytes;
    struct domain domain;
    uint32_t (*maps)[CODES]; /* NULL copies the codes */
};

int machine_word_bytes(const struct machine *machine)
{
    return machine->word_bits > 8 || machine->normal_bits > 4 ? 2 : 1;
}

static bool is_coarse(const struct machine *machine)
{
    return machine->kind == MACHINE_CLASSIC || machine->coarse_banks;
}

static void map_linearly(uint32_t *map, struct quantiser quantiser, int shift)
{
    for (int code = 0; code < CODES; code++)
        map[code] = (uint32_t)quantise_one(quantiser, code) << shift;
}

/* The paper's trick: the codes span only the slopes that occur. Level ground stays exact. */
static struct axis direction_axis(const struct bank *bank, int axis, const struct machine *machine)
{
    const struct coding *coding = &bank->coding;
    if (machine->normal_bits == 16)
        return (struct axis){ coding->low, (coding->high - coding->low) / coding->top };
    const struct code_range range = !machine->fit_slopes ? (struct code_range){ 0, coding->top }
                                    : machine->normal_bits < 8 ? bank->bulk[axis]
                                                               : bank->used[axis];
    const double low = coding_decode(coding, range.low), high = coding_decode(coding, range.high);
    const double step = (high - low) / ((1 << machine->normal_bits) - 2);
    return (struct axis){ step > 0 ? floor(low / step) * step : low, step };
}

static void plan_directions(struct load_plan *plan, const struct machine *machine)
{
    const int bits = machine->normal_bits;
    const struct coding *coding = &plan->bank->coding;
    const double stored_step = (coding->high - coding->low) / coding->top;
    plan->count = 2;
    plan->code_bytes = bits == 16 ? 4 : plan->code_bytes;
    plan->domain = (struct domain){ { 0, (uint16_t)((1U << min_int(2 * bits, 16)) - 1) },
                                    .direction_bits = bits };
    for (int i = 0; i < 2; i++) {
        const struct axis axis = plan->domain.axes[i] = direction_axis(plan->bank, i, machine);
        map_linearly(plan->maps[i],
                     (struct quantiser){ (axis.origin - coding->low) / stored_step,
                                         axis.step > 0 ? stored_step / axis.step : 0, 0,
                                         (1 << bits) - 1 },
                     i * bits);
    }
}

/* Stored code = origin + step * code. */
static struct domain stored_domain(const struct bank *bank, struct code_range range, double origin,
                                   double step)
{
    const struct coding *coding = &bank->coding;
    if (coding->kind == CODING_LINEAR)
        return domain_linear(range, coding_decode(coding, origin),
                             coding->top ? step * (coding->high - coding->low) / coding->top : 0);
    return (struct domain){
        range, { { origin, step } }, *coding, .whole = coding->kind == CODING_CLASS
    };
}

static void map_coding(struct load_plan *plan, const struct coding *coding)
{
    const struct bank *bank = plan->bank;
    for (int code = bank->used[0].low; code <= bank->used[0].high; code++)
        plan->maps[0][code] = coding_encode(coding, coding_decode(&bank->coding, code));
}

/* A few bits of reflectance are worth most where the eye needs them, as in a video signal. */
static void plan_coarse_albedo(struct load_plan *plan, uint16_t top)
{
    const struct bank *bank = plan->bank;
    const struct coding coding = { CODING_SRGB, top,
                                   coding_decode(&bank->coding, bank->used[0].low),
                                   coding_decode(&bank->coding, bank->used[0].high) };
    plan->domain = (struct domain){ { 0, top }, { { 0, 1 } }, coding, .whole = false };
    map_coding(plan, &coding);
}

/* Each new camera needs this map. Chords over so few codes are within 0.01 of a linear code. */
static void map_by_chords(struct load_plan *plan, const struct coding *coding)
{
    const struct bank *bank = plan->bank;
    const int last = bank->used[0].high, stride = 1 + last / 2048;
    const double span = coding->high - coding->low;
    const struct quantiser linear = { coding->low, span > 0 ? coding->top / span : 0, 0,
                                      coding->top };
    double from = coding_decode(&bank->coding, bank->used[0].low);
    for (int first = bank->used[0].low; first <= last; first += stride) {
        const double to = coding_decode(&bank->coding, first + stride), step = (to - from) / stride;
        for (int i = 0; i < min_int(stride, last + 1 - first); i++)
            plan->maps[0][first + i] = quantise_one(linear, from + step * i);
        from = to;
    }
}

/* Sixteen bits hold linear light well enough, and the multiplier can then read it with no table. */
static void plan_linear(struct load_plan *plan)
{
    const struct bank *bank = plan->bank;
    const struct coding coding = { CODING_LINEAR, UINT16_MAX, bank->coding.low,
                                   coding_decode(&bank->coding, bank->used[0].high) };
    map_by_chords(plan, &coding);
    plan->domain =
        domain_linear((struct code_range){ (uint16_t)plan->maps[0][bank->used[0].low], UINT16_MAX },
                      coding.low, (coding.high - coding.low) / UINT16_MAX);
}

static bool plan_coarse(struct load_plan *plan, const struct machine *machine, struct error *error)
{
    const struct bank *bank = plan->bank;
    const int top = (1 << machine->word_bits) - 1, low = bank->used[0].low,
              span = bank->used[0].high - low;
    if (span > top && bank->coding.kind == CODING_CLASS)
        return fail(error,
                    "the bank %s has %d classes, too many for %d-bit words. Use --machine wide.",
                    bank->name, span + 1, machine->word_bits);
    if (span > top && bank->coding.kind == CODING_LINEAR && bank_is_brightness(bank)) {
        plan_coarse_albedo(plan, (uint16_t)top);
        return true;
    }
    const double step = fmax(1, (double)span / top);
    plan->domain =
        stored_domain(bank, (struct code_range){ 0, (uint16_t)min_int(span, top) }, low, step);
    map_linearly(plan->maps[0], (struct quantiser){ low, 1 / step, 0, plan->domain.range.high }, 0);
    return true;
}

static bool plan_recoding(struct load_plan *plan, const struct machine *machine,
                          struct error *error)
{
    const enum coding_kind kind = plan->bank->coding.kind;
    if (kind != CODING_DIRECTION && kind != CODING_SRGB && !is_coarse(machine))
        return true;
    if (!(plan->maps = allocate(2, sizeof *plan->maps, error)))
        return false;
    if (kind == CODING_DIRECTION)
        plan_directions(plan, machine);
    else if (is_coarse(machine))
        return plan_coarse(plan, machine, error);
    else
        plan_linear(plan);
    return true;
}

ALWAYS_INLINE void recode(const struct load_plan *plan, int code_bytes, const uint16_t *stored,
                          size_t count, void *codes)
{
    const uint32_t *first = plan->maps[0], *second = plan->maps[1];
    const uint16_t *others = plan->count == 2 ? stored + count : NULL;
    for (size_t i = 0; i < count; i++) {
        const uint32_t code = first[stored[i]] | (others ? second[others[i]] : 0);
        if (code_bytes == 1)
            ((uint8_t *)codes)[i] = (uint8_t)code;
        else if (code_bytes == 2)
            ((uint16_t *)codes)[i] = (uint16_t)code;
        else
            ((uint32_t *)codes)[i] = code;
    }
}

static bool read_strip(struct scene *scene, const struct load_plan *plan, struct rect strip,
                       uint16_t *stored, void *codes, struct error *error)
{
    const size_t count = area(strip.width, strip.height);
    for (int i = 0; i < plan->count; i++)
        if (!scene_read(scene, plan->bank, plan->first + i, 0, strip, stored + (size_t)i * count,
                        error))
            return false;
    if (plan->code_bytes == 1)
        recode(plan, 1, stored, count, codes);
    else if (plan->code_bytes == 2)
        recode(plan, 2, stored, count, codes);
    else
        recode(plan, 4, stored, count, codes);
    return true;
}

int plane_strip_rows(const struct scene *scene)
{
    return min_int(scene->facts.height,
                   STRIP_ROWS * max_int(1, STRIP_CELLS_LEAST / STRIP_ROWS / scene->facts.width));
}

static bool read_codes(struct scene *scene, const struct load_plan *plan, uint8_t *codes,
                       struct error *error)
{
    const int width = scene->facts.width, height = scene->facts.height;
    if (!plan->maps)
        return scene_read(scene, plan->bank, plan->first, 0, (struct rect){ 0, 0, width, height },
                          (void *)codes, error);
    const int rows = plane_strip_rows(scene);
    g_autofree uint16_t *stored =
        allocate(area(width, rows), (size_t)plan->count * sizeof *stored, error);
    bool ok = stored != NULL;
    for (int y = 0; ok && y < height; y += rows)
        ok = read_strip(scene, plan, (struct rect){ 0, y, width, min_int(rows, height - y) },
                        stored, codes + cell_index(0, y, width) * (size_t)plan->code_bytes, error);
    return ok;
}

struct plane *plane_add(struct plane_store *store, uint64_t key, int code_bytes,
                        struct error *error)
{
    const size_t bytes =
        area(store->scene->facts.width, store->scene->facts.height) * (size_t)code_bytes;
    const size_t padding = KERNEL_GROUP * (size_t)code_bytes;
    struct plane *plane = cache_add(&store->cache, key, sizeof *plane + bytes + padding, error);
    if (plane) {
        plane->code_bytes = code_bytes;
        memset(plane->codes + bytes, 0, padding);
    }
    return plane;
}

static struct plane *read_plane(struct plane_store *store, uint64_t key,
                                const struct load_plan *plan, struct error *error)
{
    struct plane *plane = plane_add(store, key, plan->code_bytes, error);
    if (!plane)
        return NULL;
    plane->cached.short_lived = plan->bank->read_once;
    plane->domain = plan->domain;
    if (read_codes(store->scene, plan, plane->codes, error))
        return plane;
    cache_drop(&store->cache, &plane->cached);
    return NULL;
}

const struct plane *plane_load(struct plane_store *store, const struct bank *bank, int index,
                               struct error *error)
{
    if (bank->coding.kind == CODING_DIRECTION && index >= PLANE_EAST)
        return component_load(store, bank, index - PLANE_EAST, error);
    const uint64_t key = bank_plane_key(bank, index);
    const struct plane *plane = cache_find(&store->cache, key);
    if (plane)
        return plane;
    struct load_plan plan = { bank,
                              index,
                              1,
                              machine_word_bytes(store->machine),
                              stored_domain(bank, bank->used[0], 0, 1),
                              NULL };
    if (plan_recoding(&plan, store->machine, error))
        plane = read_plane(store, key, &plan, error);
    free(plan.maps);
    return plane;
}

const struct plane *plane_load_mask(struct plane_store *store, const struct bank *ground,
                                    struct error *error)
{
    const uint64_t key = key_with_text(0, "the mask");
    const struct plane *plane = cache_find(&store->cache, key);
    const struct load_plan plan = { ground, 0, 1, 1,
                                    .maps = plane ? NULL : allocate(2, sizeof *plan.maps, error) };
    if (!plan.maps)
        return plane;
    map_linearly(plan.maps[0], (struct quantiser){ 0, 1, 0, 1 }, 0);
    plane = read_plane(store, key, &plan, error);
    free(plan.maps);
    return plane;
}

const struct plane *plane_narrow_mask(struct plane_store *store, uint64_t key,
                                      const struct plane *mask, const struct bank *gaps, int index,
                                      struct error *error)
{
    const struct plane *kept = cache_find(&store->cache, key);
    const struct load_plan plan = { gaps, index, 1, 1,
                                    .maps = kept ? NULL : allocate(2, sizeof *plan.maps, error) };
    if (!plan.maps)
        return kept;
    plan.maps[0][0] = 1;
    struct plane *plane = read_plane(store, key, &plan, error);
    const size_t cells = area(store->scene->facts.width, store->scene->facts.height);
    for (size_t i = 0; plane && mask && i < cells; i++)
        plane->codes[i] &= mask->codes[i];
    free(plan.maps);
    return plane;
}
