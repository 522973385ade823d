#include "photo/read/images.h"

#include <stdlib.h>
#include <string.h>

#include "photo/read/warp.h"
#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"

const char *frame_name(const struct photo_image *frame)
{
    const char *path = frame->files[0]->path, *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool read_frame(const void *context, const struct grid *grid, const struct planes *planes,
                       struct error *error)
{
    const struct photo_image *frame = context;
    struct grid unshifted = *grid;
    unshifted.transform[0] -= frame->shift.x;
    unshifted.transform[3] -= frame->shift.y;
    for (int i = 0; i < frame->count; i++) {
        const struct photo_file *file = frame->files[i];
        const struct planes own = planes_view(planes, i, file->pixels.count);
        if (!photo_warp(&file->pixels, &file->place, &unshifted, &own, error))
            return false;
        for (size_t cell = 0; i > 0 && cell < plane_cells(planes); cell++)
            planes->at[cell] = isnan(own.at[cell]) ? NAN : planes->at[cell];
    }
    planes_share_gaps(planes);
    return true;
}

struct photo_layer frame_layer(const struct photo_image *frame)
{
    struct photo_layer layer = { read_frame, frame, 0,
                                 map_box_moved(frame->files[0]->place.box, frame->shift),
                                 frame->files[0]->place.pixel };
    for (int i = 0; i < frame->count; i++) {
        const struct photo_file *file = frame->files[i];
        layer.bands += file->pixels.count;
        layer.pixel = file->place.pixel.x < layer.pixel.x ? file->place.pixel : layer.pixel;
    }
    return layer;
}

static bool open_file(struct photo_file *file, const char *path, const struct placing *placing,
                      struct error *error)
{
    file->path = g_strdup(path);
    file->dataset = raster_open(path, error);
    return file->dataset && photo_place_open(&file->place, file->dataset, path, placing, error) &&
           photo_metadata_read(&file->metadata, file->dataset, path, error);
}

static bool open_files(struct frames *frames, const struct texts *paths,
                       const struct photo_options *options, const struct photo_site *site,
                       struct error *error)
{
    const struct texts *points = &options->control_points;
    gdal_enter();
    char *crs_wkt = options->crs ? crs_from_text(options->crs, error) : NULL;
    gdal_leave();
    bool ok = crs_wkt || !options->crs;
    for (int i = 0; ok && i < paths->count; i++) {
        const struct placing placing = { &site->terrain, crs_wkt,
                                         points->count ? points->at[i % points->count] : NULL,
                                         site->reporter };
        ok = open_file(&frames->files[frames->file_count++], paths->at[i], &placing, error);
    }
    free(crs_wkt);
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
static int gather_bands(struct photo_file **stack, const struct frames *frames, int first)
{
    int count = 0;
    for (int i = first; i < frames->file_count; i++)
        if (photo_pixels_are_grey(frames->files[i].dataset) &&
            same_ground(&frames->files[first], &frames->files[i]))
            stack[count++] = &frames->files[i];
    if (count >= 3 && stack[0] == &frames->files[first])
        return count;
    stack[0] = &frames->files[first];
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

static bool stack_bands(struct photo_image *frame, struct photo_file *const *stack, int count,
                        const struct numbers *wanted, struct error *error)
{
    const struct numbers order = wanted->count ? *wanted : natural_order(stack, count);
    for (frame->count = 0; frame->count < order.count; frame->count++) {
        const int number = (int)order.at[frame->count];
        if (number > count)
            return fail(error, "there is no band %d among the %d files of %s. Change --bands.",
                        number, count, stack[0]->path);
        frame->files[frame->count] = stack[number - 1];
    }
    return true;
}

static bool make_frame(struct photo_image *frame, struct photo_file *const *stack, int count,
                       const struct numbers *wanted, struct error *error)
{
    const struct numbers natural = { 0 };
    *frame = (struct photo_image){ 1, { stack[0] }, { 0, 0 } };
    for (int i = 0; i < count; i++)
        if (!photo_pixels_choose(&stack[i]->pixels, stack[i]->dataset, stack[i]->path,
                                 count > 1 ? &natural : wanted, error))
            return false;
    return count == 1 || stack_bands(frame, stack, count, wanted, error);
}

/* A tile that misses is left out, so that a whole folder of them can be named. */
static bool gather_frames(struct frames *frames, const struct numbers *wanted,
                          const struct reporter *reporter, struct error *error)
{
    struct photo_file *stack[PHOTO_FILES_MOST];
    int missed = 0;
    struct error miss = { 0 };
    for (int i = 0; i < frames->file_count; i++) {
        const struct photo_file *file = &frames->files[i];
        if (file->pixels.dataset)
            continue;
        if (!photo_place_overlaps(&file->place, file->path, missed ? error : &miss))
            missed++;
        else if (!make_frame(&frames->at[frames->count++], stack, gather_bands(stack, frames, i),
                             wanted, error))
            return false;
    }
    if (frames->count && missed)
        report_remark(reporter, REMARK_WARNING, "%d of %d files are left out. %s", missed,
                      frames->file_count, miss.message);
    return frames->count || fail(error, "%s", miss.message);
}

static bool check_frames(const struct frames *frames, const struct photo_options *options,
                         struct error *error)
{
    const int bands = frame_layer(&frames->at[0]).bands;
    for (int i = 1; i < frames->count; i++)
        if (frame_layer(&frames->at[i]).bands != bands)
            return fail(
                error,
                "%s has %d bands in use and %s has %d, so they make no mosaic. Pass --bands.",
                frames->at[0].files[0]->path, bands, frames->at[i].files[0]->path,
                frame_layer(&frames->at[i]).bands);
    const int points = options->control_points.count;
    return points == 0 || points == frames->file_count || (points == 1 && frames->count == 1) ||
           fail_usage(error,
                      "give --control-points once for each of the %d photographs, in their order.",
                      frames->file_count);
}

static bool open_listed(struct frames *frames, const struct texts *paths,
                        const struct photo_options *options, const struct photo_site *site,
                        struct error *error)
{
    if (paths->count > PHOTO_FILES_MOST)
        return fail(error, "%d photographs are over the limit of %d. Join them with gdalbuildvrt.",
                    paths->count, PHOTO_FILES_MOST);
    frames->files = allocate((size_t)paths->count, sizeof *frames->files, error);
    frames->at = allocate((size_t)paths->count, sizeof *frames->at, error);
    return frames->files && frames->at && open_files(frames, paths, options, site, error) &&
           gather_frames(frames, &options->bands, site->reporter, error) &&
           check_frames(frames, options, error);
}

bool frames_open(struct frames *frames, const struct photo_options *options,
                 const struct photo_site *site, struct error *error)
{
    *frames = (struct frames){ 0 };
    const struct texts *named = options->images.count ? &options->images : &options->albedo;
    struct texts paths = { 0 };
    bool ok = true;
    for (int i = 0; ok && i < named->count; i++)
        ok = raster_list_archive(named->at[i], &paths, error);
    ok = ok && open_listed(frames, &paths, options, site, error);
    texts_free(&paths);
    return ok;
}

void frames_close(struct frames *frames)
{
    for (int i = 0; i < frames->file_count; i++) {
        struct photo_file *file = &frames->files[i];
        photo_place_close(&file->place);
        photo_metadata_free(&file->metadata);
        raster_close(file->dataset);
        g_free(file->path);
    }
    free(frames->files);
    free(frames->at);
    *frames = (struct frames){ 0 };
}
