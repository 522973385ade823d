#include "cli/render/job.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/output.h"
#include "prepare/open.h"
#include "prepare/plan/pieces.h"
#include "scene/rect.h"

enum { WHOLE_PIXELS_MOST = 3840 * 2160, STRIP_PIXELS = 1 << 20 };

static struct scene *scene_under(const struct render_job *job, struct rect rect,
                                 struct error *error)
{
    const struct window *whole = &job->window;
    const double across = whole->width / whole->out_width, down = whole->height / whole->out_height;
    if (across == 1 && down == 1 && whole->x == 0 && whole->y == 0 &&
        rects_equal(rect, picture_rect(&job->scene->facts)))
        return scene_hold(job->scene);
    const struct window part = { whole->x + rect.x * across,
                                 whole->y + rect.y * down,
                                 rect.width * across,
                                 rect.height * down,
                                 rect.width,
                                 rect.height };
    return window_scene_new(job->scene, &part, error);
}

bool render_job_resize(struct render_job *job, int width, int height, struct error *error)
{
    job->window.out_width = width;
    job->window.out_height = height;
    scene_release(job->output);
    job->output = scene_under(job, (struct rect){ 0, 0, width, height }, error);
    return job->output != NULL;
}

static bool choose_window(struct render_job *job, struct error *error)
{
    const struct render_options *options = job->options;
    const struct rect all = picture_rect(&job->scene->facts);
    const double whole[] = { 0, 0, all.width, all.height };
    const double *at = options->region.count ? options->region.at : whole;
    if (at[2] <= 0 || at[3] <= 0 || at[0] >= all.width || at[1] >= all.height ||
        at[0] + at[2] <= 0 || at[1] + at[3] <= 0)
        return fail_usage(error,
                          "--region takes X,Y,W,H in pixels from the top left corner, and must "
                          "overlap this scene's %dx%d.",
                          all.width, all.height);
    job->window = (struct window){ .x = at[0], .y = at[1], .width = at[2], .height = at[3] };
    const struct numbers *asked =
        camera_output_size(&options->prepare.camera, &options->size, &job->scene->facts);
    const double *size = asked->count ? asked->at : at + 2;
    if (size[0] > fmax(all.width, OUTPUT_SIDE_MOST) || size[1] > fmax(all.height, OUTPUT_SIDE_MOST))
        return fail_usage(error,
                          "--region is far larger than this scene's %dx%d. Add --output-size.",
                          all.width, all.height);
    return render_job_resize(job, max_int((int)lround(size[0]), 1),
                             max_int((int)lround(size[1]), 1), error);
}

bool render_job_open(struct render_job *job, struct error *error)
{
    const struct aspect_options *aspect = &job->options->aspect;
    struct prepare_options prepare = job->options->prepare;
    prepare.photo.zone = aspect->zone; /* one --zone serves --time and --image-time */
    job->program = program_load(aspect_options_program(aspect), error);
    if (!job->program || !recipe_gather(&job->recipe, job->inputs, &prepare, error))
        return false;
    job->scene = scene_open_recipe(&job->recipe, job->reporter, error);
    if (!job->scene || !choose_window(job, error) ||
        !aspect_options_resolve(aspect, &job->scene->facts, job->reporter, &job->aspect, error))
        return false;
    const struct machine machine = aspect_options_machine(aspect);
    job->renderer = aspect_options_renderer(aspect, job->output, job->program, &machine, error);
    return job->renderer != NULL;
}

void render_job_close(struct render_job *job)
{
    host_free(job->renderer);
    scene_release(job->output);
    scene_release(job->scene);
    program_free(job->program);
    recipe_free(&job->recipe);
}

bool render_job_spares_inputs(const struct render_job *job, const char *path, struct error *error)
{
    if (access(path, F_OK) != 0)
        return true;
    const char *sensor = job->options->sensor.file;
    return (!sensor || output_differs_from_input(path, sensor, error)) &&
           aspect_options_spared(&job->options->aspect, path, error) &&
           scene_inputs_spared(job->inputs, &job->options->prepare, path, error);
}

/* Readies the renderer to draw this part of the output. */
static bool show(struct render_job *job, struct rect rect, struct error *error)
{
    const bool whole = rect.width == job->window.out_width && rect.height == job->window.out_height;
    if (!whole || job->renderer_scene != job->output) {
        struct scene *shown = whole ? scene_hold(job->output) : scene_under(job, rect, error);
        if (!shown)
            return false;
        host_set_scene(job->renderer, shown);
        job->renderer_scene = shown;
        scene_release(shown);
    }
    return host_update(job->renderer, &job->aspect, error);
}

static bool hangs_over(const struct render_job *job)
{
    const struct rect all = picture_rect(&job->scene->facts);
    const struct window *w = &job->window;
    return w->x < 0 || w->y < 0 || w->x + w->width > all.width || w->y + w->height > all.height;
}

