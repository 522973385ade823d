#include "host/compile/fill.h"

struct kept_table {
    struct cached cached;
    struct table table;
    _Alignas(CACHE_LINE_BYTES) uint16_t entries[];
};

double encoder_value(const struct encoder *encoder, uint16_t code)
{
    const struct quantiser *quantiser = &encoder->quantiser;
    const double value = quantiser->origin + (code - quantiser->bias) / quantiser->scale;
    return encoder->log_sign != 0 ? encoder->log_sign * exp(value) : value;
}

static uint16_t span_of(struct code_range range)
{
    return (uint16_t)(range.high - range.low);
}

/* A gentle line over all the codes that it will meet needs no window, if its ends stay exact. */
static void drop_window(struct table *table, struct code_range codes, int start, int end)
{
    for (int nudge = 0; nudge <= min_int(2, table->line.fraction); nudge++) {
        const uint32_t fraction = (uint32_t)(table->line.fraction - nudge);
        const int first = (int)(codes.low * fraction >> 16);
        if ((int)(codes.high * fraction >> 16) - first != end - start)
            continue;
        table->window = table_window_over(0, UINT16_MAX);
        table->line.start = (uint16_t)(start - first);
        table->line.fraction = (uint16_t)fraction;
        return;
    }
}

static void fill_line(struct table *table, const struct curve *curve, struct code_range codes,
                      struct quantiser quantiser)
{
    const int span = span_of(curve->window);
    const int start = quantise_one(quantiser, curve->values[0]),
              end = quantise_one(quantiser, curve->values[1]);
    /* The steepest slope that still ends on `end`, which on average makes up for rounding down. */
    const uint32_t slope =
        span ? (uint32_t)(int64_t)floor((65536.0 * (end - start + 1) - 1) / span) : 0;
    table->line.start = (uint16_t)start;
    table->line.whole = (uint16_t)(slope >> 16);
    table->line.fraction = (uint16_t)slope;
    table->form = start == codes.low && end == codes.high && span == span_of(codes) ? TABLE_IDENTITY
                                                                                    : TABLE_LINE;
    if (span == span_of(codes) && table->line.whole == 0)
        drop_window(table, codes, start, end);
}

static int16_t coefficient(double codes)
{
    return (int16_t)((int32_t)(clamp(codes, INT16_MIN, INT16_MAX) + (SIGN_BIT + 0.5)) - SIGN_BIT);
}

static void fill_segments(struct table *table, const struct curve *curve,
                          struct quantiser quantiser)
{
    table->form = curve->form;
    const int count = curve->form == TABLE_FEW ? TABLE_FEW_SEGMENTS : TABLE_SEGMENTS;
    const int samples = (CURVE_SAMPLES - 1) / count;
    for (int segment = 0; segment < count; segment++) {
        const double *v = curve->values + segment * samples;
        const uint16_t base = quantise_one(quantiser, v[0]);
        const int16_t bend =
            coefficient(2 * (v[0] - 2 * v[samples / 2] + v[samples]) * quantiser.scale);
        table->segments[BASE][segment] = (int16_t)(base - SIGN_BIT);
        table->segments[BEND][segment] = bend;
        table->segments[SLOPE][segment] =
            (int16_t)(quantise_one(quantiser, v[samples]) - base - bend);
    }
    /* The last code falls just short of its segment's end. It must be exact: a full shadow is 0. */
    int16_t *last_slope = &table->segments[SLOPE][count - 1];
    *last_slope =
        (int16_t)(*last_slope + quantise_one(quantiser, curve->values[CURVE_SAMPLES - 1]) -
                  table_lookup(table, 2, curve->window.high));
    table_split_bytes(table);
}

/* A few codes fit in registers, as one level segment each. */
static void fill_steps(struct table *table, const uint16_t *entries, int count)
{
    table->form = TABLE_EVEN;
    for (int segment = 0; segment < count; segment++)
        table->segments[BASE][segment] = (int16_t)(entries[segment] - SIGN_BIT);
    table_split_bytes(table);
}

static void encode_all(const struct kernels *kernels, const struct curve *curve,
                       const struct encoder *encoder, uint16_t *entries)
{
    const size_t count = (size_t)span_of(curve->window) + 1;
    if (encoder->log_sign == 0) {
        kernels->quantise(encoder->quantiser, curve->values, entries, count);
        return;
    }
    for (size_t i = 0; i < count; i++)
        entries[i] =
            quantise_one(encoder->quantiser, log(fmax(encoder->log_sign * curve->values[i], 0)));
}

static void fill_level(uint16_t *entries, int first, int end, uint16_t entry)
{
#pragma omp simd
    for (int code = first; code < end; code++)
        entries[code] = entry;
}

static bool changes_nothing(const uint16_t *entries, struct code_range codes)
{
    for (int code = codes.low; code <= codes.high; code++)
        if (entries[code] != code)
            return false;
    return true;
}

static void fill_flat(const struct kernels *kernels, struct table *table, const struct curve *curve,
                      const struct encoder *encoder, uint16_t *entries, int count)
{
    const struct code_range window = curve->window;
    encode_all(kernels, curve, encoder, entries + window.low);
    fill_level(entries, 0, window.low, entries[window.low]);
    fill_level(entries, window.high + 1, count, entries[window.high]);
    table->form = TABLE_FLAT;
    table->flat16 = entries;
    for (size_t code = 0; code < sizeof table->flat8; code++)
        table->flat8[code] = (uint8_t)entries[code];
}

const struct table *table_of(struct table_store *tables, const struct curve *curve,
                             struct code_range codes, const struct encoder *encoder, int word_bytes,
                             struct error *error)
{
    const struct quantiser quantiser = encoder->quantiser;
    const double numbers[] = { quantiser.origin, quantiser.scale, quantiser.bias, quantiser.top,
                               encoder->log_sign };
    uint64_t key = curve->cached.key;
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        key = key_with_number(key, numbers[i]);
    struct kept_table *kept = cache_find(&tables->cache, key);
    if (kept)
        return &kept->table;

    const bool steps =
        curve->form == TABLE_FLAT && word_bytes == 2 && span_of(curve->window) < TABLE_SEGMENTS;
    const int count = steps                       ? TABLE_SEGMENTS
                      : curve->form != TABLE_FLAT ? 0
                      : word_bytes == 1           ? 256
                                                  : TABLE_FLAT_ENTRIES;
    if (!(kept =
              table_store_add(tables, key, sizeof *kept + (size_t)count * sizeof(uint16_t), error)))
        return NULL;
    tables->tables_made++;
    struct table *table = &kept->table;
    *table =
        (struct table){ .window = table_window_over(curve->window.low, span_of(curve->window)) };
    if (steps) {
        encode_all(tables->kernels, curve, encoder, kept->entries);
        fill_steps(table, kept->entries, span_of(curve->window) + 1);
    } else if (curve->form == TABLE_FLAT) {
        fill_flat(tables->kernels, table, curve, encoder, kept->entries, count);
        table->form = changes_nothing(kept->entries, codes) ? TABLE_IDENTITY : TABLE_FLAT;
    } else if (curve->form == TABLE_LINE) {
        fill_line(table, curve, codes, quantiser);
    } else {
        fill_segments(table, curve, quantiser);
    }
    return table;
}
