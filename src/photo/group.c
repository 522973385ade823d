#include "photo/group.h"

#include <glib.h>

#include "photo/deshade/noise.h"
#include "photo/register/register.h"
#include "photo/sample.h"
#include "scene/rect.h"

enum { WORK_CELLS_MOST = 800 * 800 };

/* Hardly any land is darker than this, so an uncalibrated picture that is must be underexposed. */
static const double ALBEDO_IMPLAUSIBLE = 0.04, ALBEDO_LEAST = 0.03, ALBEDO_TYPICAL = 0.1;

static enum lighting lighting_of(const struct photo_group *group)
{
    return group->method == DESHADE_PHYSICAL ? LIGHT_IN_FULL : LIGHT_BY_SLOPE;
}

/* New planes on the work grid, from which the method deshades. */
static bool make_guide(struct planes *guide, const struct photo_group *group, struct rect rect,
                       struct error *error)
{
    const struct photo_layer photograph = mosaic_layer(&group->mosaic);
    const bool physical = group->method == DESHADE_PHYSICAL;
    LOCAL_CROP crop = { 0 };
    LOCAL_PLANES light = { 0 }, image = { 0 };
    bool ok = terrain_crop_open(&crop, group->site, &group->site->work, rect,
                                group->sun.sun.elevation_deg, error) &&
              terrain_crop_light(physical ? &light : guide, &crop, group->sun.sun,
                                 lighting_of(group), error);
    return ok && (!physical || (photo_layer_read(&image, &photograph, &crop.grid, error) &&
                                physical_guide(guide, &group->physical, &image, &light, error)));
}

/* The same with only the light, and always with cast shadows. */
static bool make_light(struct planes *light, const struct photo_group *group, struct rect rect,
                       struct error *error)
{
    const struct sun sun = group->sun.known ? group->sun.sun : (struct sun){ .elevation_deg = 90 };
    LOCAL_CROP crop = { 0 };
    return terrain_crop_open(&crop, group->site, &group->site->work, rect, sun.elevation_deg,
                             error) &&
           terrain_crop_light(light, &crop, sun, LIGHT_WITH_SHADOWS, error);
}

typedef bool guide_maker(struct planes *guide, const struct photo_group *group, struct rect rect,
                         struct error *error);

/* Fills `guide`, which covers `grid`, in parts that are small enough on the work grid. */
static bool fill_guide(const struct planes *guide, guide_maker *make,
                       const struct photo_group *group, const struct grid *grid, struct rect part,
                       struct error *error)
{
    const struct grid own = grid_crop(grid, part), *work = &group->site->work;
    const struct rect rect = map_box_cells(map_box_of_grid(&own), work, GUIDE_REACH_CELLS);
    if (rect_is_empty(rect))
        return true;
    if (rect_cells(rect) > WORK_CELLS_MOST && rect_cells(part) > 1) {
        struct rect halves[2];
        rect_halve(part, part.width > part.height, halves);
        return fill_guide(guide, make, group, grid, halves[0], error) &&
               fill_guide(guide, make, group, grid, halves[1], error);
    }
    const struct grid source = grid_crop(work, rect);
    LOCAL_PLANES made = { 0 }, moved = { 0 };
    if (!make(&made, group, rect, error) ||
        !planes_new(&moved, part.width, part.height, guide->count, error))
        return false;
    resample_between(&moved, &own, &made, &source);
    planes_paste(guide, &moved, part.x, part.y);
    return true;
}

bool photo_group_light(struct planes *light, const struct photo_group *group,
                       const struct grid *grid, struct error *error)
{
    return planes_new(light, grid->width, grid->height, LIGHT_PLANES, error) &&
           fill_guide(light, make_light, group, grid, grid_rect(grid), error);
}

static double pixel_in_cells(const struct photo_group *group, const struct grid *grid)
{
    const struct grid_point pixel = mosaic_layer(&group->mosaic).pixel;
    return sqrt(pixel.x * pixel.y / grid_cell_area(grid));
}

int photo_group_reach(const struct photo_group *group, const struct grid *grid)
{
    return GRAIN_REACH + noise_reach(pixel_in_cells(group, grid));
}

bool photo_group_deshade(const struct planes *image, float *filled, const struct photo_group *group,
                         const struct grid *grid, struct error *error)
{
    const bool physical = group->method == DESHADE_PHYSICAL;
    LOCAL_PLANES guide = { 0 };
    bool ok = planes_new(&guide, grid->width, grid->height,
                         physical ? GUIDE_ALBEDO + image->count : LIGHT_PLANES, error) &&
              fill_guide(&guide, make_guide, group, grid, grid_rect(grid), error);
    if (ok && physical)
        ok = physical_apply(&group->physical, image, &guide, filled, error) &&
             noise_remove(image, group->noise, pixel_in_cells(group, grid), error);
    else if (ok)
        classical_apply(&group->classical, image, &guide);
    for (size_t i = 0; ok && i < plane_cells(image) * (size_t)image->count; i++)
        image->at[i] *= (float)group->exposure;
    return ok;
}

static bool read_albedo(const void *context, const struct grid *grid, const struct planes *planes,
                        struct error *error)
{
    const struct photo_group *group = context;
    const struct photo_layer photograph = mosaic_layer(&group->mosaic);
    const int reach = photo_group_reach(group, grid);
    const struct grid wider = grid_crop(grid, rect_grown(grid_rect(grid), reach));
    LOCAL_PLANES image = { 0 };
    const bool ok = photo_layer_read(&image, &photograph, &wider, error) &&
                    photo_group_deshade(&image, NULL, group, &wider, error);
    if (ok)
        planes_paste(planes, &image, -reach, -reach);
    return ok;
}

