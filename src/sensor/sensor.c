#include "sensor/sensor.h"

#include <stdlib.h>
#include <string.h>

#include "machine/coding.h"
#include "sensor/detector.h"
#include "sensor/poisson.h"
#include "sensor/random.h"

enum { RUN_PIXELS = POISSON_RUN_MOST, DEFAULT_VIEWS = 9 };
_Static_assert((int)RUN_PIXELS <= (int)BLUR_RUN_MOST, "a run must fit the blur too");

/* Kept between frames, since fresh memory costs more than the noise does. */
struct buffer {
    void *at;
    size_t bytes;
};

struct sensor {
    struct sensor_options options;
    int jitter_steps;         /* taken so far */
    struct pointing pointing; /* where they led */
    bool mounted, shutter_open;
    int views_gathered;
    double light_per_kelvin;
    float light_of_code[256];
    uint8_t code_of_count[1 << 16];
    struct buffer turned, patterns, gathered;
    struct sensor_frame pattern_shape; /* the shape that the patterns were drawn for */
};

static bool reserve(struct buffer *buffer, size_t bytes, struct error *error)
{
    if (bytes <= buffer->bytes)
        return true;
    free(buffer->at);
    buffer->at = allocate(bytes, 1, error);
    buffer->bytes = buffer->at ? bytes : 0;
    return buffer->at != NULL;
}

struct sensor *sensor_new(const struct sensor_options *options, struct error *error)
{
    struct sensor_options all;
    struct sensor *sensor =
        sensor_options_resolve(options, &all, error) ? allocate(1, sizeof *sensor, error) : NULL;
    if (!sensor)
        return NULL;
    sensor->options = all;
    for (int code = 0; code < 256; code++)
        sensor->light_of_code[code] =
            (float)(linear_from_srgb(code / 255.0) * number_or(&all.full_scale, 1));
    const int top = detector_top(&all);
    for (int count = 0; count <= top; count++)
        sensor->code_of_count[count] = (uint8_t)lround(255 * srgb_from_linear((double)count / top));
    return sensor;
}

struct sensor *sensor_new_ideal(const struct sensor *like, struct error *error)
{
    const struct sensor_options *real = &like->options;
    const struct sensor_options ideal = { .full_scale = real->full_scale,
                                          .full_well_e = real->full_well_e,
                                          .black_level_e = real->black_level_e,
                                          .bits = real->bits };
    return sensor_new(&ideal, error);
}

void sensor_free(struct sensor *sensor)
{
    if (!sensor)
        return;
    free(sensor->turned.at);
    free(sensor->patterns.at);
    free(sensor->gathered.at);
    free(sensor);
}

const struct sensor_options *sensor_settings(const struct sensor *sensor)
{
    return &sensor->options;
}

int sensor_top_count(const struct sensor *sensor)
{
    return detector_top(&sensor->options);
}

void sensor_set_light_per_kelvin(struct sensor *sensor, double light)
{
    sensor->light_per_kelvin = light;
}

/* Goes a share of the walk's step from a frame to the next. */
static struct pointing stepped(const struct sensor_options *options, struct pointing from,
                               int index, double share)
{
    const uint64_t step = random_key(random_key(detector_key(options), 0), (uint64_t)index);
    const struct gaussians shift = random_gaussians(step, 0), turn = random_gaussians(step, 1);
    from.x_px += share * number_or(&options->jitter_px, 0) * shift.first;
    from.y_px += share * number_or(&options->jitter_px, 0) * shift.second;
    from.roll_deg += share * number_or(&options->jitter_roll_deg, 0) * turn.first;
    return from;
}

struct pointing sensor_pointing(struct sensor *sensor, int index)
{
    if (index < sensor->jitter_steps) {
        sensor->jitter_steps = 0;
        sensor->pointing = (struct pointing){ 0 };
    }
    for (; sensor->jitter_steps < index; sensor->jitter_steps++)
        sensor->pointing = stepped(&sensor->options, sensor->pointing, sensor->jitter_steps, 1);
    return sensor->pointing;
}

struct pointing sensor_pointing_during(struct sensor *sensor, int index, double moment)
{
    return stepped(&sensor->options, sensor_pointing(sensor, index), index, moment);
}

int sensor_views(const struct sensor *sensor)
{
    const int asked = sensor->options.motion_samples;
    return number_or(&sensor->options.exposure_s, 0) > 0 ? (asked ? asked | 1 : DEFAULT_VIEWS) : 1;
}

