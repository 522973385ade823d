/* A sequence's ground truth as CSV: each frame's time, sun and camera. */
#pragma once

#include "cli/render/timetable.h"

bool truth_write(const char *path, const struct job *job, const struct timetable *timetable,
                 struct error *error);
