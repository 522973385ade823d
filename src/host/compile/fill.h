/* Fills a table from a curve: entry = encode(f(decode(code))). */
#pragma once

#include "host/compile/curve.h"

struct encoder {
    struct quantiser quantiser;
    double log_sign; /* 0, or 1 or -1 to quantise log(log_sign * value). The curve must be flat. */
};

/* What an output code stands for. */
double encoder_value(const struct encoder *encoder, uint16_t code);

/* `codes` are those that the table will meet. */
const struct table *table_of(struct table_store *tables, const struct curve *curve,
                             struct code_range codes, const struct encoder *encoder, int word_bytes,
                             struct error *error);
