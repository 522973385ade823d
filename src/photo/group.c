#include "photo/group.h"

#include "photo/register/register.h"
#include "photo/sample.h"
#include "scene/rect.h"

enum { WORK_CELLS_MOST = 800 * 800 };

/* Hardly any land is darker than this. A picture that says so, without units, is underexposed. */
static const double ALBEDO_IMPLAUSIBLE = 0.04, ALBEDO_LEAST = 0.03, ALBEDO_TYPICAL = 0.1;

static enum lighting lighting_of(const struct photo_group *shoot)
{
    return shoot->method == DESHADE_PHYSICAL ? LIGHT_IN_FULL : LIGHT_BY_SLOPE;
}

/* New planes on the work grid, from which the method deshades. */
static bool make_guide(struct planes *guide, const struct photo_group *shoot, struct rect rect,
                       struct error *error)
{
    const struct photo_layer photograph = mosaic_layer(&shoot->mosaic);
    const bool physical = shoot->method == DESHADE_PHYSICAL;
    struct photo_terrain plot;
    struct planes light = { 0 }, image = { 0 };
    bool ok =
        plot_open(&plot, shoot->site, &shoot->site->work, rect, shoot->sun.sun.elevation_deg,
                  error) &&
        plot_light(physical ? &light : guide, &plot, shoot->sun.sun, lighting_of(shoot), error);
    ok = ok && (!physical || (photo_layer_read(&image, &photograph, &plot.grid, error) &&
                              physical_guide(guide, &shoot->physical, &image, &light, error)));
    plot_close(&plot);
    planes_free(&light);
    planes_free(&image);
    return ok;
}

static void resample_between(const struct planes *to, const struct grid *to_grid,
                             const struct planes *from, const struct grid *from_grid)
{
    struct picture_point at[3];
    for (int i = 0; i < 3; i++) {
        const struct grid_point place = grid_to_map(to_grid, i == 1, i == 2);
        const struct grid_point cell = grid_from_map(from_grid, place.x, place.y);
        at[i] = (struct picture_point){ cell.x, cell.y };
    }
    resample_affine(to, from, at[0], (struct picture_point){ at[1].x - at[0].x, at[1].y - at[0].y },
                    (struct picture_point){ at[2].x - at[0].x, at[2].y - at[0].y });
}

/* Fills `guide`, which covers `grid`, in parts that are small enough on the work grid. */
static bool fill_guide(const struct planes *guide, const struct photo_group *shoot,
                       const struct grid *grid, struct rect part, struct error *error)
{
    const struct grid own = grid_crop(grid, part), *work = &shoot->site->work;
    const struct rect rect = map_box_cells(map_box_of_grid(&own), work, GUIDE_REACH_CELLS);
    if (rect_is_empty(rect))
        return true;
    if (rect_cells(rect) > WORK_CELLS_MOST && rect_cells(part) > 1) {
        struct rect first, second;
        rect_halve(part, part.width > part.height, &first, &second);
        return fill_guide(guide, shoot, grid, first, error) &&
               fill_guide(guide, shoot, grid, second, error);
    }
    const struct grid source = grid_crop(work, rect);
    struct planes made = { 0 }, moved = { 0 };
    const bool ok = make_guide(&made, shoot, rect, error) &&
                    planes_new(&moved, part.width, part.height, guide->count, error);
    if (ok) {
        resample_between(&moved, &own, &made, &source);
        planes_paste(guide, &moved, part.x, part.y);
    }
    planes_free(&made);
    planes_free(&moved);
    return ok;
}

static bool deshade(const struct planes *image, const struct photo_group *shoot,
                    const struct grid *grid, struct error *error)
{
    const bool physical = shoot->method == DESHADE_PHYSICAL;
    struct planes guide;
    bool ok =
        planes_new(&guide, grid->width, grid->height,
                   physical ? GUIDE_ALBEDO + image->count : LIGHT_PLANES, error) &&
        fill_guide(&guide, shoot, grid, (struct rect){ 0, 0, grid->width, grid->height }, error);
    if (ok && physical)
        ok = physical_apply(&shoot->physical, image, &guide, error);
    else if (ok)
        classical_apply(&shoot->classical, image, &guide);
    planes_free(&guide);
    return ok;
}

static bool read_albedo(const void *context, const struct grid *grid, const struct planes *planes,
                        struct error *error)
{
    const struct photo_group *shoot = context;
    const struct photo_layer photograph = mosaic_layer(&shoot->mosaic);
    const struct grid wider =
        grid_crop(grid, rect_grown((struct rect){ 0, 0, grid->width, grid->height }, GRAIN_REACH));
    struct planes image;
    const bool ok = photo_layer_read(&image, &photograph, &wider, error) &&
                    deshade(&image, shoot, &wider, error);
    if (ok)
        planes_paste(planes, &image, -GRAIN_REACH, -GRAIN_REACH);
    for (size_t i = 0; ok && i < plane_cells(planes) * (size_t)planes->count; i++)
        planes->at[i] *= (float)shoot->exposure;
    planes_free(&image);
    return ok;
}

struct photo_layer shoot_albedo(const struct photo_group *shoot)
{
    struct photo_layer layer = mosaic_layer(&shoot->mosaic);
    if (shoot->method != DESHADE_NONE) {
        layer.read = read_albedo;
        layer.context = shoot;
    }
    return layer;
}

