/* Any text as a sensor file. Whatever is accepted must also take a frame. */
#include <stdlib.h>

#include "base/ini.h"
#include "base/maths.h"
#include "base/text.h"
#include "sensor/sensor.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

static void take_frame(const struct sensor_options *options, int index)
{
    static const float light[] = { 0, 1e-30F, 1e-4F, 0.5F, 1, 3e38F, -1, NAN, INFINITY };
    uint16_t counts[COUNT_OF(light)];
    struct error error;
    struct sensor *sensor = sensor_new(options, &error);
    if (!sensor ||
        !sensor_expose(sensor, (struct sensor_frame){ index, 3, 3, 1 }, light, counts, &error))
        abort();
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        if (counts[i] > sensor_top_count(sensor))
            abort();
    sensor_free(sensor);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    struct error error;
    struct sensor_options options = { 0 };
    const struct option_group groups[] = { { "Sensor", SENSOR_FILE_KEYS, &options }, { 0 } };
    char *text = text_decode("sensor.ini", bytes, length, &error);
    if (text && ini_parse_options("sensor.ini", text, groups, &error))
        take_frame(&options, (int)(length % 16));
    free(text);
    return 0;
}
