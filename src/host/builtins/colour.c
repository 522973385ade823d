/* Colour ramps as data parameters (docs/language.md). */
#include "formats/ramp.h"
#include "host/builtins/builtins.h"
#include "machine/coding.h"

void *ramp_data_load(const char *text, bool from_user, struct error *error)
{
    return ramp_load(text, from_user, error);
}

void ramp_data_free(void *data)
{
    ramp_free(data);
}

enum { COLOURS, VALUE, CHANNEL, LOW, HIGH };

DEFINE_MANY(many_ramp, ramp_at(call->data[COLOURS], call->arguments[VALUE][i],
                               (int)lround(clamp(call->arguments[CHANNEL][i], 0, 3)),
                               call->arguments[LOW][i], call->arguments[HIGH][i]))

/* A few stops in percent make a smooth curve. Any others may be narrow classes. */
static bool ramp_jumps(const void *data)
{
    const struct ramp *ramp = data;
    bool jumps = !ramp || ramp->blend != RAMP_SMOOTH || ramp->absolute_count > 0;
    for (int i = 1; !jumps && i < ramp->count; i++)
        jumps = ramp->stops[i].value - ramp->stops[i - 1].value < 0.05;
    return jumps;
}

const struct function COLOUR_FUNCTIONS[] = {
    { "ramp",
      { "colours", "value", "channel", "low", "high" },
      .many = many_ramp,
      .data_kinds = { "ramp" },
      .jumps = ramp_jumps },
    { 0 },
};
