/* Options for a perspective view. */
#pragma once

#include "base/option.h"
#include "base/report.h"
#include "scene/scene.h"

enum view_choice { VIEW_NOT_GIVEN, VIEW_AUTO, VIEW_PLAN };

struct camera_options {
    struct place place, look_at;
    struct numbers above_m, heading_deg, pitch_deg, roll_deg, fov_deg;
    struct numbers size;
    int view; /* enum view_choice */
    int supersample;
    bool panorama;
};

extern const struct option camera_option_table[];

/* Whether the options ask for perspective. --size and --supersample alone do not. */
bool camera_is_asked_for(const struct camera_options *options);

/* The size to scale a scene's picture to, which may be empty: `output_size`, or else a --size that
 * had no camera to set, as in a plan or a stored perspective. */
const struct numbers *camera_output_size(const struct camera_options *options,
                                         const struct numbers *output_size,
                                         const struct scene_facts *facts);

/* For a command that cannot scale a picture: warns of a --size that had no camera to set. */
void camera_warn_of_idle_size(const struct camera_options *options, const struct scene_facts *facts,
                              const struct reporter *reporter);
