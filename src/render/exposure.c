#include "render/exposure.h"

#include <string.h>

#include "optics/spectrum/planck.h"

/* The scene's temperature at which data sheets give a NETD. */
#define NETD_AT_K 300.0

/* The slope of Planck's law in the thermal band that the program names `band`. */
static bool set_light_per_kelvin(const struct renderer *renderer, const struct request *request,
                                 int bands, struct error *error)
{
    const struct sensor_options *settings = sensor_settings(request->sensor);
    if (!settings->netd_k.count)
        return true;
    if (!settings->full_scale.count)
        return fail_usage(error, "netd needs --full-scale: the radiance that fills the well, such "
                                 "as 80 W/m2/sr from 8 to 12 um.");
    const struct parameter *parameter = NULL;
    for (int place = 0; (parameter = program_parameter(request->program, place)); place++) {
        if (strcmp(parameter->name, "band") != 0 || parameter->count != 2 || bands != 1)
            continue;
        const double first_um = host_parameter(renderer->rendering.host, place, 0);
        const double second_um = host_parameter(renderer->rendering.host, place, 1);
        const struct band band = { fmin(first_um, second_um), fmax(first_um, second_um) };
        sensor_set_light_per_kelvin(request->sensor,
                                    planck_band_radiance(band, NETD_AT_K + 0.5) -
                                        planck_band_radiance(band, NETD_AT_K - 0.5));
        return true;
    }
    return fail_usage(error, "netd needs the radiance in one thermal band. Use --program thermal, "
                             "or give read-noise instead.");
}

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
        !set_light_per_kelvin(renderer, request, frame.channels, error) ||
        !frame_reserve(&renderer->counts, &planes, error) ||
        (!linear && !frame_reserve(&renderer->light, &planes, error)))
        return false;
    float *light = linear ? drawn->samples : renderer->light.samples;
    uint16_t *counts = renderer->counts.samples;
    if (!linear)
        sensor_light_of_pixels(sensor, frame, drawn->samples, (size_t)frame.width, light);
    if (sensor_is_gathering(sensor))
        return sensor_gather(sensor, frame, light, error);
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