double sensor_view_moment(const struct sensor *sensor, int view, double frame_s)
{
    const int views = sensor_views(sensor), half = views / 2;
    const int place = (view + 1 + half) % views - half;
    return clamp(number_or(&sensor->options.exposure_s, 0) / frame_s, 0, 1) * place / views;
}

void sensor_open_shutter(struct sensor *sensor)
{
    sensor->shutter_open = true;
    sensor->views_gathered = 0;
}

bool sensor_is_gathering(const struct sensor *sensor)
{
    return sensor->shutter_open && sensor->views_gathered + 1 < sensor_views(sensor);
}

void sensor_mount(struct sensor *sensor)
{
    sensor->mounted = true;
}

static struct detector_run run_at(struct sensor_frame frame, int channel, int column, int row)
{
    return (struct detector_run){ frame.index, channel, row, column,
                                  min_int(RUN_PIXELS, frame.width - column) };
}

static int16_t *patterns_of(const struct sensor *sensor, struct detector_run run)
{
    const struct sensor_frame shape = sensor->pattern_shape;
    const size_t first = cell_index(run.column, run.channel * shape.height + run.row, shape.width);
    return sensor->patterns.at ? (int16_t *)sensor->patterns.at + DETECTOR_PATTERNS * first : NULL;
}

static bool keep_patterns(struct sensor *sensor, struct sensor_frame frame, struct error *error)
{
    const struct sensor_frame kept = sensor->pattern_shape;
    if (!detector_has_patterns(&sensor->options) ||
        (kept.width == frame.width && kept.height == frame.height &&
         kept.channels == frame.channels))
        return true;
    const size_t samples = area(frame.width, frame.height * frame.channels);
    sensor->pattern_shape = (struct sensor_frame){ 0 };
    if (!reserve(&sensor->patterns, DETECTOR_PATTERNS * samples * sizeof(int16_t), error))
        return false;
    sensor->pattern_shape = frame;
#pragma omp parallel for
    for (int line = 0; line < frame.height * frame.channels; line++)
        for (int column = 0; column < frame.width; column += RUN_PIXELS) {
            const struct detector_run run =
                run_at(frame, line / frame.height, column, line % frame.height);
            detector_draw_patterns(&sensor->options, run, patterns_of(sensor, run));
        }
    return true;
}

static void expose_plane(const struct sensor *sensor, const struct blur *blur,
                         struct sensor_frame frame, int channel, const float *plane,
                         uint16_t *counts)
{
    const struct sensor_options detector = detector_noisier(
        sensor->options, number_or(&sensor->options.netd_k, 0) * sensor->light_per_kelvin);
#pragma omp parallel for schedule(dynamic, 32)
    for (int row = 0; row < blur->height; row++)
        for (int column = 0; column < blur->width; column += RUN_PIXELS) {
            const struct detector_run run = run_at(frame, channel, column, row);
            float light[RUN_PIXELS];
            blur_run(blur, plane, column, row, run.count, light);
            detector_read(&detector, run, patterns_of(sensor, run), light,
                          counts + cell_index(column, row, blur->width));
        }
}

static void add_plane(const struct blur *blur, const float *plane, float share, float *sums)
{
#pragma omp parallel for
    for (int row = 0; row < blur->height; row++)
        for (int column = 0; column < blur->width; column += RUN_PIXELS) {
            const int count = min_int(RUN_PIXELS, blur->width - column);
            float light[RUN_PIXELS], *sum = sums + cell_index(column, row, blur->width);
            blur_run(blur, plane, column, row, count, light);
            for (int i = 0; i < count; i++)
                sum[i] += share * light[i];
        }
}

static bool add_view(struct sensor *sensor, struct sensor_frame frame, const float *light,
                     struct pointing pointing, struct error *error)
{
    const size_t pixels = area(frame.width, frame.height);
    const size_t bytes = pixels * (size_t)frame.channels * sizeof *light;
    const bool rolled = pointing.roll_deg != 0;
    if (!reserve(&sensor->gathered, bytes, error) ||
        (rolled && !reserve(&sensor->turned, pixels * sizeof *light, error)))
        return false;
    float *sums = sensor->gathered.at;
    if (!sensor->views_gathered++)
        memset(sums, 0, bytes);
    struct blur blur;
    /* The lens blurs with the shift: alone, that would ring below 0, and be clipped. */
    blur_init(&blur, frame.width, frame.height, number_or(&sensor->options.blur_px, 0), pointing);
    for (int channel = 0; channel < frame.channels; channel++, light += pixels, sums += pixels) {
        if (rolled)
            roll_plane(&blur, light, pointing.roll_deg, sensor->turned.at);
        add_plane(&blur, rolled ? sensor->turned.at : light, 1 / (float)sensor_views(sensor), sums);
    }
    return true;
}

