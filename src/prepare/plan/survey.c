#include "prepare/plan/survey.h"

#include <glib.h>

#include "photo/planes.h"
#include "scene/rect.h"
#include "scene/tally.h"
#include "terrain/normals.h"

/* A scan takes whole rows of a file's blocks, so that none is decoded twice. */
enum { SCAN_ROWS = 256, SCAN_COLUMNS = 32768 };
enum { STRIP_CELLS = 1 << 19, SAMPLES_A_SIDE = 64 };

#define TAIL_SHARE 0.005
#define OBSERVER_CLEARANCE_M 1000.0
#define OBSERVER_STEP_M 500.0

static bool is_empty(struct height_range relief)
{
    return relief.low_m > relief.high_m;
}

static struct height_range joined(struct height_range one, struct height_range other)
{
    return (struct height_range){ min_float(one.low_m, other.low_m),
                                  max_float(one.high_m, other.high_m), one.voids || other.voids };
}

static bool scan_crop(struct site *site, const struct reporter *reporter,
                      struct height_range *relief, struct error *error)
{
    const struct rect crop = rect_within(site->layout.crop, site->layout.crop);
    const int columns = min_int(crop.width, SCAN_COLUMNS);
    g_autofree float *height_m = allocate(area(columns, SCAN_ROWS), sizeof *height_m, error);
    *relief = (struct height_range){ INFINITY, -INFINITY, false };
    bool ok = height_m != NULL;
    for (int y = 0; ok && y < crop.height; y += SCAN_ROWS) {
        for (int x = 0; ok && x < crop.width; x += columns) {
            const struct rect part = rect_overlap(crop, (struct rect){ x, y, columns, SCAN_ROWS });
            const struct terrain read = { .width = part.width,
                                          .height = part.height,
                                          .height_m = height_m };
            ok = site_read(site, part, height_m, error);
            *relief = joined(*relief, relief_of(&read, rect_within(part, part)));
        }
        report_progress(reporter, "reading heights",
                        fmin(1, (double)(y + SCAN_ROWS) / crop.height));
    }
    return ok;
}

/* A spacing that leaves about SAMPLES_A_SIDE squared cells, however thin the rect. */
static int sample_step(struct rect rect)
{
    return (int)clamp(sqrt((double)rect_cells(rect)) / SAMPLES_A_SIDE, 1,
                      min_int(rect.width, rect.height));
}

static void find_bulk(const float *samples, size_t count, double least, double most, double bulk[2])
{
    bulk[0] = fmax(percentile(samples, count, TAIL_SHARE), least);
    bulk[1] = fmin(percentile(samples, count, 1 - TAIL_SHARE), most);
}

static bool survey_held(struct survey *survey, struct site *site, struct error *error)
{
    struct rect scope;
    if (!site_load(site, rect_within(site->layout.scope, site->layout.crop), REACH_NEIGHBOURS,
                   &scope, error))
        return false;
    survey->relief = relief_of(&site->terrain, scope);
    const int step = max_int(1, sample_step(scope) / 2);
    const int across = scope.width / step, down = scope.height / step;
    g_autofree float *samples_m = allocate(area(across, down), sizeof *samples_m, error);
    if (!samples_m)
        return false;
    for (int y = 0; y < down; y++)
        for (int x = 0; x < across; x++)
            samples_m[cell_index(x, y, across)] = terrain_height(
                &site->terrain, scope.x + x * step + step / 2, scope.y + y * step + step / 2);
    find_bulk(samples_m, area(across, down), survey->relief.low_m, survey->relief.high_m,
              survey->bulk_m);
    return true;
}

/* The DTM's own cells under the scope. */
static struct rect scope_on_dtm(const struct site *site)
{
    const struct grid *own = dtm_grid(site->dtm),
                      scope = grid_crop(&site->layout.whole, site->layout.scope);
    struct grid_box box;
    const struct rect cells = grid_footprint(&scope, own, &box)
                                  ? rect_overlap(grid_box_cells(&box), grid_rect(own))
                                  : (struct rect){ 0 };
    return rect_is_empty(cells) ? grid_rect(own) : cells;
}

