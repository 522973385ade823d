#include "photo/register/register.h"

#include <glib.h>

#include "photo/register/offset.h"
#include "photo/register/ridges.h"
#include "photo/sample.h"

enum { REFINEMENTS = 3, BEARINGS = 8, ESTIMATES = 2 };
static const double COMMON_SHIFT_WITHIN_CELLS = 0.25, SUN_ERROR_DEG = 1.5;
static const double SOME_SUN_DEG = 30, HIGH_SUN_DEG = 55;

static bool light_shadings(const struct planes *shadings, const struct photo_sample *sample,
                           const struct photo_sun *sun, bool on_ridges, struct error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < shadings->count; i++) {
        LOCAL_PLANES light = { 0 };
        const struct sun trial = { .azimuth_deg = 360.0 * i / BEARINGS,
                                   .elevation_deg = on_ridges ? HIGH_SUN_DEG : SOME_SUN_DEG };
        ok = sample_light(&light, sample, sun->known ? sun->sun : trial, LIGHT_WITH_SHADOWS, error);
        if (ok)
            light_as_shading(plane_at(shadings, i), &light);
    }
    return ok;
}

/* The terrain's shading under the sun, or under suns from all round if that is unknown. On parallel
 * ridges, shadows of the wrong length would hide the little that there is to match. */
static bool make_shadings(struct planes *shadings, const struct photo_sample *sample,
                          const struct photo_sun *sun, struct error *error)
{
    return planes_new(shadings, sample->width, sample->height, sun->known ? 1 : BEARINGS, error) &&
           light_shadings(shadings, sample, sun, false, error) &&
           (sun->known || !strike_is_found(strike_measure(shadings)) ||
            light_shadings(shadings, sample, sun, true, error));
}

static struct grid_point step_on_map(const struct grid *grid, double columns, double rows)
{
    const double *t = grid->transform;
    return (struct grid_point){ columns * t[1] + rows * t[2], columns * t[4] + rows * t[5] };
}

/* Measures what is left of the offset, and adds it to `total` and to the photograph's shift. */
static bool refine_shift(struct offset *total, struct photograph *photograph,
                         const struct photo_sample *sample, const struct planes *shadings,
                         const struct planes *forms, bool search, struct error *error)
{
    const struct photo_layer layer = photograph_layer(photograph);
    LOCAL_PLANES image = { 0 };
    struct offset left;
    if (!(sample_image(&image, sample, &layer, error) &&
          (search ? offset_find(&left, &image, shadings, PLACE_SLACK_CELLS - 1, error)
                  : offset_refine(&left, &image, shadings, forms, error))))
        return false;
    if (search)
        *total = (struct offset){ total->columns, total->rows,    left.correlation, left.rival,
                                  left.trusted,   left.by_strike, left.shading };
    total->columns += left.columns;
    total->rows += left.rows;

    photograph->shift = step_on_map(&sample->patches[0].crop.grid, total->columns, total->rows);
    return true;
}

/* An estimated sun is a degree or so out, which moves shadows and would pass for an offset. This
 * adds two planes to `forms`: how log shading changes with the azimuth, and with the elevation. */
static bool allow_for_sun_error(struct planes *forms, const struct photo_sample *sample,
                                struct sun sun, struct error *error)
{
    LOCAL_PLANES landforms = *forms;
    if (!planes_new(forms, sample->width, sample->height, landforms.count + 2, error))
        return false;
    planes_paste(forms, &landforms, 0, 0);
    for (int i = 0; i < 4; i++) {
        const float way = i % 2 ? 1 : -1;
        struct photo_sun moved = { .known = true, .sun = sun };
        *(i < 2 ? &moved.sun.azimuth_deg : &moved.sun.elevation_deg) += way * SUN_ERROR_DEG;
        LOCAL_PLANES shading = { 0 };
        if (!make_shadings(&shading, sample, &moved, error))
            return false;
        float *change = plane_at(forms, landforms.count + i / 2);
        for (size_t cell = 0; cell < plane_cells(forms); cell++)
            change[cell] = (i % 2 ? change[cell] : 0) + way * logf(shading.at[cell]);
    }
    return true;
}

