/* The stage after the machine: what a real camera would make of a frame (docs/sensor.md). A frame
 * depends on the seed and its index alone, and not on threads or on the frames taken before it. */
#pragma once

#include <stdint.h>

#include "sensor/blur.h"

enum { FRAMES_A_SECOND = 30 };

struct sensor_frame {
    int index; /* from 0 */
    int width, height, channels;
};

/* Reads the options' file, if they name one. One thread at a time may use a sensor. */
struct sensor *sensor_new(const struct sensor_options *options, struct error *error);

/* One with the same scale, black level and bits, and no defects. */
struct sensor *sensor_new_ideal(const struct sensor *like, struct error *error);
void sensor_free(struct sensor *sensor);

/* The file's and the flags' together. */
const struct sensor_options *sensor_settings(const struct sensor *sensor);
int sensor_top_count(const struct sensor *sensor);

/* What a NETD of 1 K comes to, in the units of the full scale. Until then a NETD adds nothing. */
void sensor_set_light_per_kelvin(struct sensor *sensor, double light);

/* The jitter that has built up by a frame. Frame 0 has none. */
struct pointing sensor_pointing(struct sensor *sensor, int index);

/* An exposure is centred on its frame, and is the mean of an odd number of views: 1 with no
 * exposure time. A view's moment counts in frames from the centre, where the last one is. */
int sensor_views(const struct sensor *sensor);
double sensor_view_moment(const struct sensor *sensor, int view, double frame_s);
struct pointing sensor_pointing_during(struct sensor *sensor, int index, double moment);

/* A mounted sensor's caller draws each view. After this, all but the last go to sensor_gather(),
 * as long as sensor_is_gathering(). */
void sensor_open_shutter(struct sensor *sensor);
bool sensor_is_gathering(const struct sensor *sensor);
bool sensor_gather(struct sensor *sensor, struct sensor_frame frame, const float *light,
                   struct error *error);

/* From now on the caller turns its camera by sensor_pointing(), and the picture is not moved. */
void sensor_mount(struct sensor *sensor);

/* Both arrays are whole planes, one after another. NaN is dark. */
bool sensor_expose(struct sensor *sensor, struct sensor_frame frame, const float *light,
                   uint16_t *counts, struct error *error);

/* These two are for 0xAARRGGBB pixels in sRGB, and frames of 1 or 3 channels. White has the light
 * of the full scale. */
void sensor_light_of_pixels(const struct sensor *sensor, struct sensor_frame frame,
                            const uint32_t *pixels, size_t pixels_per_row, float *light);
void sensor_pixels_of_counts(const struct sensor *sensor, struct sensor_frame frame,
                             const uint16_t *counts, uint32_t *pixels, size_t pixels_per_row);
