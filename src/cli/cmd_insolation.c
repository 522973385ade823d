/* terralut insolation: hours of sun and solar energy over a period, as maps or for sites. */
#include "analysis/insolation/task.h"
#include "cli/aspect_options.h"
#include "cli/command.h"

struct insolation_flags {
    struct insolation_options insolation;
    struct prepare_options prepare;
};

static bool run(void *parsed, const struct texts *inputs, const struct reporter *reporter,
                struct error *error)
{
    const struct insolation_flags *flags = parsed;
    const struct aspect_options running = { .threads = flags->insolation.threads };
    struct insolation_task job = { 0 };
    struct subject subject = { 0 };
    const bool ok = aspect_options_apply(&running, error) &&
                    insolation_begin(&job, &flags->insolation, stdout, reporter, error) &&
                    recipe_gather(&subject.recipe, inputs, &flags->prepare, error) &&
                    subject_open_scene(&subject, reporter, error) &&
                    insolation_answer(&job, &subject, error);
    insolation_end(&job);
    subject_close(&subject);
    return ok;
}

const struct command insolation_command = {
    .name = "insolation",
    .rank = 61,
    .summary = "hours of sun and solar energy, as maps or as a table for sites",
    .usage = "[SCENE] [--site PLACE | --sites FILE] [--date DATE | --from T --to T] -o FILE",
    .details = "A GeoTIFF gets five Float32 bands: hours of direct sun, then global, direct,\n"
               "diffuse and reflected Wh/m2 on the sloping ground. Sites get a row of the same\n"
               "for each month of the period, or of this year. Shadows count, and the sky is\n"
               "clear unless --weather is given.",
    .examples = "terralut insolation --date 2026-12-21 -o winter.png\n"
                "terralut insolation dem.tif --from 2026-01-01 --to 2026-12-31 -o year.tif\n"
                "terralut insolation dem.tif --site 46.8N,9.8E --tilt 35 --facing 180 -o roof.csv\n"
                "terralut insolation dem.tif --sites huts.gpkg --weather town.epw -o huts.csv\n",
    .options_bytes = sizeof(struct insolation_flags),
    .groups = { { "Options", insolation_option_table, 0 },
                { "Sites", insolation_site_option_table, 0 },
                { "Sky", insolation_sky_option_table, 0 },
                { "Terrain", ground_option_table,
                  offsetof(struct insolation_flags, prepare.ground) } },
    .run = run,
};