static bool draw_piece(struct render_job *job, struct rect rect, enum sample_type type,
                       struct piece_taker taker, struct error *error)
{
    if (!show(job, rect, error))
        return false;
    const struct frame_shape shape = host_shape(job->renderer);
    const bool linear = type == SAMPLES_FLOAT;
    const int bands = linear ? shape.channels : (shape.grey ? 1 : 3);
    /* The first piece speaks for all, and a later one may hang over the scene's edge. */
    const bool alpha = shape.alpha || hangs_over(job);
    const struct picture picture = { .width = job->window.out_width,
                                     .height = job->window.out_height,
                                     .type = type,
                                     .bands = bands,
                                     .alpha = alpha,
                                     .facts = &job->output->facts };
    void *samples = allocate(rect_cells(rect),
                             linear ? (size_t)bands * sizeof(float) : sizeof(uint32_t), error);
    const bool ok = samples &&
                    (linear ? host_draw_values(job->renderer, samples, error)
                            : host_draw(job->renderer, samples, (size_t)rect.width, error)) &&
                    taker.take(taker.context, &picture, rect, samples, error);
    free(samples);
    return ok;
}

/* Where an edge between the scene's pixels falls in the output. The outermost pieces also take what
 * lies beyond the scene. */
static int edge_in_output(int edge, int last_edge, double start, double length, int out_length)
{
    if (edge == 0 || edge == last_edge)
        return edge ? out_length : 0;
    return (int)lround(clamp((edge - start) / length, 0, 1) * out_length);
}

/* Only a plan has more than one piece, so a piece's inner edges are in the picture's pixels. */
static struct rect output_over(const struct render_job *job, struct rect piece)
{
    const struct window *w = &job->window;
    const int width = job->scene->facts.width, height = job->scene->facts.height;
    const int left = edge_in_output(piece.x, width, w->x, w->width, w->out_width);
    const int top = edge_in_output(piece.y, height, w->y, w->height, w->out_height);
    const int right = edge_in_output(piece.x + piece.width, width, w->x, w->width, w->out_width);
    const int bottom =
        edge_in_output(piece.y + piece.height, height, w->y, w->height, w->out_height);
    return (struct rect){ left, top, right - left, bottom - top };
}

/* Strips use the same memory again, which is faster than fresh pages, and bounds an enlarged piece.
 * A frame of ordinary size stays whole, so that a sequence loads its banks once. */
static int strip_rows(const struct render_job *job, struct rect rect)
{
    const double room_cells = memory_bytes(&job->recipe.options.ground) / 4 / PIECE_CALLER_BYTES;
    const bool own_view = job->output == job->scene && job->scene->facts.perspective;
    if (own_view || (double)rect_cells(rect) <= fmin(WHOLE_PIXELS_MOST, room_cells))
        return rect.height;
    return max_int(STRIP_PIXELS / rect.width, 1);
}

static bool draw_rect(struct render_job *job, struct rect rect, enum sample_type type,
                      struct piece_taker taker, struct error *error)
{
    const int rows = strip_rows(job, rect);
    for (struct rect strip = { rect.x, rect.y, rect.width, rows }; strip.y < rect.y + rect.height;
         strip.y += rows)
        if (!draw_piece(job, rect_overlap(rect, strip), type, taker, error))
            return false;
    return true;
}

bool render_job_draw(struct render_job *job, enum sample_type type, struct piece_taker taker,
                     struct error *error)
{
    host_aim(job->renderer, true);
    const struct pieces pieces = pieces_of(&job->scene->facts, &job->recipe.options.ground);
    for (int i = 0; i < pieces.count; i++) {
        const struct rect rect = output_over(job, piece_at(&pieces, i));
        if (!rect_is_empty(rect) && !draw_rect(job, rect, type, taker, error))
            return false;
        if (pieces.count > 1)
            report_progress(job->reporter, "drawing", (i + 1.0) / pieces.count);
    }
    return true;
}

struct writing {
    const char *path;
    struct picture_writer *writer; /* begun by the first piece */
};

static bool write_piece(void *context, const struct picture *picture, struct rect rect,
                        const void *samples, struct error *error)
{
    struct writing *writing = context;
    if (!writing->writer)
        writing->writer = picture_begin(writing->path, picture, error);
    return writing->writer && picture_put(writing->writer, rect, samples, error);
}

bool render_job_write(struct render_job *job, const char *path, struct error *error)
{
    struct writing writing = { path, NULL };
    const enum sample_type type = job->options->as_float ? SAMPLES_FLOAT : SAMPLES_DISPLAY;
    if (render_job_draw(job, type, (struct piece_taker){ write_piece, &writing }, error))
        return picture_finish(writing.writer, error);
    picture_abandon(writing.writer);
    return false;
}
