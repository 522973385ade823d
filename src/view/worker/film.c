#include "view/worker/film.h"

#include <stdlib.h>

#include "raster/write/picture.h"

static struct sensor_frame shape_for(const struct sensor *sensor, const struct host *renderer,
                                     int index)
{
    const struct frame_shape shape = host_shape(renderer);
    const bool linear = sensor_settings(sensor)->full_scale.count;
    return (struct sensor_frame){ index, shape.width, shape.height,
                                  linear       ? shape.channels
                                  : shape.grey ? 1
                                               : 3 };
}

static bool find_light(const struct sensor *sensor, struct host *renderer,
                       struct sensor_frame shape, const uint32_t *pixels, float *light,
                       struct error *error)
{
    if (sensor_settings(sensor)->full_scale.count)
        return host_draw_values(renderer, light, error);
    sensor_light_of_pixels(sensor, shape, pixels, (size_t)shape.width, light);
    return true;
}

/* The counts, for free(). */
static uint16_t *expose(struct sensor *sensor, struct host *renderer, struct sensor_frame shape,
                        const uint32_t *pixels, struct error *error)
{
    if (shape.channels != 1 && shape.channels != 3) {
        error_set(error, true,
                  "the sensor measures %d bands, which make no picture. Leave out "
                  "--full-scale, or write them with terralut render.",
                  shape.channels);
        return NULL;
    }
    const size_t samples = area(shape.width, shape.height) * (size_t)shape.channels;
    float *light = allocate(samples, sizeof *light, error);
    uint16_t *counts = light ? allocate(samples, sizeof *counts, error) : NULL;
    const bool ok = counts && find_light(sensor, renderer, shape, pixels, light, error) &&
                    sensor_expose(sensor, shape, light, counts, error);
    free(light);
    if (ok)
        return counts;
    free(counts);
    return NULL;
}

bool film_develop(struct sensor *sensor, struct host *renderer, int index, struct view_frame *frame,
                  struct error *error)
{
    const struct sensor_frame shape = shape_for(sensor, renderer, index);
    uint16_t *counts = expose(sensor, renderer, shape, frame->pixels, error);
    if (!counts)
        return false;
    sensor_pixels_of_counts(sensor, shape, counts, frame->pixels, (size_t)shape.width);
    frame->alpha = false;
    free(counts);
    return true;
}

bool film_write(struct sensor *sensor, struct host *renderer, const struct scene_facts *facts,
                struct view_frame *frame, const char *path, struct error *error)
{
    const struct sensor_frame shape = shape_for(sensor, renderer, 0);
    const size_t count = area(shape.width, shape.height), plane = shape.channels > 1 ? count : 0;
    const int bits = sensor_settings(sensor)->bits;
    uint16_t *counts = expose(sensor, renderer, shape, frame->pixels, error);
    if (!counts)
        return false;
    if (!bits)
        sensor_pixels_of_counts(sensor, shape, counts, frame->pixels, (size_t)shape.width);
    for (size_t i = 0; bits == 8 && i < count; i++)
        frame->pixels[i] = 0xff000000U | (uint32_t)(counts[i] << 16 | counts[i + plane] << 8 |
                                                    counts[i + 2 * plane]);
    const struct picture picture = { shape.width, shape.height,
                                     bits > 8 ? SAMPLES_UINT16 : SAMPLES_DISPLAY, shape.channels,
                                     .facts = facts };
    const bool ok =
        picture_write(path, &picture, bits > 8 ? (const void *)counts : frame->pixels, error);
    free(counts);
    return ok;
}
