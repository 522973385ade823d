#include "sensor/options.h"

#include "base/ini.h"

#define FIELD(name) offsetof(struct sensor_options, name)

const struct option sensor_option_table[] = {
    { "sensor", "FILE", "an INI file with the flags below as its keys", FIELD(file),
      .kind = OPTION_PATH },
    { "full-scale", "VALUE",
      "measure the program's linear values, with this one filling the well (default: measure the "
      "displayed picture)",
      FIELD(full_scale), OPTION_NUMBERS, .low = 1e-20, .high = 1e20 },
    { "full-well", "ELECTRONS", "the charge at full scale (10000)", FIELD(full_well_e),
      OPTION_NUMBERS, .low = 1, .high = 1e7 },
    { "blur", "PIXELS", "the deviation of a Gaussian blur", FIELD(blur_px), OPTION_NUMBERS,
      .high = BLUR_MOST_PX },
    { "jitter", "PIXELS", "the deviation of each frame's random step along each axis",
      FIELD(jitter_px), OPTION_NUMBERS, .high = 100 },
    { "jitter-roll", "DEG", "the same for turning about the picture's centre",
      FIELD(jitter_roll_deg), OPTION_NUMBERS, .high = 10 },
    { "exposure-time", "SECONDS",
      "over which jitter and a flight blur the picture, and dark current builds up",
      FIELD(exposure_s), OPTION_NUMBERS, .high = 1e5 },
    { "motion-samples", "N", "the views that such a blur averages, made odd (9)",
      FIELD(motion_samples), OPTION_INTEGER, .low = 1, .high = 255 },
    { "dark-current", "ELECTRONS", "that each pixel gains in a second without light",
      FIELD(dark_current_e_s), OPTION_NUMBERS, .high = 1e12 },
    { "shot-noise", NULL, "count electrons, with Poisson statistics", FIELD(shot_noise),
      .kind = OPTION_FLAG },
    { "read-noise", "ELECTRONS", "the deviation of Gaussian read-out noise", FIELD(read_noise_e),
      OPTION_NUMBERS, .high = 1e7 },
    { "netd", "KELVIN", "a thermal camera's noise, as a difference of temperature at 300 K",
      FIELD(netd_k), OPTION_NUMBERS, .high = 10 },
    { "popcorn", "SHARE", "of pixels that go black or white in each frame: twice Boone's t",
      FIELD(popcorn), OPTION_NUMBERS, .high = 1 },
    { "fixed-gain", "SHARE", "the deviation of gain between pixels", FIELD(fixed_gain),
      OPTION_NUMBERS, .high = 1 },
    { "fixed-offset", "ELECTRONS", "the deviation of offset between pixels", FIELD(fixed_offset_e),
      OPTION_NUMBERS, .high = 1e7 },
    { "bars", "SHARE", "of the light that is lost in every other band of rows", FIELD(bars),
      OPTION_NUMBERS, .high = 1 },
    { "bar-rows", "N", "the rows in such a band (8)", FIELD(bar_rows), OPTION_INTEGER, .low = 1,
      .high = 65536 },
    { "dead-pixels", "SHARE", "of pixels that always read 0", FIELD(dead_pixels), OPTION_NUMBERS,
      .high = 1 },
    { "black-level", "ELECTRONS", "added to every pixel, so that noise in the dark is not clipped",
      FIELD(black_level_e), OPTION_NUMBERS, .high = 1e7 },
    { "bits", "N", "write raw linear counts of 8 to 16 bits", FIELD(bits), OPTION_INTEGER, .low = 8,
      .high = 16 },
    { "noise-seed", "N", "picks the pattern, the noise and the walk (1)", FIELD(seed),
      OPTION_INTEGER, .low = 1, .high = 2147483647 },
    { 0 },
};

bool sensor_is_asked_for(const struct sensor_options *options)
{
    for (const struct option *option = sensor_option_table; option->name; option++)
        if (option_is_given(option, options))
            return true;
    return false;
}

bool sensor_options_resolve(const struct sensor_options *flags, struct sensor_options *all,
                            struct error *error)
{
    *all = (struct sensor_options){ 0 };
    const struct option_group groups[] = { { "Sensor", SENSOR_FILE_KEYS, all }, { 0 } };
    if (flags->file && !ini_read_options(flags->file, groups, error))
        return false;
    if (flags->file && !sensor_is_asked_for(all))
        return fail(error, "%s: it sets nothing. Add a line such as shot-noise = yes.",
                    flags->file);
    if (!options_overlay(SENSOR_FILE_KEYS, all, flags, error))
        return false;
    if (all->dark_current_e_s.count && !all->exposure_s.count)
        return fail_usage(error,
                          "%s: dark-current counts electrons a second. Give exposure-time too.",
                          flags->file ? flags->file : "the sensor");
    return true;
}
