/* One image's albedo as a file: every band, on the image's own grid, with a map of its quality. */
#pragma once

#include "base/json.h"
#include "base/report.h"
#include "photo/options.h"
#include "prepare/ground_options.h"

struct deshade_options {
    char *output, *quality, *cloud_mask, *clear_mask;
    bool trusted_only, keep_noise;
    struct photo_options photo;   /* filled by photo_option_table */
    struct ground_options ground; /* only what deshade_option_table names */
};

extern const struct option deshade_option_table[];

/* Writes the files, and returns what was fitted and the share of each doubt, as `deshade --json`
 * prints them: free it with json_object_put(). NULL on failure. Notes go into its "notes", and
 * only warnings and progress to `reporter`. */
json_object *deshade_to_files(const struct texts *dtms, const struct deshade_options *options,
                              const struct reporter *reporter, struct error *error);
