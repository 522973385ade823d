#include "photo/sample.h"

#include "photo/register/landform.h"
#include "scene/rect.h"
#include "terrain/horizon/horizon.h"

enum { WHOLE_CELLS_MOST = 500000, PATCH_CELLS = 224, GAP_CELLS = 32, PROBES_A_PATCH = 4 };

/* A coarse look at the picture and the heights, with PROBES_A_PATCH cells along each patch. */
struct coarse_look {
    struct planes image, heights;
};

/* More for more data, and for more relief under it. */
static double patch_worth(const struct coarse_look *probe, int left, int top)
{
    double worth = 0;
    for (int y = top; y < top + PROBES_A_PATCH; y++)
        for (int x = left; x < left + PROBES_A_PATCH; x++) {
            const size_t cell = cell_index(x, y, probe->image.width);
            const float beside = probe->heights.at[cell_index(x ^ 1, y ^ 1, probe->image.width)];
            if (!isnan(probe->image.at[cell] + probe->heights.at[cell]))
                worth += 1 + log1p(clamp(fabsf(probe->heights.at[cell] - beside), 0, 1e4));
        }
    return worth;
}

/* The worthiest patch in each ninth of the patches, taken row by row or column by column. */
static int choose_patches(struct rect *patches, const struct coarse_look *probe, struct rect whole)
{
    enum { GROUPS = PATCHES_A_SIDE * PATCHES_A_SIDE };
    const int across = probe->image.width / PROBES_A_PATCH,
              down = probe->image.height / PROBES_A_PATCH;
    double best[GROUPS] = { 0 };
    for (int i = 0; i < across * down; i++) {
        const int x = i % across, y = i / across;
        const int group =
            min_int(across, down) < PATCHES_A_SIDE
                ? (across < down ? i : x * down + y) * GROUPS / (across * down)
                : y * PATCHES_A_SIDE / down * PATCHES_A_SIDE + x * PATCHES_A_SIDE / across;
        const double worth = patch_worth(probe, x * PROBES_A_PATCH, y * PROBES_A_PATCH);
        if (worth > best[group]) {
            best[group] = worth;
            patches[group] = rect_overlap(whole, (struct rect){ whole.x + x * PATCH_CELLS,
                                                                whole.y + y * PATCH_CELLS,
                                                                PATCH_CELLS, PATCH_CELLS });
        }
    }
    int count = 0;
    for (int group = 0; group < GROUPS; group++)
        if (best[group] > 0)
            patches[count++] = patches[group];
    return count;
}

static bool find_patches(struct rect *patches, int *count, const struct photo_site *site,
                         const struct photo_layer *layer, struct rect whole, struct error *error)
{
    struct grid grid = grid_crop(&site->work, whole);
    grid.width = max_int(1, whole.width / PATCH_CELLS) * PROBES_A_PATCH;
    grid.height = max_int(1, whole.height / PATCH_CELLS) * PROBES_A_PATCH;
    for (int i = 0; i < 6; i++)
        grid.transform[i] *= i % 3 ? (double)PATCH_CELLS / PROBES_A_PATCH : 1;
    struct coarse_look probe = { 0 };
    const bool ok = photo_layer_read(&probe.image, layer, &grid, error) &&
                    planes_new(&probe.heights, grid.width, grid.height, 1, error) &&
                    site->heights.read(site->heights.context, &grid, probe.heights.at, error);
    *count = ok ? choose_patches(patches, &probe, whole) : 0;
    planes_free(&probe.image);
    planes_free(&probe.heights);
    return ok;
}

bool sample_open(struct photo_sample *sample, const struct photo_site *site,
                 const struct photo_layer *layer, int margin, double sun_elevation_deg,
                 struct error *error)
{
    *sample = (struct photo_sample){ .width = 1, .height = 1 };
    struct rect rects[COUNT_OF(sample->patches)] = { map_box_cells(layer->box, &site->work,
                                                                   margin) };
    int count = !rect_is_empty(rects[0]);
    bool ok = rect_cells(rects[0]) <= WHOLE_CELLS_MOST ||
              find_patches(rects, &count, site, layer, rects[0], error);
    for (int i = 0; ok && i < count; i++) {
        struct patch *patch = &sample->patches[sample->count++];
        patch->x = i % PATCHES_A_SIDE * (PATCH_CELLS + GAP_CELLS);
        patch->y = i / PATCHES_A_SIDE * (PATCH_CELLS + GAP_CELLS);
        sample->width = max_int(sample->width, patch->x + rects[i].width);
        sample->height = max_int(sample->height, patch->y + rects[i].height);
        ok = terrain_crop_open(&patch->crop, site, &site->work, rects[i], sun_elevation_deg, error);
    }
    return ok;
}