struct photo_layer photo_group_albedo(const struct photo_group *group)
{
    struct photo_layer layer = mosaic_layer(&group->mosaic);
    if (group->method != DESHADE_NONE) {
        layer.read = read_albedo;
        layer.context = group;
    }
    return layer;
}

static void record_bands(struct photo_site *site, const char *key, const double *values, int bands,
                         const char *remark)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (int band = 0; band < bands; band++)
        g_string_append_printf(text, "%s%.*f", band ? ", " : "", values[band] < 0.1 ? 4 : 3,
                               values[band]);
    site_record(site, key, "%s%s", text->str, remark);
}

/* Brightens an underexposed picture towards a typical albedo, as far as the highlights allow. */
static void expose(struct photo_group *group, const struct planes *image)
{
    const double median = group->physical.median_albedo;
    if (!(median > 0 && median < ALBEDO_IMPLAUSIBLE))
        return;
    const double highlight =
        percentile(image->at, plane_cells(image) * (size_t)image->count, 0.9999);
    group->exposure = clamp(PHOTO_ALBEDO_MOST / highlight, fmax(ALBEDO_LEAST / median, 1),
                            ALBEDO_TYPICAL / median);
    site_record(group->site, "exposure",
                "x %.1f, for a median albedo of %.2f (--image-white sets the scale instead)",
                group->exposure, group->exposure * median);
}

static bool fit_physical(struct photo_group *group, const struct planes *image,
                         const struct planes *light, bool calibrated, struct error *error)
{
    const double *t = group->site->work.transform;
    const double fineness = hypot(t[1], t[2]) / mosaic_layer(&group->mosaic).pixel.x;
    const struct physical_light *fit = &group->physical;
    if (!physical_fit(&group->physical, image, light, group->sun.sun, fineness, error) ||
        !noise_measure(group->noise, &group->mosaic.layers[0], group->site->terrain.crs_wkt, error))
        return false;
    double haze[PHOTO_BANDS_MOST], sky[PHOTO_BANDS_MOST];
    for (int band = 0; band < fit->bands; band++) {
        haze[band] = fit->air[band].haze;
        sky[band] = fit->air[band].sky / (fit->air[band].sky + fit->level_beam);
    }
    record_bands(group->site, "haze", haze, image->count, "");
    record_bands(group->site, "sky light", sky, image->count, " of the light on level ground");
    if (image->count > 1)
        record_bands(group->site, "noise", group->noise, image->count, "");
    if (!calibrated)
        expose(group, image);
    return true;
}

static void fit_classical(struct photo_group *group, const struct planes *image,
                          const struct planes *light)
{
    group->classical = classical_fit(group->method, image, light, group->sun.sun);
    if (group->method == DESHADE_MINNAERT)
        record_bands(group->site, "minnaert k", group->classical.k, image->count, "");
    if (group->method == DESHADE_C)
        record_bands(group->site, "c", group->classical.c, image->count,
                     group->classical.bounded
                         ? " (a clear sky's, where the fitted value was negative)"
                         : "");
}

static bool fit_light(struct photo_group *group, bool calibrated, struct error *error)
{
    const struct photo_layer layer = mosaic_layer(&group->mosaic);
    const struct sun sun = group->sun.sun;
    site_record(group->site, "image sun", "%.1f, %.1f, %s", sun.azimuth_deg, sun.elevation_deg,
                group->sun.source);
    site_record(group->site, "deshade", "%s", DESHADE_METHOD_NAMES[group->method]);
    LOCAL_SAMPLE sample = { 0 };
    LOCAL_PLANES image = { 0 }, light = { 0 };
    bool ok = sample_open(&sample, group->site, &layer, 0, sun.elevation_deg, error) &&
              sample_image(&image, &sample, &layer, error) &&
              sample_light(&light, &sample, sun, lighting_of(group), error);
    if (ok && group->method == DESHADE_PHYSICAL)
        ok = fit_physical(group, &image, &light, calibrated, error);
    else if (ok)
        fit_classical(group, &image, &light);
    return ok;
}

static bool join_photographs(struct photo_group *group, bool match_tones, struct error *error)
{
    if (!mosaic_new(&group->mosaic, group->count, error))
        return false;
    for (int i = 0; i < group->count; i++)
        group->mosaic.layers[i] = photograph_layer(group->photographs[i]);
    return mosaic_fit(&group->mosaic, group->site, match_tones, error);
}

bool photo_group_fit(struct photo_group *group, const struct photo_options *options,
                     bool calibrated, struct error *error)
{
    const bool photographs = options->images.count > 0;
    group->method =
        photographs ? (enum deshade_method)max_int(0, options->deshade - 1) : DESHADE_NONE;
    group->exposure = 1;
    if ((options->register_shift && !photographs_register(group->photographs, group->count,
                                                          &group->sun, group->site, error)) ||
        !join_photographs(group, photographs, error))
        return false;
    const struct photo_layer layer = mosaic_layer(&group->mosaic);
    const char *name = group->count > 1 ? "the mosaic" : photograph_name(group->photographs[0]);
    if (group->method != DESHADE_NONE && !group->sun.known &&
        !photo_sun_estimate(&group->sun, &layer, name, group->site, true, error))
        return false;
    if (!group->sun.known)
        group->method = DESHADE_NONE;
    if (photographs && group->method == DESHADE_NONE)
        site_record(group->site, "deshade", "none");
    return group->method == DESHADE_NONE || fit_light(group, calibrated, error);
}