/* Samples miss the summits and the gorges, so their range is widened. */
static bool survey_samples(struct survey *survey, struct site *site, double *summit_m,
                           struct error *error)
{
    const struct rect cells = scope_on_dtm(site);
    const int step = sample_step(cells);
    const struct rect sparse = { cells.x / step, cells.y / step, cells.width / step,
                                 cells.height / step };
    g_autofree float *samples_m = allocate(rect_cells(sparse), sizeof *samples_m, error);
    if (!samples_m || !dtm_sample(site->dtm, sparse, step, samples_m, error))
        return false;
    for (size_t i = 0; i < rect_cells(sparse); i++)
        samples_m[i] *= site->exaggeration;
    const struct terrain samples = { .width = sparse.width,
                                     .height = sparse.height,
                                     .height_m = samples_m };
    const struct height_range seen = relief_of(&samples, rect_within(sparse, sparse));
    const float slack_m = is_empty(seen) ? 0 : (seen.high_m - seen.low_m) / 4;
    *summit_m = is_empty(seen) ? survey->relief.high_m : seen.high_m;
    survey->relief = joined(survey->relief, (struct height_range){ seen.low_m - slack_m,
                                                                   seen.high_m + slack_m, false });
    find_bulk(samples_m, rect_cells(sparse), survey->relief.low_m, survey->relief.high_m,
              survey->bulk_m);
    return true;
}

static void place_observer(struct survey *survey, const struct ground_options *options,
                           double summit_m, double highest_m, const struct reporter *reporter)
{
    survey->observer_altitude_m =
        number_or(&options->observer_altitude_m,
                  ceil(summit_m / OBSERVER_STEP_M) * OBSERVER_STEP_M + OBSERVER_CLEARANCE_M);
    if (highest_m > survey->observer_altitude_m)
        report_remark(reporter, REMARK_WARNING,
                      "the ground rises to %.0f m, above the observer at %.0f m, and has no haze "
                      "there. Pass a higher --observer-altitude.",
                      highest_m, survey->observer_altitude_m);
}

bool survey_take(struct survey *survey, struct site *site, const struct ground_options *options,
                 const struct reporter *reporter, struct error *error)
{
    if (!(site->held_whole ? survey_held(survey, site, error)
                           : scan_crop(site, reporter, &survey->relief, error)))
        return false;
    const double highest_m = survey->relief.high_m;
    double summit_m = highest_m;
    if (!site->held_whole && !survey_samples(survey, site, &summit_m, error))
        return false;
    if (is_empty(survey->relief))
        return fail(error,
                    "%s has no heights here: every cell is a void. Check its NoData value "
                    "with gdalinfo.",
                    dtm_name(site->dtm));
    /* Crops make one mosaic only if all have an alpha band or none has. */
    survey->relief.voids |= !site->held_whole && layout_is_cropped(&site->layout);
    place_observer(survey, options, summit_m, highest_m, reporter);
    return true;
}

bool survey_normals(struct site *site, struct bank *bank, struct error *error)
{
    struct rect scope;
    if (!site_load(site, rect_within(site->layout.scope, site->layout.crop), REACH_NEIGHBOURS,
                   &scope, error))
        return false;
    const int rows = clamp_int(STRIP_CELLS / scope.width, 1, scope.height);
    g_autofree struct tally *tallies = allocate(2, sizeof *tallies, error);
    g_autofree uint16_t *east =
        tallies ? allocate(2 * area(scope.width, rows), sizeof *east, error) : NULL;
    for (int y = scope.y; east && y < scope.y + scope.height; y += rows) {
        const struct rect strip =
            rect_overlap(scope, (struct rect){ scope.x, y, scope.width, rows });
        terrain_normals(&site->terrain, strip, east, east + rect_cells(strip));
#pragma omp parallel for
        for (size_t plane = 0; plane < 2; plane++)
            tally_add(&tallies[plane], east + plane * rect_cells(strip), rect_cells(strip));
    }
    const bool ok = east != NULL;
    for (int range = 0; ok && range < 2; range++)
        tally_apply(&tallies[range], bank, range);
    return ok;
}

bool survey_albedo(const struct site *site, struct photo *photo, double bulk[2],
                   struct error *error)
{
    const struct grid scope = grid_crop(&site->layout.whole, site->layout.scope);
    const struct grid coarse =
        grid_coarsened(&scope, max_int(1, sample_step(site->layout.scope) / 2));
    const size_t count = area(coarse.width, coarse.height) * (size_t)photo_bands(photo);
    g_autofree float *albedo = allocate(count, sizeof *albedo, error);
    const bool ok = albedo && photo_albedo(photo, &coarse, grid_rect(&coarse), albedo, error);
    if (ok)
        find_bulk(albedo, count, 0, PHOTO_ALBEDO_MOST, bulk);
    return ok;
}