void sample_close(struct photo_sample *sample)
{
    for (int i = 0; i < sample->count; i++)
        terrain_crop_close(&sample->patches[i].crop);
    sample->count = 0;
}

/* Makes new planes for one crop. */
typedef bool patch_maker(struct planes *planes, const struct terrain_crop *crop,
                         const void *context, struct error *error);

static bool assemble(const struct planes *whole, const struct photo_sample *sample,
                     patch_maker *make, const void *context, struct error *error)
{
    bool ok = true;
    for (const struct patch *patch = sample->patches; ok && patch < sample->patches + sample->count;
         patch++) {
        struct planes part = { 0 };
        ok = make(&part, &patch->crop, context, error);
        if (ok)
            planes_paste(whole, &part, patch->x, patch->y);
        planes_free(&part);
    }
    return ok;
}

static bool make_image(struct planes *planes, const struct terrain_crop *crop, const void *layer,
                       struct error *error)
{
    return photo_layer_read(planes, layer, &crop->grid, error);
}

bool sample_image(struct planes *image, const struct photo_sample *sample,
                  const struct photo_layer *layer, struct error *error)
{
    return planes_new(image, sample->width, sample->height, layer->bands, error) &&
           assemble(image, sample, make_image, layer, error);
}

struct illumination {
    struct sun sun;
    enum lighting lighting;
};

static bool make_light(struct planes *planes, const struct terrain_crop *crop, const void *context,
                       struct error *error)
{
    const struct illumination *by = context;
    return terrain_crop_light(planes, crop, by->sun, by->lighting, error);
}

bool sample_light(struct planes *light, const struct photo_sample *sample, struct sun sun,
                  enum lighting lighting, struct error *error)
{
    return planes_new(light, sample->width, sample->height, LIGHT_PLANES, error) &&
           assemble(light, sample, make_light, &(struct illumination){ sun, lighting }, error);
}

static bool make_landforms(struct planes *planes, const struct terrain_crop *crop, const void *axes,
                           struct error *error)
{
    struct planes ground = { 0 };
    const bool ok = ground_measure(&ground, &crop->terrain, crop->rect, false, error) &&
                    landforms_measure(planes, &ground, *(const struct cell_axes *)axes, error);
    planes_free(&ground);
    return ok;
}

bool sample_landforms(struct planes *forms, const struct photo_sample *sample,
                      struct cell_axes axes, struct error *error)
{
    return planes_new(forms, sample->width, sample->height, LANDFORM_PLANES, error) &&
           assemble(forms, sample, make_landforms, &axes, error);
}

static bool make_ground(struct planes *planes, const struct terrain_crop *crop, const void *context,
                        struct error *error)
{
    (void)context;
    return ground_measure(planes, &crop->terrain, crop->rect, true, error);
}

static bool make_horizon(struct planes *planes, const struct terrain_crop *crop,
                         const void *azimuth_deg, struct error *error)
{
    return planes_new(planes, crop->rect.width, crop->rect.height, 1, error) &&
           terrain_horizon(&crop->terrain, crop->rect, *(const double *)azimuth_deg, planes->at,
                           error);
}

static bool read_horizons(const void *sample, double azimuth_deg, const struct planes *horizon_deg,
                          struct error *error)
{
    return assemble(horizon_deg, sample, make_horizon, &azimuth_deg, error);
}

bool sample_guess_sun(struct sun_guess *guess, const struct photo_sample *sample,
                      const struct planes *image, struct error *error)
{
    struct planes ground;
    const bool ok =
        planes_new(&ground, sample->width, sample->height, GROUND_PLANES, error) &&
        assemble(&ground, sample, make_ground, NULL, error) &&
        sun_guess(guess, image, &ground, (struct horizon_source){ read_horizons, sample }, error);
    planes_free(&ground);
    return ok;
}
