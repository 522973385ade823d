#include "host/compile/scaling.h"

static struct encoder linear_encoder(struct word word, double origin, double scale, double bias)
{
    return (struct encoder){ { origin, scale, bias, word.top }, 0 };
}

/* Codes for each unit. A constant may have any scale, as may a span too small to divide by. */
static double scale_for(double codes, double span)
{
    return fabs(span) > 1e-200 ? codes / span : 1;
}

static struct code_range coded_range(const struct encoder *encoder, struct operand operand)
{
    const uint16_t from = quantise_one(encoder->quantiser, operand.curve->range.low);
    const uint16_t to = quantise_one(encoder->quantiser, operand.curve->range.high);
    return (struct code_range){ MIN(from, to), MAX(from, to) };
}

/* Starting from 0 costs under half a bit, and saves a table when a multiplier reads the result. */
static struct value_range working_range(struct word word, struct operand operand)
{
    const struct value_range range = operand.curve->range;
    const bool from_zero =
        word.has_multiplier && !operand.curve->whole && range.low > 0 && range.low < range.high / 4;
    return (struct value_range){ from_zero ? 0 : range.low, range.high };
}

struct scaling scale_single(struct word word, struct operand a)
{
    const struct value_range range = working_range(word, a);
    const bool whole = a.curve->whole && range.high - range.low <= word.top;
    /* Two values lose nothing at any scale, and a multiplier wants them far apart. */
    const bool exact = whole && range.high - range.low > 1;
    const double scale = exact ? 1 : scale_for(word.top, range.high - range.low);
    struct scaling scaling = { .a = linear_encoder(word, range.low, scale, 0) };
    scaling.result = domain_linear(coded_range(&scaling.a, a), range.low, 1 / scale);
    scaling.result.whole = exact;
    return scaling;
}

static bool is_whole_line(struct operand operand)
{
    const struct curve *curve = operand.curve;
    return curve->form == TABLE_LINE && curve->window.low == operand.codes.low &&
           curve->window.high == operand.codes.high;
}

/* A line plus a constant changes what the codes stand for, and not the codes. */
static struct scaling scale_shift(struct word word, struct operand a, double constant)
{
    const double *ends = a.curve->values;
    const double scale = scale_for(a.codes.high - a.codes.low, ends[1] - ends[0]);
    return (struct scaling){
        linear_encoder(word, ends[0], scale, a.codes.low), linear_encoder(word, constant, scale, 0),
        ALU_ADD, domain_linear(a.codes, ends[0] + constant - a.codes.low / scale, 1 / scale)
    };
}

struct scaling scale_sum(struct word word, bool subtract, struct operand a, struct operand b)
{
    if (!subtract && b.curve->range.low == b.curve->range.high && is_whole_line(a) &&
        !a.curve->whole && a.curve->values[1] > a.curve->values[0])
        return scale_shift(word, a, b.curve->range.low);
    const struct value_range first = working_range(word, a), second = working_range(word, b);
    const double span = first.high - first.low + (second.high - second.low);
    const bool whole = a.curve->whole && b.curve->whole && span <= word.top;
    const double scale = whole ? 1 : scale_for(word.top - 1, span);
    const double lift =
        subtract ? round((second.high - second.low) * scale) : 0; /* keeps a - b above 0 */
    struct scaling scaling = { linear_encoder(word, first.low, scale, lift),
                               linear_encoder(word, second.low, scale, 0),
                               .operation = subtract ? ALU_SUBTRACT : ALU_ADD };
    const struct code_range from_a = coded_range(&scaling.a, a),
                            from_b = coded_range(&scaling.b, b);
    const struct code_range codes = {
        alu_result(scaling.operation, (uint16_t)word.top, from_a.low,
                   subtract ? from_b.high : from_b.low),
        alu_result(scaling.operation, (uint16_t)word.top, from_a.high,
                   subtract ? from_b.low : from_b.high),
    };
    scaling.result = domain_linear(
        codes, subtract ? first.low - second.low - lift / scale : first.low + second.low,
        1 / scale);
    scaling.result.whole = whole;
    return scaling;
}

