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

const struct function COLOUR_FUNCTIONS[] = {
    { "ramp",
      { "colours", "value", "channel", "low", "high" },
      .many = many_ramp,
      .data_kinds = { "ramp" } },
    { 0 },
};
