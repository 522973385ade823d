#include "host/compile/curve.h"

#include <omp.h>
#include <stdlib.h>

enum { TABLE_BYTES_MOST = 1 << 30, EDGE_PROBES = 16, COEFFICIENT_MOST = 32000 };
enum { SHARED_DIRECTION_BITS = 7 };

static const double OPERATIONS_MOST = 2e9, NOISE = 1e-14;

/* Errors that a fit may have, in 65536ths of the range. One display code is 257. */
static const double LINE_ERROR = 0.25, PASS_ERROR = 3, DISPLAY_ERROR = 24, STEEP_ERROR_FACTOR = 4;

struct sampler {
    struct table_store *tables;
    const struct domain *domain;
    struct routine routine;
    block *registers;
    enum curve_use use;
    uint64_t key;
};

/* A curve before it is kept. */
struct draft {
    enum table_form form;
    struct code_range window;
    struct value_range range;
    double codes[CURVE_SAMPLES], values[CURVE_SAMPLES];
};

void *table_store_add(struct table_store *tables, uint64_t key, size_t bytes, struct error *error)
{
    if (tables->cache.bytes + bytes <= TABLE_BYTES_MOST)
        return cache_add(&tables->cache, key, bytes, error);
    return fail_null(
        error, "the program's tables need over %d MB. Use fewer passes, or formulas without jumps.",
        TABLE_BYTES_MOST >> 20);
}

static void run_block(const struct sampler *sampler, block *registers, double *values, size_t count)
{
    memcpy(values, routine_run(&sampler->routine, sampler->tables->kernels, registers, count),
           count * sizeof *values);
}

static void sample(const struct sampler *sampler, const double *codes, double *values, size_t count)
{
    for (size_t done = 0; done < count; done += ROUTINE_BLOCK) {
        const size_t part = MIN(count - done, ROUTINE_BLOCK);
        domain_decode(sampler->domain, codes + done, sampler->registers[0], part);
        run_block(sampler, sampler->registers, values + done, part);
    }
    sampler->tables->operations += (double)count * sampler->routine.step_count;
}

/* The normal's table is most of the work after a sun move, so threads share a large one. */
static int threads_for(const struct table_store *tables, const struct domain *domain)
{
    return domain->direction_bits >= SHARED_DIRECTION_BITS ? tables->threads : 1;
}

static void sample_directions(const struct sampler *sampler, double *values)
{
    const struct axis east = sampler->domain->axes[0], north = sampler->domain->axes[1];
    const int side = 1 << sampler->domain->direction_bits,
              rows = min_int(side, ROUTINE_BLOCK / side);
#pragma omp parallel num_threads(threads_for(sampler->tables, sampler->domain))
    {
        block *registers = sampler->registers +
                           (size_t)omp_get_thread_num() * (size_t)sampler->routine.register_count;
        routine_start(&sampler->routine, registers);
        for (int i = 0; i < ROUTINE_BLOCK; i++)
            registers[0][i] = east.origin + east.step * (i & (side - 1));
#pragma omp for schedule(static) nowait
        for (int first = 0; first < side; first += rows) {
            for (int row = 0; row < rows; row++) {
                double *norths = registers[1] + row * side;
                const double value = north.origin + north.step * (first + row);
#pragma omp simd
                for (int i = 0; i < side; i++)
                    norths[i] = value;
            }
            run_block(sampler, registers, values + first * side, area(side, rows));
        }
    }
    sampler->tables->operations += (double)area(side, side) * sampler->routine.step_count;
}

static void sample_window(const struct sampler *sampler, struct code_range window, double *values)
{
    for (int first = window.low; first <= window.high; first += ROUTINE_BLOCK) {
        block codes;
#pragma omp simd
        for (int i = 0; i < ROUTINE_BLOCK; i++)
            codes[i] = first + i;
        sample(sampler, codes, values + (first - window.low),
               (size_t)min_int(ROUTINE_BLOCK, window.high - first + 1));
    }
}

/* Drops the level ends of a flat curve, and makes it a line if that is what remains. */
static void simplify(struct curve *curve)
{
    double *values = curve->values;
    int first = 0, last = curve->window.high - curve->window.low;
    while (last > 0 && values[last - 1] == values[last])
        last--;
    while (first < last && values[first + 1] == values[first])
        first++;
    const int span = last - first;
    memmove(values, values + first, (size_t)(span + 1) * sizeof *values);
    curve->window = (struct code_range){ (uint16_t)(curve->window.low + first),
                                         (uint16_t)(curve->window.low + last) };
    const double allowed = 1e-9 * (curve->range.high - curve->range.low);
    for (int i = 1; i < span; i++)
        if (fabs(values[i] - mix(values[0], values[span], (double)i / span)) > allowed)
            return;
    curve->form = TABLE_LINE;
    values[1] = values[span];
}