struct scaling scale_logic(struct word word, enum alu_operation operation, struct operand a,
                           struct operand b)
{
    int top = 0;
    while (top < a.curve->range.high || top < b.curve->range.high)
        top = 2 * top + 1;
    const struct encoder as_is = linear_encoder(word, 0, 1, 0);
    struct scaling scaling = { as_is, as_is, operation,
                               domain_linear((struct code_range){ 0, (uint16_t)top }, 0, 1) };
    scaling.result.whole = true;
    return scaling;
}

/* The value farthest from zero, with its sign. */
static double extreme(struct value_range range)
{
    return range.high >= -range.low ? range.high : range.low;
}

/* A bank that is already in proportion to the value, and fills most of the word, needs no table. */
static double factor_scale(struct word word, struct operand operand)
{
    const struct curve *curve = operand.curve;
    const struct code_range codes = operand.codes;
    const bool proportional = is_whole_line(operand) &&
                              fabs(curve->values[1] * codes.low - curve->values[0] * codes.high) <
                                  fabs(curve->values[1]) / 8;
    return scale_for(proportional && codes.high > word.top / 2 ? codes.high : word.top,
                     extreme(curve->range));
}

struct scaling scale_multiplier(struct word word, struct operand a, struct operand b)
{
    const bool is_signed = crosses_zero(a.curve->range) || crosses_zero(b.curve->range);
    const double zero = is_signed ? SIGN_BIT : 0;
    const double scale_a =
        is_signed ? scale_for(INT16_MAX, extreme(a.curve->range)) : factor_scale(word, a);
    const double scale_b =
        is_signed ? scale_for(INT16_MAX, extreme(b.curve->range)) : factor_scale(word, b);
    struct scaling scaling = { linear_encoder(word, 0, scale_a, zero),
                               linear_encoder(word, 0, scale_b, zero),
                               .operation = is_signed ? ALU_MULTIPLY_SIGNED : ALU_MULTIPLY };
    const struct code_range from_a = coded_range(&scaling.a, a),
                            from_b = coded_range(&scaling.b, b);
    struct code_range codes = { UINT16_MAX, 0 };
    for (int corner = 0; corner < 4; corner++) {
        const uint16_t code =
            alu_result(scaling.operation, UINT16_MAX, corner & 1 ? from_a.high : from_a.low,
                       corner & 2 ? from_b.high : from_b.low);
        codes = (struct code_range){ MIN(codes.low, code), MAX(codes.high, code) };
    }
    const double step = (is_signed ? 32768 : 65536) / scale_a / scale_b;
    scaling.result = domain_linear(codes, -zero * step, step);
    return scaling;
}

/* The natural logarithm of the largest magnitude over the smallest. */
static double log_span(struct value_range range)
{
    return range.low == range.high ? 0 : fabs(log(fabs(range.high)) - log(fabs(range.low)));
}

/* Codes count down from the largest product, so that a sum which saturates is one too small to see.
 */
struct scaling scale_logarithms(struct word word, struct operand a, struct operand b)
{
    const double most_a = extreme(a.curve->range), most_b = extreme(b.curve->range);
    const double needed = log_span(a.curve->range) + log_span(b.curve->range),
                 useful = log(2.0 * (word.top + 1));
    const bool saturates = needed > useful;
    const double scale = -scale_for(saturates ? word.top : word.top - 1, fmin(needed, useful));
    const double sign = copysign(1, most_a) * copysign(1, most_b), log_a = log(fabs(most_a)),
                 log_b = log(fabs(most_b));
    return (struct scaling){
        { { log_a, scale, 0, word.top }, copysign(1, most_a) },
        { { log_b, scale, 0, word.top }, copysign(1, most_b) },
        ALU_ADD,
        { { 0, (uint16_t)(needed > 0 ? min_int(saturates ? 2 * word.top : word.top, word.lane_top)
                                     : 0) },
          { { log_a + log_b, 1 / scale } },
          { CODING_LOG, 1, sign, sign * M_E },
          .zero_from = saturates ? word.top : 0 },
    };
}

struct scaling scale_display(struct word word)
{
    const double per_code = word.lane_top == UINT8_MAX ? 1 : 256, half = floor(per_code / 2);
    return (struct scaling){
        .a = { { 0, UINT8_MAX * per_code, half, word.lane_top }, 0 },
        .result = domain_linear((struct code_range){ 0, (uint16_t)word.lane_top },
                                -half / UINT8_MAX / per_code, 1 / (UINT8_MAX * per_code)),
    };
}
