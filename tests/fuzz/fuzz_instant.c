/* A time, and after a line break its zone. What is read must survive being written and read. */
#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "time/instant.h"

static const double YEAR_2_S = -62104060800, YEAR_9999_S = 253370764800;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size), *zone = text;
    if (!text)
        return 0;
    strsep(&zone, "\n");
    struct error error;
    struct instant instant, again;
    if (instant_parse(text, zone, &instant, &error) && instant.unix_s > YEAR_2_S &&
        instant.unix_s < YEAR_9999_S) {
        char written[INSTANT_TEXT_BYTES];
        instant_format(&instant, written);
        const bool readable = instant_parse(written, NULL, &again, &error);
        assert(readable && fabs(again.unix_s - instant.unix_s) <= 0.5);
    }
    double span_s = 0;
    if (duration_parse(text, &span_s, &error))
        assert(span_s > 0 && isfinite(span_s));
    free(text);
    return 0;
}
