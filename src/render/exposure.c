#include "render/exposure.h"

#include <string.h>

bool exposure_describe(const struct request *request, struct picture *picture, struct error *error)
{
    const struct sensor_options *settings = sensor_settings(request->sensor);
    const bool showable = picture->bands == 1 || picture->bands == 3;
    /* Display pixels are the one way to write 8 bits a sample. */
    const bool bytes = request->samples == SAMPLES_UINT16 && settings->bits == 8 && showable;
    picture->type = bytes ? SAMPLES_DISPLAY : request->samples;
    picture->alpha = false;
    if (request->samples == SAMPLES_FLOAT && !settings->full_scale.count)
        return fail_usage(error, "for linear values, a sensor needs --full-scale: the program's "
                                 "value that fills its well.");
    return showable || picture->type != SAMPLES_DISPLAY ||
           fail_usage(error,
                      "the sensor measures %d bands, which make no picture. Leave out "
                      "--full-scale, or render .tif files with --bits or --float.",
                      picture->bands);
}

static void pack_counts(struct sensor_frame frame, const uint16_t *counts, uint32_t *pixels,
                        size_t pixels_per_row)
{
    const size_t step = frame.channels == 1 ? 0 : area(frame.width, frame.height);
    for (int y = 0; y < frame.height; y++, pixels += pixels_per_row)
        for (int x = 0; x < frame.width; x++, counts++)
            pixels[x] = 0xff000000U | (uint32_t)counts[0] << 16 | (uint32_t)counts[step] << 8 |
                        counts[2 * step];
}

bool exposure_make(struct renderer *renderer, const struct request *request, void *samples,
                   size_t pixels_per_row, struct error *error)
{
    struct sensor *sensor = request->sensor;
    const struct frame *drawn = &renderer->drawn;
    struct picture taken = drawn->picture, planes = drawn->picture;
    const struct sensor_frame frame = { request->frame_number, taken.width, taken.height,
                                        taken.bands };
    const size_t count = area(frame.width, frame.height) * (size_t)frame.channels;
    const bool linear = drawn->picture.type == SAMPLES_FLOAT;
    planes.type = SAMPLES_FLOAT;
    if (!exposure_describe(request, &taken, error) ||
        !frame_reserve(&renderer->counts, &planes, error) ||
        (!linear && !frame_reserve(&renderer->light, &planes, error)))
        return false;
    float *light = linear ? drawn->samples : renderer->light.samples;
    uint16_t *counts = renderer->counts.samples;
    if (!linear)
        sensor_light_of_pixels(sensor, frame, drawn->samples, (size_t)frame.width, light);
    if (!sensor_expose(sensor, frame, light, counts, error))
        return false;
    if (request->samples == SAMPLES_DISPLAY) {
        sensor_pixels_of_counts(sensor, frame, counts, samples, pixels_per_row);
    } else if (request->samples == SAMPLES_FLOAT) {
        const double per_count =
            sensor_settings(sensor)->full_scale.at[0] / sensor_top_count(sensor);
        for (size_t i = 0; i < count; i++)
            ((float *)samples)[i] = (float)(counts[i] * per_count);
    } else if (taken.type == SAMPLES_DISPLAY) {
        pack_counts(frame, counts, samples, pixels_per_row);
    } else {
        memcpy(samples, counts, count * sizeof *counts);
    }
    return true;
}
