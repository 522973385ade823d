/* terralut deshade: an image's albedo, on the image's own grid. */
#include <glib.h>

#include "analysis/deshade/deshade.h"
#include "cli/aspect_options.h"
#include "cli/command.h"

struct deshade_flags {
    struct deshade_options deshade;
    struct aspect_options aspect; /* only its threads */
    bool json;
};

#define AT(field) offsetof(struct deshade_flags, field)

static const struct option OPTIONS[] = {
    { "threads", "N", "how many cores to use (all)", AT(aspect.threads), OPTION_INTEGER, .low = 1,
      .high = THREADS_MOST },
    { "json", NULL, "print JSON", AT(json), .kind = OPTION_FLAG },
    { 0 },
};

static void print_summary(json_object *summary)
{
    json_object *notes = json_object_object_get(summary, "notes");
    for (size_t i = 0; i < json_object_array_length(notes); i++)
        puts(json_object_get_string(json_object_array_get_idx(notes, i)));
    printf("quality of %s pixels:\n",
           json_object_get_string(json_object_object_get(summary, "pixels")));
    json_object_object_foreach(json_object_object_get(summary, "shares"), key, share)
    {
        g_autofree char *name = g_strdelimit(g_strdup(key), "_", ' ');
        printf("  %-10s %6.2f%%\n", name, 100 * json_object_get_double(share));
    }
}

static bool run(void *parsed, const struct texts *inputs, const struct reporter *reporter,
                struct error *error)
{
    const struct deshade_flags *flags = parsed;
    json_object *summary = aspect_options_apply(&flags->aspect, error)
                               ? deshade_to_files(inputs, &flags->deshade, reporter, error)
                               : NULL;
    if (!summary)
        return false;
    if (flags->json) {
        json_print(stdout, summary);
        return true;
    }
    print_summary(summary);
    json_object_put(summary);
    return true;
}

const struct command deshade_command = {
    .name = "deshade",
    .rank = 64,
    .summary = "take the terrain's light out of an image, and write its albedo",
    .usage = "DTM --image FILE [--quality FILE] [options] -o FILE",
    .details = "The albedo has every band of the image, on the image's own grid. --quality is 0\n"
               "where it can be trusted, and elsewhere the sum of 1 (filled from neighbours),\n"
               "2 (shadowed), 4 (saturated), 8 (grazing light), 16 (cloud), 32 (no terrain)\n"
               "and 64 (no signal in some band).",
    .examples = "terralut deshade dem.tif --image landsat.tif --quality quality.tif -o albedo.tif\n"
                "terralut deshade dem.tif --image S2A_MSIL2A.zip --trusted-only -o albedo.tif\n",
    .options_bytes = sizeof(struct deshade_flags),
    .groups = { { "Options", deshade_option_table, AT(deshade) },
                { "Imagery", photo_option_table, AT(deshade.photo) },
                { "Running", OPTIONS, 0 } },
    .run = run,
};
