/* A sensor's data sheet, from flags or an INI file (docs/sensor.md). */
#pragma once

#include "base/option.h"

enum { BLUR_MOST_PX = 32 };

struct sensor_options {
    char *file;
    struct numbers full_scale, full_well_e;
    struct numbers blur_px, jitter_px, jitter_roll_deg;
    bool shot_noise;
    struct numbers read_noise_e, popcorn;
    struct numbers fixed_gain, fixed_offset_e, bars, dead_pixels;
    struct numbers black_level_e, exposure_s, dark_current_e_s, netd_k;
    int bar_rows, bits, seed, motion_samples;
};

extern const struct option sensor_option_table[];

/* The same without `sensor`, since one file cannot name another. */
#define SENSOR_FILE_KEYS (sensor_option_table + 1)

bool sensor_is_asked_for(const struct sensor_options *options);

/* Reads the file that `flags` names, if any, and lays the flags over it. `all` owns no memory. */
bool sensor_options_resolve(const struct sensor_options *flags, struct sensor_options *all,
                            struct error *error);
