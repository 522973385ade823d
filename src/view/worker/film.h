/* Passes a frame through a simulated sensor, as `render` does. */
#pragma once

#include "sensor/sensor.h"
#include "view/worker/frame.h"

/* Replaces the pixels that `renderer` drew with the sensor's picture of them. */
bool film_develop(struct sensor *sensor, struct host *renderer, int index, struct view_frame *frame,
                  struct error *error);

/* Writes the sensor's first frame: raw counts if it has a depth in bits, or else its picture. */
bool film_write(struct sensor *sensor, struct host *renderer, const struct scene_facts *facts,
                struct view_frame *frame, const char *path, struct error *error);
