/* terralut roughness: how a field of pyramids reflects the sun. */
#include <stdlib.h>

#include "analysis/roughness/survey.h"
#include "analysis/sun/spreadsheet.h"
#include "cli/command.h"
#include "raster/write/picture.h"

struct roughness_options {
    struct numbers aspect, truncation, sun_elevation_deg, shininess;
    char *output, *plot;
    bool json;
};

#define AT(field) offsetof(struct roughness_options, field)

static const struct option OPTIONS[] = {
    { "aspect", "RATIO", "a whole pyramid's height over its base (0.866: faces at 60 degrees)",
      AT(aspect), OPTION_NUMBERS, .high = 20 },
    { "truncation", "T", "from 0, smooth, to 1, whole pyramids (1)", AT(truncation), OPTION_NUMBERS,
      .high = 1 },
    { "sun-elevation", "DEG", "above the surface (every 5 degrees)", AT(sun_elevation_deg),
      OPTION_NUMBERS, .low = 0.1, .high = 90 },
    { "shininess", "N", "the cosine power of each face's highlight (20)", AT(shininess),
      OPTION_NUMBERS, .low = 1, .high = 500 },
    { "output", "FILE", "the table as CSV, or the polar plot as PNG or JPEG", AT(output),
      .kind = OPTION_TEXT },
    { "plot", "FILE", "the polar plot, beside the table", AT(plot), .kind = OPTION_TEXT },
    { "json", NULL, "print the table as JSON", AT(json), .kind = OPTION_FLAG },
    { 0 },
};

static bool run(void *parsed, const struct texts *operands, const struct reporter *reporter,
                struct error *error)
{
    (void)reporter;
    const struct roughness_options *options = parsed;
    const bool only_plot = options->output && !spreadsheet_is_named(options->output);
    const char *table = only_plot ? NULL : options->output;
    const char *plot = only_plot ? options->output : options->plot;
    if (operands->count)
        return fail_usage(error, "roughness reads no file. To write %s, put -o before it.",
                          operands->at[0]);
    if (only_plot && options->plot)
        return fail_usage(error, "with --plot, -o is the table. End its name with .csv.");
    if ((table && !output_check(table, error)) ||
        (plot && !picture_check_path(plot, SAMPLES_DISPLAY, error)))
        return false;
    if (plot && !options->sun_elevation_deg.count)
        return fail_usage(error, "a plot shows one sun. Give --sun-elevation.");
    struct pyramid_survey *survey = allocate(1, sizeof *survey, error);
    if (!survey)
        return false;
    survey->field =
        (struct pyramids){ number_or(&options->aspect, 0.866), number_or(&options->truncation, 1),
                           number_or(&options->shininess, 20) };
    survey->suns = options->sun_elevation_deg.count ? 1 : SURVEY_SUNS_MOST;
    for (int i = 0; i < survey->suns; i++)
        survey->sun_elevations_deg[i] =
            number_or(&options->sun_elevation_deg, SURVEY_STEP_DEG * (i + 1));
    survey_measure(survey);
    const bool ok = (!plot || survey_write_plot(survey, plot, error)) &&
                    ((only_plot && !options->json) ||
                     survey_write_table(survey, table, options->json, stdout, error));
    free(survey);
    return ok;
}

const struct command roughness_command = {
    .name = "roughness",
    .rank = 68,
    .summary = "measure how a field of pyramids reflects the sun towards every side",
    .usage = "--aspect RATIO --truncation T --sun-elevation DEG [options] -o FILE",
    .details = "The table has view_azimuth (0 in the sun's plane), view_elevation (0 to 180, from\n"
               "the sun's side) and rough: the mean diffuse radiance, where a white face square\n"
               "to the sun has 1. The programs surface and reflectance take it as their model.",
    .examples = "terralut roughness --truncation 0.5 --sun-elevation 30 -o pyramids.png\n"
                "terralut roughness --aspect 0.5 --truncation 1 -o pyramids.csv\n"
                "terralut render --program surface --set brdf=pyramids.csv -o rough.png\n",
    .options_bytes = sizeof(struct roughness_options),
    .groups = { { "Options", OPTIONS, 0 } },
    .run = run,
};
