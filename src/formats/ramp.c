#include "formats/ramp.h"

#include <glib.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/maths.h"
#include "base/suggest.h"
#include "base/text.h"

static const struct {
    const char *name, *text;
} BUILT_IN[] = {
    { "alpine", "0% #b7d2ad\n16% #c8dab0\n36% #e1e3ba\n55% #eee3c2\n72% #e9dcc8\n86% #efebe6\n"
                "100% #ffffff" },
    { "atlas", "-6000 #27548a\n-2000 #5b93c4\n-200 #a5cfe8\n0.2 #cfe8f5\n0.4 #9cc49a\n200 #b3cf9b\n"
               "500 #e3e2ac\n1000 #e6cd98\n2000 #cba884\n3000 #bfa89e\n4500 #ffffff" },
    { "desert", "0% #c9c79f\n25% #e6d5a8\n50% #e5bf92\n75% #d6a488\n100% #f6ebdd" },
    { "grey", "0% #000000\n100% #ffffff" },
    { "paper", "0% #f4f1ea\n100% #ffffff" },
    { "ember", "0% #0d0b24\n25% #4e1f6b\n50% #b0405f\n75% #f08c3c\n100% #fbf3b4" },
    { "lagoon", "0% #1b1f4e\n25% #215c86\n50% #2a9890\n75% #8ccb7e\n100% #f6f3b0" },
    { "balance", "0% #1f4e8c\n25% #7fb0d5\n50% #f7f6f2\n75% #e89a78\n100% #9c2226" },
    { "compass", "0% #5f7fd0\n25% #58b08a\n50% #e3c65a\n75% #d2688a\n100% #5f7fd0" },
};

struct ramp *ramp_load(const char *text, bool from_user, struct error *error)
{
    char names[128], *end = names;
    for (size_t i = 0; i < COUNT_OF(BUILT_IN); i++) {
        if (names_match(text, BUILT_IN[i].name))
            return ramp_parse(text, BUILT_IN[i].text, error);
        end = stpcpy(stpcpy(end, i ? ", " : ""), BUILT_IN[i].name);
    }
    if (!from_user || access(text, F_OK) != 0)
        return fail_null(error, "there is no ramp named %s. Use one of %s, or --set a file.", text,
                         names);
    g_autofree char *content = text_read(text, RAMP_BYTES_MOST, error);
    return content ? ramp_parse(text, content, error) : NULL;
}

void ramp_free(struct ramp *ramp)
{
    if (ramp)
        free(ramp->stops);
    free(ramp);
}

static double value_of_stop(const struct ramp_stop *stop, double low, double high)
{
    return stop->relative ? low + stop->value * (high - low) : stop->value;
}

/* The nearest stops under a value, and at or over it. Either may be NULL. */
struct ramp_span {
    const struct ramp_stop *under, *over;
    double under_value, over_value;
};

static void narrow(struct ramp_span *span, const struct ramp_stop *stops, int count, double value,
                   double low, double high)
{
    int first = 0;
    for (int end = count; first < end;) {
        const int middle = (first + end) / 2;
        if (value_of_stop(&stops[middle], low, high) < value)
            first = middle + 1;
        else
            end = middle;
    }
    if (first > 0 &&
        (!span->under || value_of_stop(&stops[first - 1], low, high) > span->under_value)) {
        span->under = &stops[first - 1];
        span->under_value = value_of_stop(span->under, low, high);
    }
    if (first < count &&
        (!span->over || value_of_stop(&stops[first], low, high) < span->over_value)) {
        span->over = &stops[first];
        span->over_value = value_of_stop(span->over, low, high);
    }
}

double ramp_at(const struct ramp *ramp, double value, int channel, double low, double high)
{
    struct ramp_span span = { 0 };
    if (high < low) { /* turns the relative stops round */
        if (!ramp->absolute_count)
            return ramp_at(ramp, -value, channel, -low, -high);
        return ramp_at(ramp, value, channel, high, low);
    }
    narrow(&span, ramp->stops, ramp->absolute_count, value, low, high);
    narrow(&span, ramp->stops + ramp->absolute_count, ramp->count - ramp->absolute_count, value,
           low, high);
    if (ramp->blend == RAMP_EXACT) {
        const double near = 1e-7 * fmax(1, fabs(value));
        if (span.over && span.over_value - value < near)
            return span.over->colour[channel];
        return span.under && value - span.under_value < near ? span.under->colour[channel] : 0;
    }
    if (!span.over)
        return span.under ? span.under->colour[channel] : 0;
    const double share = (value - span.under_value) / (span.over_value - span.under_value);
    if (!span.under || ramp->blend == RAMP_STEPS || !isfinite(share))
        return span.over->colour[channel];
    return mix(span.under->colour[channel], span.over->colour[channel], share);
}