/* From the photograph's present shift, which `offset` holds. */
static bool match(struct offset *offset, struct photograph *photograph, const struct photo_sun *sun,
                  bool estimated, const struct photo_site *site, struct error *error)
{
    const struct photo_layer layer = photograph_layer(photograph);
    LOCAL_SAMPLE sample = { 0 };
    LOCAL_PLANES shadings = { 0 }, forms = { 0 };
    bool ok = sample_open(&sample, site, &layer, PLACE_SLACK_CELLS,
                          sun->known ? sun->sun.elevation_deg : SOME_SUN_DEG, error) &&
              make_shadings(&shadings, &sample, sun, error) &&
              refine_shift(offset, photograph, &sample, &shadings, NULL, true, error);
    if (ok && offset->trusted && sun->known)
        ok = sample_landforms(&forms, &sample, site->centre.axes, error) &&
             (!estimated || allow_for_sun_error(&forms, &sample, sun->sun, error));
    /* The steps in a long shadow's edge slide far along a ridge for a small error across it. */
    if (ok && offset->trusted && offset->by_strike && sun->known) {
        LOCAL_PLANES light = { 0 };
        ok = sample_light(&light, &sample, sun->sun, LIGHT_BY_SLOPE, error);
        for (size_t i = 0; ok && i < plane_cells(&light); i++)
            shadings.at[i] = 1 + plane_at(&light, LIGHT_BEAM)[i];
    }
    for (int i = 0; ok && offset->trusted && i < REFINEMENTS; i++)
        ok = refine_shift(offset, photograph, &sample, &shadings, sun->known ? &forms : NULL, false,
                          error);
    return ok;
}

/* An unknown sun is estimated after each match, and the match is made again under that estimate. */
static bool register_photograph(struct offset *offset, struct photograph *photograph,
                                const struct photo_sun *sun, const struct photo_site *site,
                                struct error *error)
{
    bool ok = match(offset, photograph, sun, false, site, error);
    if (ok && !sun->known && offset->trusted && offset->by_strike) {
        /* Parallel ridges show only the side that the sun is on, so the best bearing serves. */
        const struct photo_sun best = { .known = true,
                                        .sun = { .azimuth_deg = 360.0 * offset->shading / BEARINGS,
                                                 .elevation_deg = HIGH_SUN_DEG } };
        return match(offset, photograph, &best, true, site, error);
    }
    for (int i = 0; ok && !sun->known && i < ESTIMATES; i++) {
        const struct photo_layer layer = photograph_layer(photograph);
        struct photo_sun guessed;
        ok = photo_sun_estimate(&guessed, &layer, photograph_name(photograph), site, false, error);
        if (!ok || !guessed.known)
            break;
        *offset = (struct offset){ 0 };
        photograph->shift = (struct grid_point){ 0, 0 };
        ok = match(offset, photograph, &guessed, true, site, error);
    }
    return ok;
}

/* Tiles of one picture must move as one, or cracks would open between them. */
static void share_shift(struct offset *offsets, int count)
{
    double columns = 0, rows = 0, trusted = 0;
    for (int i = 0; i < count; i++)
        if (offsets[i].trusted)
            columns += offsets[i].columns, rows += offsets[i].rows, trusted++;
    for (int i = 0; i < count; i++)
        if (offsets[i].trusted &&
            hypot(offsets[i].columns - columns / trusted, offsets[i].rows - rows / trusted) <
                COMMON_SHIFT_WITHIN_CELLS) {
            offsets[i].columns = columns / trusted;
            offsets[i].rows = rows / trusted;
        }
}

static void apply_shift(struct photograph *photograph, const struct offset *offset,
                        struct photo_site *site)
{
    photograph->shift = step_on_map(&site->work, offset->trusted ? offset->columns : 0,
                                    offset->trusted ? offset->rows : 0);
    if (!offset->trusted) {
        report_remark(site->reporter, REMARK_WARNING,
                      "%s was not moved: its match with the terrain's shading is weak (correlation "
                      "%.2f, against %.2f elsewhere). Flat ground, cloud, a wrong sun or an offset "
                      "of over 20 cells can cause that. Place it with --control-points.",
                      photograph_name(photograph), offset->correlation, offset->rival);
        return;
    }
    const struct cell_axes axes = site->centre.axes;
    const double east_m = offset->columns * axes.column_east_m + offset->rows * axes.row_east_m;
    const double north_m = offset->columns * axes.column_north_m + offset->rows * axes.row_north_m;
    const double *t = site->terrain.transform;
    const struct grid_point cells =
        grid_from_map(&site->terrain, t[0] + photograph->shift.x, t[3] + photograph->shift.y);
    site_record(site, "shift",
                "%+.2f columns, %+.2f rows (%.1f m %s, %.1f m %s) for %s, confidence %.2f "
                "(correlation %.2f)",
                cells.x, cells.y, fabs(east_m), east_m < 0 ? "west" : "east", fabs(north_m),
                north_m < 0 ? "south" : "north", photograph_name(photograph),
                1 - offset->rival / offset->correlation, offset->correlation);
}

bool photographs_register(struct photograph *const *photographs, int count,
                          const struct photo_sun *sun, struct photo_site *site, struct error *error)
{
    g_autofree struct offset *offsets = allocate((size_t)count, sizeof *offsets, error);
    bool ok = offsets != NULL;
    for (int i = 0; ok && i < count; i++) {
        ok = register_photograph(&offsets[i], photographs[i], sun, site, error);
        report_progress(site->reporter, "registering", (i + 1.0) / count);
    }
    if (ok)
        share_shift(offsets, count);
    for (int i = 0; ok && i < count; i++)
        apply_shift(photographs[i], &offsets[i], site);
    return ok;
}
