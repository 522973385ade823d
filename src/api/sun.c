/* The sun's place, skylines and site tables. */
#include <omp.h>
#include <stdlib.h>

#include "analysis/insolation/task.h"
#include "analysis/sun/spot.h"
#include "api/analyses.h"

bool tl_sun_position(double latitude_deg, double longitude_deg, double unix_s, double *azimuth_deg,
                     double *elevation_deg, tl_error *public_error)
{
    if (!api_given(azimuth_deg, "the azimuth", public_error) ||
        !api_given(elevation_deg, "the elevation", public_error))
        return false;
    struct error error;
    const bool ok = api_check_time(unix_s, &error) &&
                    ((fabs(latitude_deg) <= 90 && isfinite(longitude_deg)) ||
                     fail(&error, "%g,%g is no place. Give a latitude from -90 to 90 first.",
                          latitude_deg, longitude_deg));
    if (ok) {
        const struct sun sun = sun_at(latitude_deg, remainder(longitude_deg, 360), unix_s);
        *azimuth_deg = sun.azimuth_deg;
        *elevation_deg = sun.elevation_deg;
    }
    return api_result(ok, &error, public_error);
}

struct skyline_options {
    struct place site;
    struct numbers above_ground_m;
};

static const struct option SKYLINE_OPTIONS[] = {
    { "site", "PLACE", "", offsetof(struct skyline_options, site), .kind = OPTION_PLACE },
    { "above-ground", "METRES", "", offsetof(struct skyline_options, above_ground_m),
      OPTION_NUMBERS, .low = 0, .high = 20000 },
    { 0 },
};

bool analyse_skyline(struct question *question, tl_result *result, struct error *error)
{
    const struct subject *subject = &question->scene->subject;
    const struct reporter *reporter = &question->scene->reporter;
    struct skyline_options options = { 0 };
    const struct option_group groups[] = { { "Skyline", SKYLINE_OPTIONS, &options }, { 0 } };
    struct grid_point cell;
    if (!question_read(question, groups, error) ||
        !api_find_place(subject, "site", &options.site, &cell, error))
        return false;
    const double above_ground_m = number_or(&options.above_ground_m, 0);
    const struct grid compass = { .width = SKYLINE_AZIMUTHS, .height = 1 };
    struct skyline *skyline = (void *)result_add(result, "elevation", &compass, false, 1, error);
    struct vantage vantage = { 0 };
    struct observer observer;
    const bool ok = skyline && vantage_open(&vantage, subject, above_ground_m, reporter, error) &&
                    (vantage_stand(&vantage, cell, above_ground_m, &observer) ||
                     fail(error, "the site lies in a void of %s. Move it.", vantage.name)) &&
                    vantage_skyline(&vantage, &observer, 1, skyline, error);
    if (ok)
        vantage_warn_of_edge(&vantage, vantage_doubt(&vantage, &observer, skyline), "the site",
                             reporter);
    vantage_close(&vantage);
    return ok;
}

static bool tabulate_sites(tl_scene *scene, const struct insolation_options *options,
                           tl_result *result, struct error *error)
{
    size_t bytes = 0;
    FILE *text = open_memstream(&result->json, &bytes);
    if (!text)
        return fail(error, "there is no memory for the table.");
    const int threads_before = omp_get_max_threads();
    omp_set_num_threads(options->threads ? options->threads : threads_before);
    struct insolation_task job;
    const bool ok = insolation_begin(&job, options, text, &scene->reporter, error) &&
                    insolation_answer(&job, &scene->subject, error);
    insolation_end(&job);
    omp_set_num_threads(threads_before);
    const bool written = fclose(text) == 0;
    return ok && (written || fail(error, "there is no memory for the table."));
}

bool analyse_sites(struct question *question, tl_result *result, struct error *error)
{
    struct insolation_options options = { 0 };
    const struct option_group groups[] = { { "Options", insolation_option_table, &options },
                                           { "Sites", insolation_site_option_table, &options },
                                           { "Sky", insolation_sky_option_table, &options },
                                           { 0 } };
    bool ok = question_read(question, groups, error) &&
              (options.site.count || options.sites ||
               fail(error, "a site table needs site=PLACE or sites=FILE."));
    options.json = true;
    ok = ok && tabulate_sites(question->scene, &options, result, error);
    for (const struct option_group *group = groups; group->table; group++)
        options_free(group->table, &options);
    return ok;
}
