#include "photo/deshade/quality.h"

#include "scene/rect.h"

/* Cosines of incidence: the sun is within 10 degrees of the slope, or as good as hidden. */
static const float GRAZING_BELOW = 0.174F, SHADOWED_BELOW = 0.01F;
static const float FILLED_ABOVE = 0.5F;

/* What one band's own value says. */
static void doubt_values(float *codes, const struct planes *image, const struct photo_group *group,
                         int band)
{
    const struct photograph *photograph = group->photographs[0];
    const bool stacked = photograph->count > 1;
    const float ceiling =
        0.99999F *
        photo_pixels_ceiling(&photograph->files[stacked ? band : 0]->pixels, stacked ? 0 : band);
    const double black =
        group->method == DESHADE_PHYSICAL ? fmax(group->physical.air[band].haze, 0) : 0;
    const float *values = plane_at(image, band);
    for (size_t i = 0; i < plane_cells(image); i++)
        codes[i] = (float)((band ? (int)codes[i] : 0) | (values[i] <= black ? DOUBT_NO_SIGNAL : 0) |
                           (values[i] >= ceiling ? DOUBT_SATURATED : 0));
}

static int doubt_light(float beam, float filled)
{
    if (isnan(beam))
        return DOUBT_NO_TERRAIN;
    return (filled > FILLED_ABOVE ? DOUBT_FILLED : 0) | (beam < SHADOWED_BELOW  ? DOUBT_SHADOWED
                                                         : beam < GRAZING_BELOW ? DOUBT_GRAZING
                                                                                : 0);
}

/* Holds a cell's albedo to its range, or blanks it, and returns its code. */
static int bound_albedo(const struct planes *albedo, size_t cell, int code)
{
    for (int band = 0; band < albedo->count; band++) {
        float *value = plane_at(albedo, band) + cell;
        code |= *value > PHOTO_ALBEDO_MOST ? DOUBT_SATURATED : 0;
        *value = code & DOUBT_NO_TERRAIN ? NAN : (float)clamp(*value, 0, PHOTO_ALBEDO_MOST);
    }
    return code;
}

bool photo_group_assess(struct planes *albedo, struct planes *quality,
                        const struct photo_group *group, const struct grid *grid,
                        struct error *error)
{
    struct photograph unmasked = *group->photographs[0];
    unmasked.clouds = NULL;
    const struct photo_layer layer = photograph_layer(&unmasked);
    const int reach = photo_group_reach(group, grid);
    const struct grid wider = grid_crop(grid, rect_grown(grid_rect(grid), reach));
    LOCAL_PLANES image = { 0 }, codes = { 0 }, filled = { 0 }, light = { 0 }, cloudy = { 0 };
    if (!photo_layer_read(&image, &layer, &wider, error) ||
        !planes_new(&codes, wider.width, wider.height, 1, error) ||
        !planes_new(&filled, wider.width, wider.height, 1, error) ||
        !photo_group_light(&light, group, &wider, error) ||
        !photograph_clouds(&cloudy, group->photographs[0], &wider, error))
        return false;
    for (int band = 0; band < image.count; band++)
        doubt_values(codes.at, &image, group, band);
    if ((group->method != DESHADE_NONE &&
         !photo_group_deshade(&image, filled.at, group, &wider, error)) ||
        !planes_new(albedo, grid->width, grid->height, image.count, error) ||
        !planes_new(quality, grid->width, grid->height, 1, error))
        return false;
    for (size_t i = 0; i < plane_cells(&image); i++) {
        const int code = (int)codes.at[i] | doubt_light(light.at[i], filled.at[i]) |
                         (cloudy.at && cloudy.at[i] > 0 ? DOUBT_CLOUD : 0);
        codes.at[i] = isnan(image.at[i]) ? NAN : (float)bound_albedo(&image, i, code);
    }
    planes_paste(albedo, &image, -reach, -reach);
    planes_paste(quality, &codes, -reach, -reach);
    return true;
}
