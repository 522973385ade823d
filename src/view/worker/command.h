/* The `render` command that draws a frame again, as a line for a POSIX shell. */
#pragma once

#include <stdio.h>

#include "sensor/options.h"
#include "view/worker/terrain.h"

void command_put_render(FILE *line, const struct open_terrain *stage, const struct take *take,
                        const struct view_settings *settings, const struct sensor_options *sensor,
                        const char *output_path);
