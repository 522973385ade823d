#include "photo/sample.h"

#include "photo/register/landform.h"
#include "scene/rect.h"
#include "terrain/horizon/horizon.h"

enum { WHOLE_CELLS_MOST = 500000, PATCH_CELLS = 224, GAP_CELLS = 32, COARSE_A_PATCH = 4 };

/* A coarse copy of the picture and the heights, with COARSE_A_PATCH cells along each patch. */
struct coarse_copy {
    struct planes image, heights;
};

/* A patch scores higher for more data, and for more relief under it. */
static double patch_score(const struct coarse_copy *coarse, int left, int top)
{
    double score = 0;
    for (int y = top; y < top + COARSE_A_PATCH; y++)
        for (int x = left; x < left + COARSE_A_PATCH; x++) {
            const size_t cell = cell_index(x, y, coarse->image.width);
            const float beside = coarse->heights.at[cell_index(x ^ 1, y ^ 1, coarse->image.width)];
            if (!isnan(coarse->image.at[cell] + coarse->heights.at[cell]))
                score += 1 + log1p(clamp(fabsf(coarse->heights.at[cell] - beside), 0, 1e4));
        }
    return score;
}

/* The best patch in each ninth of the patches, taken row by row or column by column. */
static int choose_patches(struct rect *patches, const struct coarse_copy *coarse, struct rect whole)
{
    enum { GROUPS = PATCHES_A_SIDE * PATCHES_A_SIDE };
    const int across = coarse->image.width / COARSE_A_PATCH,
              down = coarse->image.height / COARSE_A_PATCH;
    double best[GROUPS] = { 0 };
    for (int i = 0; i < across * down; i++) {
        const int x = i % across, y = i / across;
        const int group =
            min_int(across, down) < PATCHES_A_SIDE
                ? (across < down ? i : x * down + y) * GROUPS / (across * down)
                : y * PATCHES_A_SIDE / down * PATCHES_A_SIDE + x * PATCHES_A_SIDE / across;
        const double score = patch_score(coarse, x * COARSE_A_PATCH, y * COARSE_A_PATCH);
        if (score > best[group]) {
            best[group] = score;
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
    grid.width = max_int(1, whole.width / PATCH_CELLS) * COARSE_A_PATCH;
    grid.height = max_int(1, whole.height / PATCH_CELLS) * COARSE_A_PATCH;
    for (int i = 0; i < 6; i++)
        grid.transform[i] *= i % 3 ? (double)PATCH_CELLS / COARSE_A_PATCH : 1;
    LOCAL_PLANES image = { 0 }, heights = { 0 };
    if (!photo_layer_read(&image, layer, &grid, error) ||
        !planes_new(&heights, grid.width, grid.height, 1, error) ||
        !site->heights.read(site->heights.context, &grid, heights.at, error))
        return false;
    *count = choose_patches(patches, &(struct coarse_copy){ image, heights }, whole);
    return true;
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
}

/* Makes new planes for one crop. */
typedef bool patch_maker(struct planes *planes, const struct terrain_crop *crop,
                         const void *context, struct error *error);

/* Makes `count` new planes for the whole sample, patch by patch. */
static bool assemble(struct planes *whole, int count, const struct photo_sample *sample,
                     patch_maker *make, const void *context, struct error *error)
{
    bool ok = planes_new(whole, sample->width, sample->height, count, error);
    for (int i = 0; ok && i < sample->count; i++) {
        const struct patch *patch = &sample->patches[i];
        LOCAL_PLANES part = { 0 };
        ok = make(&part, &patch->crop, context, error);
        if (ok)
            planes_paste(whole, &part, patch->x, patch->y);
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
    return assemble(image, layer->bands, sample, make_image, layer, error);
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
    return assemble(light, LIGHT_PLANES, sample, make_light,
                    &(struct illumination){ sun, lighting }, error);
}

static bool make_landforms(struct planes *planes, const struct terrain_crop *crop, const void *axes,
                           struct error *error)
{
    LOCAL_PLANES ground = { 0 };
    return ground_measure(&ground, &crop->terrain, crop->rect, false, error) &&
           landforms_measure(planes, &ground, *(const struct cell_axes *)axes, error);
}

bool sample_landforms(struct planes *forms, const struct photo_sample *sample,
                      struct cell_axes axes, struct error *error)
{
    return assemble(forms, LANDFORM_PLANES, sample, make_landforms, &axes, error);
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

bool sample_ground(struct planes *ground, const struct photo_sample *sample, struct error *error)
{
    return assemble(ground, GROUND_PLANES, sample, make_ground, NULL, error);
}

bool sample_horizon(struct planes *horizon_deg, const struct photo_sample *sample,
                    double azimuth_deg, struct error *error)
{
    return assemble(horizon_deg, 1, sample, make_horizon, &azimuth_deg, error);
}
