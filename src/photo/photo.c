#include "photo/photo.h"

#include <glib.h>
#include <stdlib.h>

#include "base/output.h"
#include "photo/check_sheet.h"
#include "raster/write/picture.h"
#include "scene/rect.h"

enum { PART_CELLS_MOST = 1024 * 1024 };

struct photo {
    struct photo_options options;
    char *crs_wkt; /* what the site's grids borrow */
    struct photo_site site;
    struct photographs photographs;
    struct photograph **by_group; /* each group borrows a run of these */
    int group_count;
    struct photo_group *groups;
    struct mosaic albedo; /* of the groups */
};

bool photo_is_wanted(const struct photo_options *options)
{
    double values[NUMBERS_MOST];
    return options->images.count ||
           (options->albedo.count && !photo_options_albedo_values(options, values));
}

static bool check_bands(const struct photo_options *options, struct error *error)
{
    return options->bands.count != 2 ||
           fail_usage(error,
                      "--bands takes one band number for grey, or three or more, as in 4,3,2.");
}

static bool check_sheet_path(const struct photo *photo, struct error *error)
{
    const char *path = photo->options.check_sheet;
    static const char OWNER = 0; /* a scene that is opened again writes the same sheet */
    bool ok = !path || picture_check_for(path, SAMPLES_DISPLAY, &OWNER, error);
    for (int i = 0; ok && path && i < photo->photographs.file_count; i++)
        ok = output_differs_from_input(path, photo->photographs.files[i].path, error);
    return ok;
}

struct photo *photo_open(const struct photo_options *options, const struct grid *terrain_grid,
                         const struct reporter *reporter, struct error *error)
{
    struct photo *photo = check_bands(options, error) ? allocate(1, sizeof *photo, error) : NULL;
    if (!photo)
        return NULL;
    photo->crs_wkt = g_strdup(terrain_grid->crs_wkt);
    photo->site = (struct photo_site){ .terrain = *terrain_grid,
                                       .reporter = reporter,
                                       .provenance = g_string_new(NULL) };
    photo->site.terrain.crs_wkt = photo->crs_wkt;
    if (options_overlay(photo_option_table, &photo->options, options, error) &&
        photographs_open(&photo->photographs, options, &photo->site, error) &&
        check_sheet_path(photo, error))
        return photo;
    photo_close(photo);
    return NULL;
}

void photo_close(struct photo *photo)
{
    if (!photo)
        return;
    for (int i = 0; i < photo->group_count; i++)
        mosaic_free(&photo->groups[i].mosaic);
    mosaic_free(&photo->albedo);
    photographs_close(&photo->photographs);
    options_free(photo_option_table, &photo->options);
    g_string_free(photo->site.provenance, TRUE);
    g_free(photo->crs_wkt);
    free(photo->by_group);
    free(photo->groups);
    free(photo);
}

struct footprint photo_footprint(const struct photo *photo)
{
    struct grid_box box = MAP_BOX_EMPTY;
    struct grid_point pixel = { INFINITY, INFINITY };
    for (const struct photograph *photograph = photo->photographs.at;
         photograph < photo->photographs.at + photo->photographs.count; photograph++) {
        const struct photo_layer layer = photograph_layer(photograph);
        box = map_box_union(box, map_box_union(layer.box, photograph->files[0]->place.box));
        pixel = layer.pixel.x < pixel.x ? layer.pixel : pixel;
    }
    return (struct footprint){ box, pixel };
}

int photo_bands(const struct photo *photo)
{
    return photograph_layer(&photo->photographs.at[0]).bands;
}

const char *photo_provenance(const struct photo *photo)
{
    return photo->site.provenance->str;
}

