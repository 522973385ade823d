/* Times the sensor, from display pixels to display pixels. */
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "analysis/bench/timing.h"
#include "base/ini.h"
#include "base/maths.h"
#include "base/report.h"
#include "sensor/sensor.h"

enum { WIDTH = 1920, HEIGHT = 1080, FRAMES = 15 };

#define ALL_NOISE                                                                                  \
    "shot-noise = yes\nread-noise = 5\npopcorn = 0.001\nfixed-gain = 0.01\nfixed-offset = "        \
    "3\nbars = 0.05\ndead-pixels = 0.001\n"

static const char *const CASES[][2] = {
    { "no defects", "" },
    { "shot noise, 10 electrons", "shot-noise = yes\nfull-well = 10" },
    { "shot noise, 10 million", "shot-noise = yes\nfull-well = 1e7" },
    { "all noise", ALL_NOISE },
    { "all noise, blur and jitter", ALL_NOISE "blur = 0.8\njitter = 0.5" },
    { "the same with roll", ALL_NOISE "blur = 0.8\njitter = 0.5\njitter-roll = 0.1" },
};

/* NaN on failure. */
static double frame_ms(const char *settings, int threads, struct error *error)
{
    static uint32_t pixels[WIDTH * HEIGHT];
    static float light[3 * WIDTH * HEIGHT];
    static uint16_t counts[3 * WIDTH * HEIGHT];
    struct sensor_options options = { 0 };
    const struct option_group groups[] = { { "Sensor", SENSOR_FILE_KEYS, &options }, { 0 } };
    struct sensor *sensor =
        ini_parse_options("case", settings, groups, error) ? sensor_new(&options, error) : NULL;
    double spans_ms[FRAMES];
    bool ok = sensor != NULL;
    omp_set_num_threads(threads);
    for (int frame = 0; ok && frame < FRAMES; frame++) {
        for (size_t i = 0; i < COUNT_OF(pixels); i++)
            pixels[i] = (uint32_t)scramble(i);
        const double start_s = clock_now_s();
        const struct sensor_frame shape = { frame, WIDTH, HEIGHT, 3 };
        sensor_light_of_pixels(sensor, shape, pixels, WIDTH, light);
        ok = sensor_expose(sensor, shape, light, counts, error);
        sensor_pixels_of_counts(sensor, shape, counts, pixels, WIDTH);
        spans_ms[frame] = 1000 * (clock_now_s() - start_s);
    }
    sensor_free(sensor);
    return ok ? timing_median(spans_ms, FRAMES) : NAN;
}

int main(void)
{
    const int threads = omp_get_max_threads();
    struct error error = { 0 };
    printf("%-28s %12s %5d threads %10s\n", "case", "1 thread, ms", threads, "frames/s");
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const double one_ms = frame_ms(CASES[i][1], 1, &error),
                     all_ms = frame_ms(CASES[i][1], threads, &error);
        if (isnan(one_ms + all_ms)) {
            fprintf(stderr, "%s\n", error.message);
            return EXIT_FAILURE;
        }
        printf("%-28s %12.1f %13.1f %10.0f\n", CASES[i][0], one_ms, all_ms, 1000 / all_ms);
    }
    return EXIT_SUCCESS;
}
