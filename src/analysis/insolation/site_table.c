#include "analysis/insolation/site_table.h"

#include <stdlib.h>

enum { BATCH_SITES = 32, AZIMUTHS_PER_RAY = 5, EDGES_NAMED = 3 };

/* A third of a degree, about as fine as the rays lie. */
static const double STRIDE_SHARE = 0.005;

bool sun_sites_of(struct sun_sites *sites, const struct features *features,
                  const struct locator *locator, const struct sun_site *usual, struct error *error)
{
    *sites = (struct sun_sites){ features->count,
                                 allocate((size_t)features->count, sizeof *sites->at, error) };
    for (int i = 0; sites->at && i < features->count; i++) {
        const struct feature *feature = &features->at[i];
        struct sun_site *site = &sites->at[i];
        *site = *usual;
        site->label = feature_label(features, feature);
        site->name = *feature->name ? feature->name : NULL;
        snprintf(site->number, sizeof site->number, "%d", feature->number);
        if (!feature_point_inside(features, feature, locator, &site->cell, error) ||
            !feature_number(features, feature, "tilt", &site->tilt_deg, error) ||
            !feature_number(features, feature, "facing", &site->facing_deg, error) ||
            !feature_number(features, feature, "above_ground", &site->above_ground_m, error))
            return false;
        if (site->tilt_deg < 0 || site->tilt_deg > 90 || site->above_ground_m < 0)
            return fail(error, "%s needs a tilt from 0 to 90, and a height above ground from 0.",
                        site->label.text);
    }
    return sites->at != NULL;
}

struct site_result {
    struct solar_plane plane;
    struct edge_doubt doubt;
    struct sun_sums *sums;
    bool ok;
    struct error error;
};

static bool sum_site(const struct site_table *table, const struct sun_site *site,
                     struct site_result *result)
{
    const struct scene_facts *facts = table->vantage->facts;
    struct observer observer;
    struct skyline skyline;
    if (!vantage_stand(table->vantage, site->cell, site->above_ground_m, &observer))
        return fail(&result->error, "%s lies in a void of %s. Move it, or remove it.",
                    site->label.text, table->vantage->name);
    observer.stride_share = STRIDE_SHARE;
    if (!vantage_skyline(table->vantage, &observer, AZIMUTHS_PER_RAY, &skyline, &result->error))
        return false;
    const struct metric_knot place =
        metric_at(&facts->metric, site->cell.x / facts->width, site->cell.y / facts->height);
    const double equator_deg = place.latitude_deg < 0 ? 0 : 180;
    const bool tilted = !isnan(site->tilt_deg);
    result->plane = (struct solar_plane){
        place.latitude_deg,
        remainder(place.longitude_deg, 360),
        observer.eye_m,
        tilted ? direction_towards(isnan(site->facing_deg) ? equator_deg : site->facing_deg,
                                   90 - site->tilt_deg)
               : observer_normal(&observer, observer.column, observer.row),
        tilted,
        &skyline
    };
    plane_sums(&result->plane, table->timeline, result->sums);
    result->plane.skyline = NULL;
    result->doubt = vantage_doubt(table->vantage, &observer, &skyline);
    return true;
}

static void put_row(struct spreadsheet *sheet, const struct sun_site *site,
                    const struct solar_plane *plane, const char *period, const double *sums)
{
    spreadsheet_text(sheet, site->name ? site->name : site->number);
    spreadsheet_number(sheet, plane->latitude_deg, 6);
    spreadsheet_number(sheet, plane->longitude_deg, 6);
    spreadsheet_text(sheet, period);
    spreadsheet_number(sheet, sums[SUN_HOURS], 3);
    for (int i = SUN_DIRECT; i < QUANTITIES; i++)
        spreadsheet_number(sheet, sums[i], 2);
    spreadsheet_number(sheet, sums[SUN_GLOBAL], 2);
}

static void take_result(const struct site_table *table, const struct sun_site *site,
                        const struct site_result *result)
{
    const struct daylight *daylight = table->timeline->daylight;
    for (int i = 0; i < table->periods->count; i++) {
        const struct period_part *part = &table->periods->at[i];
        const double coverage = daylight_coverage(daylight, part->start_s, part->end_s);
        double *sums = result->sums[i].of;
        for (int k = 0; k < QUANTITIES; k++) {
            sums[k] = k != SUN_HOURS && coverage < COVERAGE_LEAST ? NAN : sums[k];
            table->means[i].of[k] += sums[k] / table->sites->count;
        }
        if (table->sheet)
            put_row(table->sheet, site, &result->plane, part->label, sums);
        if (table->sheet && daylight->spells)
            spreadsheet_number(table->sheet, coverage, 3);
    }
}

bool site_table_fill(const struct site_table *table, const struct reporter *reporter,
                     struct error *error)
{
#define COLUMNS                                                                                    \
    "site", "latitude", "longitude", "period", "hours", "direct", "diffuse", "reflected", "global"
    static const char *const CLEAR[] = { COLUMNS, NULL }, *const MEASURED[] = { COLUMNS, "coverage",
                                                                                NULL };
    const size_t parts = (size_t)table->periods->count;
    const struct sun_site *sites = table->sites->at;
    struct site_result results[BATCH_SITES];
    struct sun_sums *sums = allocate(BATCH_SITES * parts, sizeof *sums, error);
    bool ok = sums != NULL;
    int doubts = 0;
    if (table->sheet)
        spreadsheet_head(table->sheet, table->timeline->daylight->spells ? MEASURED : CLEAR);
    for (int first = 0; ok && first < table->sites->count; first += BATCH_SITES) {
        const int count = min_int(BATCH_SITES, table->sites->count - first);
        report_progress(reporter, "following the sun", (double)first / table->sites->count);
#pragma omp parallel for schedule(dynamic)
        for (int i = 0; i < count; i++) {
            results[i].sums = sums + (size_t)i * parts;
            results[i].ok = sum_site(table, &sites[first + i], &results[i]);
        }
        for (int i = 0; ok && i < count; i++) {
            ok = results[i].ok;
            if (!ok) {
                *error = results[i].error;
                break;
            }
            take_result(table, &sites[first + i], &results[i]);
            if (isfinite(results[i].doubt.reach_m) && doubts++ < EDGES_NAMED)
                vantage_warn_of_edge(table->vantage, results[i].doubt, sites[first + i].label.text,
                                     reporter);
        }
    }
    if (doubts > EDGES_NAMED)
        report_remark(reporter, REMARK_WARNING, "%d more sites are near an edge too.",
                      doubts - EDGES_NAMED);
    free(sums);
    return ok;
}