static void record_bands(struct photo_site *site, const char *key, const double *values, int bands,
                         const char *remark)
{
    GString *text = g_string_new(NULL);
    for (int band = 0; band < bands; band++)
        g_string_append_printf(text, "%s%.*f", band ? ", " : "", values[band] < 0.1 ? 4 : 3,
                               values[band]);
    site_record(site, key, "%s%s", text->str, remark);
    g_string_free(text, TRUE);
}

/* Towards a typical albedo, as far as the highlights allow, and at least to a dark forest's. */
static void expose(struct photo_group *shoot, const struct planes *image)
{
    const double median = shoot->physical.median_albedo;
    if (!(median > 0 && median < ALBEDO_IMPLAUSIBLE))
        return;
    const double highlight =
        percentile(image->at, plane_cells(image) * (size_t)image->count, 0.9999);
    shoot->exposure = clamp(PHOTO_ALBEDO_MOST / highlight, fmax(ALBEDO_LEAST / median, 1),
                            ALBEDO_TYPICAL / median);
    site_record(shoot->site, "exposure",
                "x %.1f, for a median albedo of %.2f (--image-white sets the scale instead)",
                shoot->exposure, shoot->exposure * median);
}

static bool fit_physical(struct photo_group *shoot, const struct planes *image,
                         const struct planes *light, bool calibrated, struct error *error)
{
    const double *t = shoot->site->work.transform;
    const double fineness = hypot(t[1], t[2]) / mosaic_layer(&shoot->mosaic).pixel.x;
    const struct physical_light *fit = &shoot->physical;
    if (!physical_fit(&shoot->physical, image, light, shoot->sun.sun, fineness, error))
        return false;
    double haze[PHOTO_BANDS_MOST], sky[PHOTO_BANDS_MOST];
    for (int band = 0; band < fit->bands; band++) {
        haze[band] = fit->air[band].haze;
        sky[band] = fit->air[band].sky / (fit->air[band].sky + fit->level_beam);
    }
    record_bands(shoot->site, "haze", haze, image->count, "");
    record_bands(shoot->site, "sky light", sky, image->count, " of the light on level ground");
    if (!calibrated)
        expose(shoot, image);
    return true;
}

static void fit_classical(struct photo_group *shoot, const struct planes *image,
                          const struct planes *light)
{
    shoot->classical = classical_cosine(shoot->sun.sun);
    if (shoot->method == DESHADE_MINNAERT) {
        shoot->classical = classical_minnaert(image, light, shoot->sun.sun);
        record_bands(shoot->site, "minnaert k", shoot->classical.k, image->count, "");
    }
    if (shoot->method == DESHADE_C) {
        shoot->classical = classical_c(image, light, shoot->sun.sun);
        record_bands(shoot->site, "c", shoot->classical.c, image->count,
                     shoot->classical.bounded
                         ? " (a clear sky's, where the fitted value was negative)"
                         : "");
    }
}

static bool fit_light(struct photo_group *shoot, bool calibrated, struct error *error)
{
    static const char *const names[] = { "physical", "cosine", "minnaert", "c" };
    const struct photo_layer layer = mosaic_layer(&shoot->mosaic);
    const struct sun sun = shoot->sun.sun;
    site_record(shoot->site, "image sun", "%.1f, %.1f, %s", sun.azimuth_deg, sun.elevation_deg,
                shoot->sun.source);
    site_record(shoot->site, "deshade", "%s", names[shoot->method]);
    struct photo_sample sample;
    struct planes image = { 0 }, light = { 0 };
    bool ok = sample_open(&sample, shoot->site, &layer, 0, sun.elevation_deg, error) &&
              sample_image(&image, &sample, &layer, error) &&
              sample_light(&light, &sample, sun, lighting_of(shoot), error);
    sample_close(&sample);
    if (ok && shoot->method == DESHADE_PHYSICAL)
        ok = fit_physical(shoot, &image, &light, calibrated, error);
    else if (ok)
        fit_classical(shoot, &image, &light);
    planes_free(&image);
    planes_free(&light);
    return ok;
}

static bool join_frames(struct photo_group *shoot, bool match_tones, struct error *error)
{
    if (!mosaic_new(&shoot->mosaic, shoot->count, error))
        return false;
    for (int i = 0; i < shoot->count; i++)
        shoot->mosaic.layers[i] = frame_layer(shoot->frames[i]);
    return mosaic_fit(&shoot->mosaic, shoot->site, match_tones, error);
}

bool shoot_fit(struct photo_group *shoot, const struct photo_options *options, bool calibrated,
               struct error *error)
{
    const bool photographs = options->images.count > 0;
    shoot->method =
        photographs ? (enum deshade_method)max_int(0, options->deshade - 1) : DESHADE_NONE;
    shoot->exposure = 1;
    if ((options->register_shift &&
         !frames_register(shoot->frames, shoot->count, &shoot->sun, shoot->site, error)) ||
        !join_frames(shoot, photographs, error))
        return false;
    const struct photo_layer layer = mosaic_layer(&shoot->mosaic);
    const char *name = shoot->count > 1 ? "the mosaic" : frame_name(shoot->frames[0]);
    if (shoot->method != DESHADE_NONE && !shoot->sun.known &&
        !photo_sun_estimate(&shoot->sun, &layer, name, shoot->site, true, error))
        return false;
    if (!shoot->sun.known)
        shoot->method = DESHADE_NONE;
    if (photographs && shoot->method == DESHADE_NONE)
        site_record(shoot->site, "deshade", "none");
    return shoot->method == DESHADE_NONE || fit_light(shoot, calibrated, error);
}
