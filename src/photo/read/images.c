#include "photo/read/images.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "photo/deshade/classical.h"
#include "photo/read/product.h"
#include "photo/read/warp.h"
#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"

const char *photograph_name(const struct photograph *photograph)
{
    const char *path = photograph->files[0]->path, *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static struct grid before_shift(const struct photograph *photograph, struct grid grid)
{
    grid.transform[0] -= photograph->shift.x;
    grid.transform[3] -= photograph->shift.y;
    return grid;
}

bool photograph_clouds(struct planes *cloudy, const struct photograph *photograph,
                       const struct grid *grid, struct error *error)
{
    const struct grid unshifted = before_shift(photograph, *grid);
    return !photograph->clouds ||
           (planes_new(cloudy, grid->width, grid->height, 1, error) &&
            cloud_mask_read(photograph->clouds, &unshifted, cloudy->at, error));
}

static bool read_photograph(const void *context, const struct grid *grid,
                            const struct planes *planes, struct error *error)
{
    const struct photograph *photograph = context;
    const struct grid unshifted = before_shift(photograph, *grid);
    for (int i = 0; i < photograph->count; i++) {
        const struct photo_file *file = photograph->files[i];
        const struct planes own = planes_view(planes, i, file->pixels.count);
        if (!photo_warp(&file->pixels, &file->place, &unshifted, &own, error))
            return false;
        for (size_t cell = 0; i > 0 && cell < plane_cells(planes); cell++)
            planes->at[cell] = isnan(own.at[cell]) ? NAN : planes->at[cell];
    }
    LOCAL_PLANES cloudy = { 0 };
    if (!photograph_clouds(&cloudy, photograph, grid, error))
        return false;
    for (size_t cell = 0; cell < plane_cells(&cloudy); cell++)
        planes->at[cell] = cloudy.at[cell] > 0 ? NAN : planes->at[cell];
    planes_share_gaps(planes);
    return true;
}

struct photo_layer photograph_layer(const struct photograph *photograph)
{
    struct photo_layer layer = { read_photograph, photograph, 0,
                                 map_box_moved(photograph->files[0]->place.box, photograph->shift),
                                 photograph->files[0]->place.pixel };
    for (int i = 0; i < photograph->count; i++) {
        const struct photo_file *file = photograph->files[i];
        layer.bands += file->pixels.count;
        layer.pixel = file->place.pixel.x < layer.pixel.x ? file->place.pixel : layer.pixel;
    }
    return layer;
}

static bool open_file(struct photo_file *file, const char *path, const struct place_hints *hints,
                      struct error *error)
{
    file->path = g_strdup(path);
    file->dataset = raster_open(path, error);
    return file->dataset && photo_place_open(&file->place, file->dataset, path, hints, error) &&
           photo_metadata_read(&file->metadata, file->dataset, path, error);
}

static bool open_files(struct photographs *photographs, const struct texts *paths,
                       const struct photo_options *options, const struct photo_site *site,
                       struct error *error)
{
    const struct texts *points = &options->control_points;
    gdal_enter();
    g_autofree char *crs_wkt = options->crs ? crs_from_text(options->crs, error) : NULL;
    gdal_leave();
    bool ok = crs_wkt || !options->crs;
    for (int i = 0; ok && i < paths->count; i++) {
        const struct place_hints hints = { &site->terrain, crs_wkt,
                                           points->count ? points->at[i % points->count] : NULL,
                                           site->reporter };
        ok = open_file(&photographs->files[photographs->file_count++], paths->at[i], &hints, error);
    }
    return ok;
}

static bool same_ground(const struct photo_file *a, const struct photo_file *b)
{
    const struct grid_box one = a->place.box, other = b->place.box;
    const double slack_x = 2.5 * fmax(a->place.pixel.x, b->place.pixel.x);
    const double slack_y = 2.5 * fmax(a->place.pixel.y, b->place.pixel.y);
    return fabs(one.left - other.left) < slack_x && fabs(one.right - other.right) < slack_x &&
           fabs(one.top - other.top) < slack_y && fabs(one.bottom - other.bottom) < slack_y;
}

/* The files from `first` on that are bands of one photograph: three or more, grey, on one ground.
 */
static int gather_bands(struct photo_file **stack, const struct photographs *photographs, int first)
{
    int count = 0;
    for (int i = first; i < photographs->file_count; i++)
        if (photo_pixels_are_grey(photographs->files[i].dataset) &&
            same_ground(&photographs->files[first], &photographs->files[i]))
            stack[count++] = &photographs->files[i];
    if (count >= 3 && stack[0] == &photographs->files[first])
        return count;
    stack[0] = &photographs->files[first];
    return 1;
}

/* Red, green and blue if the files say which they are, and else the first three. */
static struct numbers natural_order(struct photo_file *const *stack, int count)
{
    struct numbers named = { 3, { 0 } };
    gdal_enter();
    for (int i = count; i > 0; i--)
        named.at[photo_band_colour(stack[i - 1]->dataset, 1)] = i;
    gdal_leave();
    return named.at[0] * named.at[1] * named.at[2] > 0 ? named : (struct numbers){ 3, { 1, 2, 3 } };
}

static bool stack_bands(struct photograph *photograph, struct photo_file *const *stack, int count,
                        const struct numbers *wanted, struct error *error)
{
    const struct numbers order = wanted->count ? *wanted : natural_order(stack, count);
    for (photograph->count = 0; photograph->count < order.count; photograph->count++) {
        const int number = (int)order.at[photograph->count];
        if (number > count)
            return fail(error, "there is no band %d among the %d files of %s. Change --bands.",
                        number, count, stack[0]->path);
        photograph->files[photograph->count] = stack[number - 1];
    }
    return true;
}

static bool make_photograph(struct photograph *photograph, struct photo_file *const *stack,
                            int count, const struct numbers *wanted, struct error *error)
{
    const struct numbers natural = { 0 };
    *photograph = (struct photograph){ .count = 1, .files = { stack[0] } };
    for (int i = 0; i < count; i++)
        if (!photo_pixels_choose(&stack[i]->pixels, stack[i]->dataset, stack[i]->path,
                                 count > 1 ? &natural : wanted, error))
            return false;
    return count == 1 || stack_bands(photograph, stack, count, wanted, error);
}

/* A tile that misses is left out, so that a whole folder of them can be named. */
static bool gather_photographs(struct photographs *photographs, const struct numbers *wanted,
                               const struct reporter *reporter, struct error *error)
{
    struct photo_file *stack[PHOTO_FILES_MOST];
    int missed = 0;
    struct error miss = { 0 };
    for (int i = 0; i < photographs->file_count; i++) {
        const struct photo_file *file = &photographs->files[i];
        if (file->pixels.dataset)
            continue;
        if (!photo_place_overlaps(&file->place, file->path, missed ? error : &miss))
            missed++;
        else if (!make_photograph(&photographs->at[photographs->count++], stack,
                                  gather_bands(stack, photographs, i), wanted, error))
            return false;
    }
    if (photographs->count && missed)
        report_remark(reporter, REMARK_WARNING, "%d of %d files are left out. %s", missed,
                      photographs->file_count, miss.message);
    return photographs->count || fail(error, "%s", miss.message);
}

static bool check_photographs(const struct photographs *photographs,
                              const struct photo_options *options, struct error *error)
{
    const int bands = photograph_layer(&photographs->at[0]).bands;
    for (int i = 1; i < photographs->count; i++)
        if (photograph_layer(&photographs->at[i]).bands != bands)
            return fail(
                error,
                "%s has %d bands in use and %s has %d, so they make no mosaic. Pass --bands.",
                photographs->at[0].files[0]->path, bands, photographs->at[i].files[0]->path,
                photograph_layer(&photographs->at[i]).bands);
    const int points = options->control_points.count;
    return points == 0 || points == photographs->file_count ||
           (points == 1 && photographs->count == 1) ||
           fail_usage(error,
                      "give --control-points once for each of the %d photographs, in their order.",
                      photographs->file_count);
}

static bool check_options(const struct photo_options *options, struct error *error)
{
    if (options->images.count && options->albedo.count)
        return fail_usage(error,
                          "--image is deshaded and --albedo is used as it is. Give one of them.");
    if (options->sun.count && options->time)
        return fail_usage(error,
                          "--image-sun and --image-time both place the sun. Give one of them.");
    if (options->sun.count && !(options->sun.at[1] > 0 && options->sun.at[1] <= 90))
        return fail_usage(
            error, "--image-sun takes an azimuth, then an elevation above 0 and up to 90, not %g.",
            options->sun.at[1]);
    if (options->deshade && options->deshade - 1 != DESHADE_NONE && !options->images.count)
        return fail_usage(error,
                          "--albedo is used as it is. To deshade that file, give it as --image.");
    for (int i = 0; i < options->bands.count; i++)
        if (options->bands.at[i] != floor(options->bands.at[i]))
            return fail_usage(error, "--bands takes whole band numbers, as in 4,3,2.");
    return true;
}

bool photographs_open(struct photographs *photographs, const struct photo_options *options,
                      const struct photo_site *site, struct error *error)
{
    *photographs = (struct photographs){ 0 };
    if (!check_options(options, error))
        return false;
    const struct texts *named = options->images.count ? &options->images : &options->albedo;
    LOCAL_TEXTS paths = { 0 };
    struct numbers wanted = options->bands;
    for (int i = 0; i < named->count; i++) {
        const int before = paths.count;
        if (!product_list_bands(named->at[i], &options->bands, &paths, error))
            return false;
        /* A product's files are now the wanted bands, in their order. */
        for (int band = 0; paths.count > before && band < wanted.count; band++)
            wanted.at[band] = band + 1;
        if (paths.count == before && !raster_list_archive(named->at[i], &paths, error))
            return false;
    }
    if (paths.count > PHOTO_FILES_MOST)
        return fail(error, "%d photographs are over the limit of %d. Join them with gdalbuildvrt.",
                    paths.count, PHOTO_FILES_MOST);
    photographs->files = allocate((size_t)paths.count, sizeof *photographs->files, error);
    photographs->at = allocate((size_t)paths.count, sizeof *photographs->at, error);
    return photographs->files && photographs->at &&
           open_files(photographs, &paths, options, site, error) &&
           gather_photographs(photographs, &wanted, site->reporter, error) &&
           check_photographs(photographs, options, error);
}

void photographs_close(struct photographs *photographs)
{
    for (int i = 0; i < photographs->file_count; i++) {
        struct photo_file *file = &photographs->files[i];
        photo_place_close(&file->place);
        raster_close(file->dataset);
        g_free(file->path);
    }
    free(photographs->files);
    free(photographs->at);
}
