#include "cli/render/frame.h"

#include <stdlib.h>

#include "prepare/plan/pieces.h"
#include "scene/rect.h"

struct gathering {
    struct held_frame *frame;
    const struct ground_options *ground;
};

/* Display pixels make one plane. Those and floats both take four bytes. */
static size_t planes_of(const struct picture *picture)
{
    return picture->type == SAMPLES_DISPLAY ? 1 : (size_t)picture->bands;
}

static bool shape_frame(struct held_frame *frame, const struct picture *picture,
                        struct error *error)
{
    if (!frame->samples || planes_of(picture) != planes_of(&frame->picture)) {
        free(frame->samples);
        frame->samples = allocate(area(picture->width, picture->height) * planes_of(picture),
                                  sizeof(float), error);
    }
    frame->picture = *picture;
    return frame->samples != NULL;
}

/* Each sample is held as drawn, as light, as a count and as written. Half the memory is left for
 * the piece that is being drawn. */
static bool check_memory(const struct ground_options *ground, const struct picture *picture,
                         struct error *error)
{
    const double sample_bytes = 3 * sizeof(float) + 3 * sizeof(uint16_t);
    return sample_bytes * picture->bands * picture->width * picture->height <=
               memory_bytes(ground) / 2 ||
           fail(error,
                "a sensor, a video or a contact sheet needs whole frames in memory, and %dx%d is "
                "too large. Pass --region, --output-size or more --memory.",
                picture->width, picture->height);
}

static bool gather(void *context, const struct picture *picture, struct rect rect,
                   const void *samples, struct error *error)
{
    const struct gathering *gathering = context;
    if (!check_memory(gathering->ground, picture, error) ||
        !shape_frame(gathering->frame, picture, error))
        return false;
    const struct rect whole = { 0, 0, picture->width, picture->height };
    for (size_t plane = 0; plane < planes_of(picture); plane++)
        rect_copy((float *)gathering->frame->samples + plane * rect_cells(whole), whole,
                  (const float *)samples + plane * rect_cells(rect), rect, sizeof(float));
    return true;
}

bool frame_draw(struct held_frame *frame, struct render_job *job, enum sample_type type,
                struct error *error)
{
    struct gathering gathering = { frame, &job->recipe.options.ground };
    const struct picture least = { .width = job->window.out_width,
                                   .height = job->window.out_height,
                                   .bands = 1 };
    return check_memory(gathering.ground, &least, error) &&
           render_job_draw(job, type, (struct piece_taker){ gather, &gathering }, error);
}

static bool count_light(const struct held_frame *drawn, struct sensor *sensor,
                        struct sensor_frame frame, uint16_t *counts, struct error *error)
{
    if (drawn->picture.type == SAMPLES_FLOAT)
        return sensor_expose(sensor, frame, drawn->samples, counts, error);
    float *light =
        allocate(area(frame.width, frame.height) * (size_t)frame.channels, sizeof *light, error);
    if (!light)
        return false;
    sensor_light_of_pixels(sensor, frame, drawn->samples, (size_t)frame.width, light);
    const bool ok = sensor_expose(sensor, frame, light, counts, error);
    free(light);
    return ok;
}

/* Display pixels are the one way to write 8 bits a sample. */
static void pack_counts(struct sensor_frame frame, const uint16_t *counts, uint32_t *pixels)
{
    const size_t count = area(frame.width, frame.height), step = frame.channels == 1 ? 0 : count;
    for (size_t i = 0; i < count; i++)
        pixels[i] = 0xff000000U | (uint32_t)counts[i] << 16 | (uint32_t)counts[i + step] << 8 |
                    counts[i + 2 * step];
}

static void develop(struct held_frame *taken, const struct sensor *sensor,
                    struct sensor_frame frame, const uint16_t *counts)
{
    const size_t samples = area(frame.width, frame.height) * (size_t)frame.channels;
    const struct sensor_options *settings = sensor_settings(sensor);
    if (taken->picture.type == SAMPLES_DISPLAY) {
        sensor_pixels_of_counts(sensor, frame, counts, taken->samples, (size_t)frame.width);
    } else if (taken->picture.type == SAMPLES_FLOAT) {
        const double value_per_count = settings->full_scale.at[0] / sensor_top_count(sensor);
        for (size_t i = 0; i < samples; i++)
            ((float *)taken->samples)[i] = (float)(counts[i] * value_per_count);
    } else if (settings->bits == 8 && (frame.channels == 1 || frame.channels == 3)) {
        pack_counts(frame, counts, taken->samples);
        taken->picture.type = SAMPLES_DISPLAY;
    } else {
        memcpy(taken->samples, counts, samples * sizeof *counts);
    }
}

bool frame_take(struct held_frame *taken, const struct held_frame *drawn, struct sensor *sensor,
                int index, enum sample_type type, struct error *error)
{
    struct picture picture = drawn->picture;
    picture.type = type;
    picture.alpha = false;
    if (type == SAMPLES_DISPLAY && picture.bands != 1 && picture.bands != 3)
        return fail_usage(error,
                          "the sensor measures %d bands, which make no picture. Write .tif files "
                          "with --bits or --float.",
                          picture.bands);
    const struct sensor_frame frame = { index, picture.width, picture.height, picture.bands };
    uint16_t *counts =
        allocate(area(frame.width, frame.height) * (size_t)frame.channels, sizeof *counts, error);
    const bool ok = counts && shape_frame(taken, &picture, error) &&
                    count_light(drawn, sensor, frame, counts, error);
    if (ok)
        develop(taken, sensor, frame, counts);
    free(counts);
    return ok;
}
