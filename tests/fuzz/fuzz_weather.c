/* Any bytes as weather: a message that names the file, or records in order with usable light. */
#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/weather.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct weather weather = { 0 };
    const struct weather_clock clock = { size % 2 ? "Europe/Zurich" : NULL, STAMP_UNSAID };
    char *text = text_decode("fuzz", data, size, &error);
    if (text && weather_parse(&weather, "fuzz", text, clock, &error))
        for (int i = 0; i < weather.count; i++) {
            const struct weather_record *record = &weather.records[i];
            assert(i == 0 || record->middle_s >= record[-1].middle_s);
            assert(record->global >= 0 || record->beam + record->diffuse >= 0);
        }
    else
        assert(strstr(error.message, "fuzz"));
    free(weather.records);
    free(text);
    return 0;
}