/* Starts a group with photograph `first`, and adds all the others that share its sun. */
static void gather_group(struct photo *photo, const struct photo_sun *suns, bool *taken, int first,
                         struct photograph **run)
{
    struct photo_group *group = &photo->groups[photo->group_count++];
    *group = (struct photo_group){ .site = &photo->site, .sun = suns[first], .photographs = run };
    for (int i = first; i < photo->photographs.count; i++)
        if (!taken[i] && photo_suns_agree(&suns[first], &suns[i])) {
            taken[i] = true;
            group->photographs[group->count++] = &photo->photographs.at[i];
        }
}

static bool gather_groups(struct photo *photo, struct error *error)
{
    const struct photo_options *options = &photo->options;
    const bool sun_matters = options->register_shift || options->check_sheet ||
                             (options->images.count && options->deshade - 1 != DESHADE_NONE);
    const size_t count = (size_t)photo->photographs.count;
    g_autofree struct photo_sun *suns = allocate(count, sizeof *suns, error);
    photo->groups = allocate(count, sizeof *photo->groups, error);
    photo->by_group = allocate(count, sizeof(struct photograph *), error);
    bool ok = suns && photo->groups && photo->by_group, taken[PHOTO_FILES_MOST] = { false };
    for (size_t i = 0; ok && sun_matters && i < count; i++)
        ok = photo_sun_stated(&suns[i], &photo->photographs.at[i], options, &photo->site, error);
    for (int i = 0, placed = 0; ok && i < photo->photographs.count; i++)
        if (!taken[i]) {
            gather_group(photo, suns, taken, i, photo->by_group + placed);
            placed += photo->groups[photo->group_count - 1].count;
        }
    return ok;
}

bool photo_fit(struct photo *photo, const struct height_source *heights, struct error *error)
{
    const struct photo_options *options = &photo->options;
    photo->site.heights = *heights;
    bool ok = site_survey(&photo->site, photo_footprint(photo).cell, error) &&
              photographs_linearise(&photo->photographs, options, &photo->site, error) &&
              gather_groups(photo, error) && mosaic_new(&photo->albedo, photo->group_count, error);
    for (int i = 0; ok && i < photo->group_count; i++) {
        ok = photo_group_fit(&photo->groups[i], options, photo->photographs.calibrated, error);
        if (ok)
            photo->albedo.layers[i] = photo_group_albedo(&photo->groups[i]);
    }
    return ok && mosaic_fit(&photo->albedo, &photo->site, options->images.count > 0, error) &&
           (!options->check_sheet ||
            photo_sheet_write(options->check_sheet, &photo->groups[0], error));
}

/* `whole` covers `grid`. Small parts bound the memory that deshading takes. */
static bool read_in_parts(const struct planes *whole, const struct photo_layer *layer,
                          const struct grid *grid, struct rect part, struct error *error)
{
    if (rect_cells(part) > PART_CELLS_MOST) {
        struct rect halves[2];
        rect_halve(part, part.width > part.height, halves);
        return read_in_parts(whole, layer, grid, halves[0], error) &&
               read_in_parts(whole, layer, grid, halves[1], error);
    }
    const struct grid own = grid_crop(grid, part);
    LOCAL_PLANES planes = { 0 };
    const bool ok = photo_layer_read(&planes, layer, &own, error);
    if (ok)
        planes_paste(whole, &planes, part.x, part.y);
    return ok;
}

bool photo_albedo(struct photo *photo, const struct grid *grid, struct rect rect, float *albedo,
                  struct error *error)
{
    const struct photo_layer layer = mosaic_layer(&photo->albedo);
    const struct grid own = grid_crop(grid, rect);
    const struct planes whole = { rect.width, rect.height, layer.bands, albedo };
    if (!read_in_parts(&whole, &layer, &own, (struct rect){ 0, 0, rect.width, rect.height }, error))
        return false;
    for (size_t i = 0; i < plane_cells(&whole) * (size_t)whole.count; i++)
        albedo[i] = isnan(albedo[i]) ? NAN : (float)clamp(albedo[i], 0, PHOTO_ALBEDO_MOST);
    return true;
}
