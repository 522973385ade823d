/* A sequence's ground truth as CSV: each frame's time, sun and pointing. */
#pragma once

#include "cli/render/job.h"
#include "sensor/sensor.h"

/* `sensor` may be NULL. */
bool truth_write(const char *path, const struct render_job *job, const struct timetable *timetable,
                 struct sensor *sensor, struct error *error);