static struct curve *flat_curve(const struct sampler *sampler, struct code_range window,
                                struct error *error)
{
    const size_t count = (size_t)(window.high - window.low) + 1;
    struct curve *curve = table_store_add(sampler->tables, sampler->key,
                                          sizeof *curve + (count + 1) * sizeof(double), error);
    if (!curve)
        return NULL;
    if (sampler->domain->direction_bits)
        sample_directions(sampler, curve->values);
    else
        sample_window(sampler, window, curve->values);
    curve->form = TABLE_FLAT;
    curve->window = window;
    curve->range = sampler->tables->kernels->range(curve->values, count);
    curve->whole = true;
    for (size_t i = 0; curve->whole && i < count; i++)
        curve->whole = curve->values[i] == floor(curve->values[i]);
    if (sampler->use != CURVE_AT_EVERY_CODE && !sampler->domain->direction_bits)
        simplify(curve);
    return curve;
}

static void sample_segments(const struct sampler *sampler, struct draft *draft,
                            enum table_form form)
{
    const double low = draft->window.low, high = draft->window.high;
    const struct table_window window = table_window_over(draft->window.low, (uint16_t)(high - low));
    const double codes_per_position = 1 / ldexp(1 + window.gain / 65536.0, window.shift);
    for (int segment = 0; segment < TABLE_SEGMENTS; segment++) {
        const double start = table_segment_start(form, segment);
        const double quarter = (table_segment_start(form, segment + 1) - start) / SEGMENT_SAMPLES;
        for (int i = 0; i < SEGMENT_SAMPLES; i++)
            draft->codes[segment * SEGMENT_SAMPLES + i] =
                low + (start + quarter * i) * codes_per_position;
    }
    draft->codes[CURVE_SAMPLES - 1] = high;
    sample(sampler, draft->codes, draft->values, CURVE_SAMPLES);
    draft->form = form;
    draft->range = sampler->tables->kernels->range(draft->values, CURVE_SAMPLES);
    /* Terms that cancel leave only rounding noise, which nothing but a flat table would fit. */
    if (draft->range.high - draft->range.low < NOISE * fabs(draft->range.high)) {
        for (int i = 0; i < CURVE_SAMPLES; i++)
            draft->values[i] = draft->range.low;
        draft->range.high = draft->range.low;
    }
}

/* One 65536th of what the table's codes will span. */
static double unit_of(const struct sampler *sampler, const struct draft *draft)
{
    const struct value_range range = draft->range;
    if (sampler->use == CURVE_FOR_PRODUCT)
        return (fmax(range.high, 0) - fmin(range.low, 0)) / 65536;
    return (sampler->use == CURVE_FOR_DISPLAY ? 1 : range.high - range.low) / 65536;
}

static bool is_line(const struct sampler *sampler, const struct draft *draft, double error)
{
    const double first = draft->values[0], allowed = error * unit_of(sampler, draft);
    const double slope =
        (draft->values[CURVE_SAMPLES - 1] - first) / (draft->window.high - draft->window.low);
    for (int i = 1; i < CURVE_SAMPLES; i++)
        if (fabs(first + slope * (draft->codes[i] - draft->codes[0]) - draft->values[i]) > allowed)
            return false;
    return true;
}

static double largest_coefficient(const double *v)
{
    const double rise = v[4] - v[0], bend = 2 * (v[0] - 2 * v[2] + v[4]);
    return MAX(fabs(rise), MAX(fabs(bend), fabs(rise - bend)));
}

/* Each parabola goes through its ends and middle, and is checked at its quarters. Where the curve
 * is steep, rounding its input already costs more than a little further error would. */
static bool segments_fit(const struct sampler *sampler, const struct draft *draft)
{
    const double unit = unit_of(sampler, draft);
    const double least = unit * (sampler->use == CURVE_FOR_DISPLAY ? DISPLAY_ERROR : PASS_ERROR);
    for (int at = 0; at < CURVE_SAMPLES - 1; at += SEGMENT_SAMPLES) {
        const double *v = draft->values + at;
        const double half_step = fabs(v[4] - v[0]) / (draft->codes[at + 4] - draft->codes[at]) / 2;
        const double allowed = clamp(half_step, least, STEEP_ERROR_FACTOR * least);
        if (largest_coefficient(v) > COEFFICIENT_MOST * unit ||
            fabs((3 * v[0] + 6 * v[2] - v[4]) / 8 - v[1]) > allowed ||
            fabs((3 * v[4] + 6 * v[2] - v[0]) / 8 - v[3]) > allowed)
            return false;
    }
    return true;
}

/* Whether every sample of even segments lies on a parabola through an eighth of them. */
static bool few_segments_fit(const struct sampler *sampler, const struct draft *draft)
{
    enum { SAMPLES = (CURVE_SAMPLES - 1) / TABLE_FEW_SEGMENTS };
    const double unit = unit_of(sampler, draft);
    for (const double *v = draft->values; v < draft->values + CURVE_SAMPLES - 1; v += SAMPLES) {
        const double rise = v[SAMPLES] - v[0], bend = 2 * (v[0] - 2 * v[SAMPLES / 2] + v[SAMPLES]);
        if (fabs(rise) + fabs(bend) > COEFFICIENT_MOST * unit)
            return false;
        for (int i = 1; i < SAMPLES; i++) {
            const double t = (double)i / SAMPLES;
            if (fabs(v[0] + t * (rise - bend + t * bend) - v[i]) > PASS_ERROR * unit)
                return false;
        }
    }
    return true;
}

