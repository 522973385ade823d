/* The `render` command that draws a frame again, as a line for a POSIX shell. */
#pragma once

#include <stdio.h>

#include "sensor/options.h"
#include "view/stage.h"

void command_put_render(FILE *line, const struct stage *stage, const struct take *take,
                        const struct settings *settings, const struct sensor_options *sensor,
                        const char *output_path);
