#include "prepare/plan/inputs.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "prepare/plan/buildings.h"
#include "prepare/plan/far_horizon.h"
#include "terrain/cover/land_cover.h"
#include "terrain/landscape/landscape.h"

#define BARE_ALBEDO 0.3

enum { DTMS_LISTED = 32 };

static bool choose_albedo(struct plan_inputs *inputs, const struct photo_options *options,
                          bool built_in, struct error *error)
{
    struct numbers *values = &inputs->albedo;
    values->count = photo_options_albedo_values(options, values->at);
    inputs->land_cover =
        options->albedo.count == 1 && names_match(options->albedo.at[0], "landcover");
    if (options->images.count && options->albedo.count)
        return fail_usage(error, "--image and --albedo both give the ground's colour. Keep one.");
    if (values->count == 2)
        return fail_usage(error,
                          "--albedo takes one value or R,G,B, with decimal points, not \"%.80s\".",
                          options->albedo.at[0]);
    for (int band = 0; band < values->count; band++)
        if (values->at[band] < 0 || values->at[band] > PHOTO_ALBEDO_MOST)
            return fail_usage(error, "--albedo takes reflectances from 0 to 1, not %g.",
                              values->at[band]);
    inputs->albedo_given = options->images.count || options->albedo.count;
    if (!inputs->albedo_given) {
        inputs->land_cover = built_in;
        *values = (struct numbers){ 1, { BARE_ALBEDO } };
    }
    return true;
}

/* Without --exaggeration, since a photograph shows the real slopes. */
static bool read_true_heights(void *dtm, const struct grid *grid, float *height_m,
                              struct error *error)
{
    return dtm_read(dtm, grid, height_m, error);
}

/* --albedo may be a plain value, and --zone also serves --time. */
static void warn_of_idle_options(const struct photo_options *options,
                                 const struct reporter *reporter)
{
    for (const struct option *option = photo_option_table; option->name; option++)
        if (option_is_given(option, options) && !names_match(option->name, "albedo") &&
            !names_match(option->name, "zone"))
            report_remark(reporter, REMARK_WARNING,
                          "--%s is ignored, as there is no photograph. Pass one with --image.",
                          option->name);
}

static bool open_photo(struct plan_inputs *inputs, const struct photo_options *options,
                       struct error *error)
{
    if (inputs->land_cover || !photo_is_wanted(options)) {
        warn_of_idle_options(options, inputs->reporter);
        return true;
    }
    const struct height_source heights = { read_true_heights, inputs->site.dtm };
    inputs->photo = photo_open(options, dtm_grid(inputs->site.dtm), inputs->reporter, error);
    return inputs->photo && photo_fit(inputs->photo, &heights, error);
}

static bool lay_out(struct plan_inputs *inputs, const struct ground_options *options, bool built_in,
                    struct scene_facts *facts, struct error *error)
{
    static const struct numbers alps = { 2, { LANDSCAPE_LATITUDE_DEG, LANDSCAPE_LONGITUDE_DEG } };
    struct site *site = &inputs->site;
    const struct numbers *at = built_in && !options->at.count ? &alps : &options->at;
    const struct footprint imagery =
        inputs->photo ? photo_footprint(inputs->photo) : (struct footprint){ 0 };
    if (!layout_choose(&site->layout, site->dtm, inputs->photo ? &imagery : NULL, options, at,
                       error))
        return false;
    if (options->at.count && site->layout.crs_places_it)
        report_remark(inputs->reporter, REMARK_WARNING, "%s has a CRS, so --at is ignored.",
                      dtm_name(site->dtm));
    site_begin(site, options);
    if (!layout_facts(&site->layout, facts, error))
        return fail_at(error, "%s: ", dtm_name(site->dtm));
    const bool ok = far_horizon_open(site, options, inputs->reporter, error);
    facts->surround = site->far;
    return ok && buildings_open(site, facts, options, inputs->reporter, error);
}

static char *provenance_of(const struct plan_inputs *inputs, const struct texts *dtms,
                           const struct ground_options *options)
{
    GString *text = g_string_new(NULL);
    if (!dtms->count)
        g_string_append_printf(text, "terrain: built-in landscape, seed %.0f\n",
                               number_or(&options->seed, LANDSCAPE_SEED));
    for (int i = 0; i < min_int(dtms->count, DTMS_LISTED); i++)
        g_string_append_printf(text, "terrain: %.*s\n", (int)strcspn(dtms->at[i], "?\n"),
                               dtms->at[i]);
    if (dtms->count > DTMS_LISTED)
        g_string_append_printf(text, "terrain: and %d more\n", dtms->count - DTMS_LISTED);
    for (int i = 0; i < min_int(options->surround.count, DTMS_LISTED); i++)
        g_string_append_printf(text, "surround: %.*s\n",
                               (int)strcspn(options->surround.at[i], "?\n"),
                               options->surround.at[i]);
    if (options->buildings)
        g_string_append_printf(text, "buildings: %.*s\n", (int)strcspn(options->buildings, "\n"),
                               options->buildings);
    if (options->z_unit)
        g_string_append_printf(text, "z-unit: %s\n", options->z_unit);
    if (options->exaggeration.count)
        g_string_append_printf(text, "exaggeration: %g\n", options->exaggeration.at[0]);
    if (inputs->land_cover)
        g_string_append(text, "albedo: land cover, guessed from the terrain\n");
    if (inputs->photo)
        g_string_append(text, photo_provenance(inputs->photo));
    return g_string_free(text, FALSE);
}

bool plan_inputs_open(struct plan_inputs *inputs, const struct texts *dtms,
                      const struct prepare_options *options, const struct reporter *reporter,
                      struct scene_facts *facts, struct error *error)
{
    const bool built_in = dtms->count == 0;
    inputs->reporter = reporter;
    if (!choose_albedo(inputs, &options->photo, built_in, error))
        return false;
    inputs->site.dtm = dtm_open(dtms, &options->ground, reporter, error);
    if (!inputs->site.dtm || !open_photo(inputs, &options->photo, error) ||
        !lay_out(inputs, &options->ground, built_in, facts, error) ||
        !survey_take(&inputs->survey, &inputs->site, &options->ground, reporter, error))
        return false;
    if (inputs->site.buildings && !(facts->walls = buildings_walls(&inputs->site, error)))
        return false;
    const struct grid grid = grid_crop(&inputs->site.layout.whole, inputs->site.layout.crop);
    inputs->materials = materials_open(&options->material, &grid, reporter, error);
    if (!inputs->materials)
        return false;
    const char *legend = materials_legend(inputs->materials);
    facts->observer_altitude_m = inputs->survey.observer_altitude_m;
    facts->provenance = inputs->provenance = provenance_of(inputs, dtms, &options->ground);
    facts->legend = (char *)(legend || !inputs->land_cover ? legend : LAND_COVER_LEGEND);
    return true;
}

void plan_inputs_close(struct plan_inputs *inputs)
{
    materials_close(inputs->materials);
    photo_close(inputs->photo);
    site_close(&inputs->site);
    free(inputs->provenance);
    free(inputs->pictured);
}