bool sensor_gather(struct sensor *sensor, struct sensor_frame frame, const float *light,
                   struct error *error)
{
    return add_view(sensor, frame, light, (struct pointing){ 0 }, error);
}

/* Leaves the mean light in `gathered`, and a count in `views_gathered`, if anything moved. */
static bool finish_views(struct sensor *sensor, struct sensor_frame frame, const float *light,
                         struct error *error)
{
    const struct sensor_options *options = &sensor->options;
    const bool shaken =
        number_or(&options->jitter_px, 0) + number_or(&options->jitter_roll_deg, 0) > 0;
    const bool was_open = sensor->shutter_open;
    sensor->shutter_open = false;
    if (was_open)
        return sensor_gather(sensor, frame, light, error);
    sensor->views_gathered = 0;
    const int views = sensor_views(sensor);
    for (int view = 0; shaken && !sensor->mounted && views > 1 && view < views; view++) {
        const double moment = sensor_view_moment(sensor, view, 1.0 / FRAMES_A_SECOND);
        if (!add_view(sensor, frame, light, sensor_pointing_during(sensor, frame.index, moment),
                      error))
            return false;
    }
    return true;
}

bool sensor_expose(struct sensor *sensor, struct sensor_frame frame, const float *light,
                   uint16_t *counts, struct error *error)
{
    if (!finish_views(sensor, frame, light, error))
        return false;
    if (sensor->views_gathered)
        light = sensor->gathered.at;
    const size_t pixels = area(frame.width, frame.height);
    const struct pointing pointing = sensor->mounted || sensor->views_gathered
                                         ? (struct pointing){ 0 }
                                         : sensor_pointing(sensor, frame.index);
    const bool rolled = pointing.roll_deg != 0;
    if (!keep_patterns(sensor, frame, error) ||
        (rolled && !reserve(&sensor->turned, pixels * sizeof *light, error)))
        return false;
    struct blur blur;
    blur_init(&blur, frame.width, frame.height,
              sensor->views_gathered ? 0 : number_or(&sensor->options.blur_px, 0), pointing);
    for (int channel = 0; channel < frame.channels; channel++, light += pixels, counts += pixels) {
        if (rolled)
            roll_plane(&blur, light, pointing.roll_deg, sensor->turned.at);
        expose_plane(sensor, &blur, frame, channel, rolled ? sensor->turned.at : light, counts);
    }
    return true;
}

/* From one channel's plane to the next. A grey frame's one plane serves all three. */
static size_t plane_step(struct sensor_frame frame)
{
    return frame.channels == 1 ? 0 : area(frame.width, frame.height);
}

void sensor_light_of_pixels(const struct sensor *sensor, struct sensor_frame frame,
                            const uint32_t *pixels, size_t pixels_per_row, float *light)
{
    const float *table = sensor->light_of_code;
    const size_t step = plane_step(frame);
#pragma omp parallel for
    for (int row = 0; row < frame.height; row++) {
        const uint32_t *line = pixels + (size_t)row * pixels_per_row;
        float *red = light + cell_index(0, row, frame.width), *green = red + step,
              *blue = green + step;
        for (int i = 0; i < frame.width; i++) {
            red[i] = table[line[i] >> 16 & 255];
            green[i] = table[line[i] >> 8 & 255];
            blue[i] = table[line[i] & 255];
        }
    }
}

void sensor_pixels_of_counts(const struct sensor *sensor, struct sensor_frame frame,
                             const uint16_t *counts, uint32_t *pixels, size_t pixels_per_row)
{
    const uint8_t *table = sensor->code_of_count;
    const size_t step = plane_step(frame);
#pragma omp parallel for
    for (int row = 0; row < frame.height; row++) {
        uint32_t *line = pixels + (size_t)row * pixels_per_row;
        const uint16_t *red = counts + cell_index(0, row, frame.width), *green = red + step,
                       *blue = green + step;
        for (int i = 0, width = frame.width; i < width; i++)
            line[i] = 0xff000000U | (uint32_t)table[red[i]] << 16 | (uint32_t)table[green[i]] << 8 |
                      table[blue[i]];
    }
}
