/* Any bytes as a ramp: a message, or colours from 0 to 1 for any value. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/ramp.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    char *text = text_decode("fuzz", data, size, &error);
    struct ramp *ramp = text ? ramp_parse("fuzz", text, &error) : NULL;
    assert(ramp || strstr(error.message, "fuzz"));
    for (int i = 0; ramp && i < ramp->count; i++) {
        const double level = ramp_at(ramp, ramp->stops[i].value + 0.25, i % 4, -10, 90);
        assert(level > -1e-9 && level < 1 + 1e-9);
    }
    ramp_free(ramp);
    free(text);
    return 0;
}