static bool try_even(const struct sampler *sampler, struct draft *draft, double line_error)
{
    sample_segments(sampler, draft, TABLE_EVEN);
    if (!is_line(sampler, draft, line_error)) {
        draft->form = few_segments_fit(sampler, draft) ? TABLE_FEW : TABLE_EVEN;
        return draft->form == TABLE_FEW || segments_fit(sampler, draft);
    }
    draft->form = TABLE_LINE;
    draft->values[1] = draft->values[CURVE_SAMPLES - 1];
    return true;
}

/* The innermost code that is still level with one end. `inward` is 1 from the low end, or -1. */
static uint16_t find_edge(const struct sampler *sampler, const struct draft *draft, int inward)
{
    int at = inward > 0 ? 0 : CURVE_SAMPLES - 1;
    const double level = draft->values[at], allowed = LINE_ERROR * unit_of(sampler, draft);
    for (int steps = 2;
         steps < CURVE_SAMPLES && fabs(draft->values[at + inward] - level) <= allowed; steps++)
        at += inward;
    double outer = inward * floor(inward * draft->codes[at]),
           inner = inward * ceil(inward * draft->codes[at + inward]);
    while (fabs(inner - outer) > 1) {
        double codes[EDGE_PROBES], values[EDGE_PROBES];
        for (int i = 0; i < EDGE_PROBES; i++)
            codes[i] = round(mix(outer + inward, inner - inward, i / (EDGE_PROBES - 1.0)));
        sample(sampler, codes, values, EDGE_PROBES);
        int i = 0;
        for (; i < EDGE_PROBES && fabs(values[i] - level) <= allowed; i++)
            outer = codes[i];
        inner = i < EDGE_PROBES ? codes[i] : inner;
    }
    return (uint16_t)outer;
}

/* On failure, the draft's window is what a flat curve must cover. */
static bool fit(const struct sampler *sampler, struct draft *draft)
{
    if (draft->window.high - draft->window.low < TABLE_SEGMENTS)
        return false;
    if (try_even(sampler, draft, LINE_ERROR))
        return true;
    const struct code_range window = { find_edge(sampler, draft, 1),
                                       find_edge(sampler, draft, -1) };
    if (window.low < window.high &&
        (window.low != draft->window.low || window.high != draft->window.high)) {
        draft->window = window;
        if (window.high - window.low < TABLE_SEGMENTS)
            return false;
        /* A kink falls between two codes, so what lies between kinks is never quite a line. */
        if (try_even(sampler, draft, PASS_ERROR))
            return true;
    }
    sample_segments(sampler, draft, TABLE_OCTAVE);
    return segments_fit(sampler, draft);
}

static struct curve *fitted_curve(const struct sampler *sampler, struct error *error)
{
    struct draft draft;
    draft.window = sampler->domain->range;
    if (!fit(sampler, &draft))
        return flat_curve(sampler, draft.window, error);
    const size_t bytes = (draft.form == TABLE_LINE ? 2 : CURVE_SAMPLES) * sizeof(double);
    struct curve *curve =
        table_store_add(sampler->tables, sampler->key, sizeof *curve + bytes, error);
    if (!curve)
        return NULL;
    *curve = (struct curve){ curve->cached, draft.form, draft.window, draft.range, .whole = false };
    memcpy(curve->values, draft.values, bytes);
    return curve;
}

const struct curve *curve_of(struct table_store *tables, struct term term,
                             const struct domain *domain, enum curve_use use, struct error *error)
{
    struct sampler sampler = { tables, domain, .use = use,
                               .key = key_with(key_with(use, term_key(term)), domain_key(domain)) };
    const struct curve *curve = cache_find(&tables->cache, sampler.key);
    if (curve || !routine_build(tables->arena, term, &sampler.routine, error))
        return curve;
    const size_t blocks = area(sampler.routine.register_count, threads_for(tables, domain));
    sampler.registers = tables->operations > OPERATIONS_MOST
                            ? NULL
                            : aligned_alloc(CACHE_LINE_BYTES, blocks * sizeof(block));
    if (!sampler.registers)
        return fail_null(
            error, "the program's tables take too much work to fill. Use fewer passes or shorter "
                   "formulas.");
    routine_start(&sampler.routine, sampler.registers);
    const bool smooth = use != CURVE_AT_EVERY_CODE && !domain->direction_bits && !domain->whole &&
                        !(term.node && term.node->jumps);
    curve = smooth ? fitted_curve(&sampler, error) : flat_curve(&sampler, domain->range, error);
    free(sampler.registers);
    return curve;
}
