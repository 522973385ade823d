/* The stage after the machine: what a real camera would make of a frame (docs/sensor.md). A frame
 * depends on the seed and its index alone, and not on threads or on the frames taken before it. */
#pragma once

#include <stdint.h>

#include "sensor/blur.h"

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

/* The jitter that has built up by a frame. Frame 0 has none. */
struct pointing sensor_pointing(struct sensor *sensor, int index);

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
