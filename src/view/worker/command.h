/* The `render` command that draws a saved frame or path again, as a line for a POSIX shell. */
#pragma once

#include <glib.h>

#include "sensor/options.h"
#include "view/worker/scene.h"

void command_put_render(GString *line, const struct view_scene *scene, const struct view *view,
                        const struct view_settings *settings, const struct sensor_options *sensor,
                        const char *output_path);
