/* Runs the machine over a picture, whole or in pieces, and passes the result to the sensor. */
#include <omp.h>
#include <stdlib.h>

#include "prepare/plan/pieces.h"
#include "render/exposure.h"
#include "scene/rect.h"

enum { WHOLE_PIXELS_MOST = 3840 * 2160, STRIP_PIXELS = 1 << 20, CANCELLABLE_PIXELS = 1 << 16 };

/* Steps through the window: the pieces of a large plan, and each of them in strips. */
struct strip_walk {
    struct pieces pieces;
    int next_piece, rows;
    struct rect rest, strip;
    bool labelled; /* each strip gets its part of the labels */
};

/* Making banks keeps to the request's threads too. Returns the caller's own number, to put back. */
static int limit_threads(const struct request *request)
{
    const int before = omp_get_max_threads();
    if (request->machine.threads > 0)
        omp_set_num_threads(request->machine.threads);
    return before;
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
static struct rect output_over(const struct window *w, const struct pieces *pieces, int index)
{
    const struct rect piece = piece_at(pieces, index);
    const int width = pieces->width, height = pieces->height;
    const int left = edge_in_output(piece.x, width, w->x, w->width, w->out_width);
    const int top = edge_in_output(piece.y, height, w->y, w->height, w->out_height);
    const int right = edge_in_output(piece.x + piece.width, width, w->x, w->width, w->out_width);
    const int bottom =
        edge_in_output(piece.y + piece.height, height, w->y, w->height, w->out_height);
    return (struct rect){ left, top, right - left, bottom - top };
}

/* Strips use the same memory again, which is faster than fresh pages, and bounds an enlarged piece.
 * A frame of ordinary size stays whole, so that a sequence loads its banks once. A map's first
 * frame does not, as it is mostly the only one. */
static int strip_rows(const struct renderer *renderer, const struct request *request,
                      struct rect rect)
{
    if (request->cancel && request->machine.kind == MACHINE_REFERENCE)
        return 1 + CANCELLABLE_PIXELS / rect.width;
    const struct kept_host *kept = renderer->hosts;
    const double room_cells =
        memory_bytes(&renderer->subject->recipe.options.ground) / 4 / PIECE_CALLER_BYTES;
    if (request->in_pieces && kept->windowed->pack)
        return kept->windowed->band_rows;
    const bool own_view = kept->windowed == kept->whole && kept->whole->facts.perspective;
    const bool lone_map = request->frame_number == 0 && request->samples == SAMPLES_DISPLAY &&
                          !request->sensor && !kept->whole->facts.perspective;
    if (!request->in_pieces || own_view ||
        (double)rect_cells(rect) <= fmin(lone_map ? STRIP_PIXELS : WHOLE_PIXELS_MOST, room_cells))
        return rect.height;
    return max_int(STRIP_PIXELS / rect.width, 1);
}

/* False past the last strip. */
static bool walk_on(struct strip_walk *walk, const struct renderer *renderer,
                    const struct request *request)
{
    while (rect_is_empty(walk->rest)) {
        if (walk->next_piece == walk->pieces.count)
            return false;
        walk->rest = output_over(&renderer->hosts->window, &walk->pieces, walk->next_piece++);
        walk->rows = rect_is_empty(walk->rest) ? 0 : strip_rows(renderer, request, walk->rest);
    }
    walk->strip = walk->rest;
    walk->strip.height = min_int(walk->rows, walk->rest.height);
    walk->rest.y += walk->strip.height;
    walk->rest.height -= walk->strip.height;
    return true;
}

/* A sensor holds each sample as drawn, as light, as a count and as written. Half the memory is left
 * for the piece that is being drawn. */
static bool check_whole_frame(const struct renderer *renderer, const struct request *request,
                              int bands, struct error *error)
{
    const struct window *window = &renderer->hosts->window;
    const double sample_bytes = 3 * sizeof(float) + 3 * sizeof(uint16_t);
    return !request->in_pieces ||
           sample_bytes * bands * window->out_width * window->out_height <=
               memory_bytes(&renderer->subject->recipe.options.ground) / 2 ||
           fail(error,
                "a sensor, a video or a contact sheet needs whole frames in memory, and %dx%d is "
                "too large. Pass --region, --output-size or more --memory.",
                window->out_width, window->out_height);
}

/* Readies the first strip. With `whole_frame`, all the strips have to fit the memory together. */
static bool walk_begin(struct strip_walk *walk, struct renderer *renderer,
                       const struct request *request, bool whole_frame, struct error *error)
{
    if (!renderer_show_view(renderer, request, error) ||
        (whole_frame && !check_whole_frame(renderer, request, 1, error)))
        return false;
    const struct scene_facts *facts = &renderer->hosts->whole->facts;
    const struct pieces one = { facts->width, facts->height, max_int(facts->width, facts->height),
                                1, 1 };
    *walk = (struct strip_walk){
        .pieces =
            request->in_pieces ? pieces_of(facts, &renderer->subject->recipe.options.ground) : one
    };
    walk_on(walk, renderer, request);
    return renderer_show_piece(renderer, request, walk->strip, error) &&
           (!whole_frame ||
            check_whole_frame(renderer, request, renderer->rendering.picture.bands, error));
}

static bool run_machine(const struct rendering *rendering, void *samples, size_t pixels_per_row,
                        struct error *error)
{
    return rendering->picture.type == SAMPLES_FLOAT
               ? host_draw_values(rendering->host, samples, error)
               : host_draw(rendering->host, samples, pixels_per_row, error);
}

static bool has_labels(const struct request *request)
{
    return request->labels && request->samples == SAMPLES_DISPLAY;
}

static bool lay_out_labels(struct renderer *renderer, const struct request *request,
                           struct error *error)
{
    return !has_labels(request) ||
           annotation_lay_out(&renderer->annotation, request, &renderer->subject->scene->facts,
                              renderer->hosts->whole, &renderer->hosts->window, error);
}

static bool walk_to_end(struct strip_walk *walk, struct renderer *renderer,
                        const struct request *request, struct piece_taker taker,
                        struct error *error)
{
    struct frame strip = { 0 };
    bool ok = true;
    do {
        ok = (!request->cancel || !*request->cancel || fail(error, "cancelled")) &&
             renderer_show_piece(renderer, request, walk->strip, error);
        struct picture shape = renderer->rendering.picture;
        shape.width = walk->strip.width;
        shape.height = walk->strip.height;
        ok = ok && frame_reserve(&strip, &shape, error) &&
             run_machine(&renderer->rendering, strip.samples, (size_t)shape.width, error);
        if (ok && walk->labelled)
            annotation_draw(&renderer->annotation, walk->strip, strip.samples, (size_t)shape.width);
        ok = ok && taker.take(taker.context, &renderer->rendering.picture, walk->strip,
                              strip.samples, error);
        if (walk->pieces.count > 1 && rect_is_empty(walk->rest))
            report_progress(renderer->reporter, "drawing",
                            (double)walk->next_piece / walk->pieces.count);
    } while (ok && walk_on(walk, renderer, request));
    free(strip.samples);
    return ok;
}

/* Display pixels make one plane. */
static size_t planes_of(const struct picture *picture)
{
    return picture->type == SAMPLES_DISPLAY ? 1 : (size_t)picture->bands;
}

/* Every kind of sample fits four bytes. */
bool frame_reserve(struct frame *frame, const struct picture *picture, struct error *error)
{
    const size_t bytes = area(picture->width, picture->height) * planes_of(picture) * sizeof(float);
    if (bytes > frame->capacity_bytes) {
        free(frame->samples);
        frame->samples = allocate_aligned(bytes, error);
        frame->capacity_bytes = frame->samples ? bytes : 0;
    }
    frame->picture = *picture;
    return frame->samples != NULL;
}

struct destination {
    float *samples; /* or display pixels, which are as long */
    size_t per_row;
};

static bool gather(void *context, const struct picture *picture, struct rect rect,
                   const void *samples, struct error *error)
{
    (void)error;
    const struct destination *to = context;
    const struct rect whole = { 0, 0, (int)to->per_row, picture->height };
    for (size_t plane = 0; plane < planes_of(picture); plane++)
        rect_copy(to->samples + plane * rect_cells(whole), whole,
                  (const float *)samples + plane * rect_cells(rect), rect, sizeof(float));
    return true;
}

static bool draw_whole(struct strip_walk *walk, struct renderer *renderer,
                       const struct request *request, void *samples, size_t pixels_per_row,
                       struct error *error)
{
    const struct picture *picture = &renderer->rendering.picture;
    struct destination to = { samples, picture->type == SAMPLES_DISPLAY ? pixels_per_row
                                                                        : (size_t)picture->width };
    if (rect_cells(walk->strip) == area(picture->width, picture->height))
        return run_machine(&renderer->rendering, samples, to.per_row, error);
    return walk_to_end(walk, renderer, request, (struct piece_taker){ gather, &to }, error);
}

static const struct rendering *update(struct renderer *renderer, const struct request *request,
                                      bool whole_frame, struct error *error)
{
    struct strip_walk walk;
    const int threads = limit_threads(request);
    const bool ok =
        walk_begin(&walk, renderer, request, whole_frame, error) &&
        (!request->sensor || exposure_describe(request, &renderer->rendering.picture, error));
    omp_set_num_threads(threads);
    return ok ? &renderer->rendering : NULL;
}

const struct rendering *renderer_update(struct renderer *renderer, const struct request *request,
                                        struct error *error)
{
    return update(renderer, request, false, error);
}

bool renderer_draw(struct renderer *renderer, const struct request *request, void *samples,
                   size_t pixels_per_row, struct error *error)
{
    struct strip_walk walk;
    struct frame *drawn = &renderer->drawn;
    const int threads = limit_threads(request);
    bool ok = walk_begin(&walk, renderer, request, true, error);
    if (ok && request->sensor)
        ok = frame_reserve(drawn, &renderer->rendering.picture, error) &&
             draw_whole(&walk, renderer, request, drawn->samples, (size_t)drawn->picture.width,
                        error) &&
             exposure_make(renderer, request, samples, pixels_per_row, error);
    else if (ok)
        ok = draw_whole(&walk, renderer, request, samples, pixels_per_row, error);
    ok = ok && lay_out_labels(renderer, request, error);
    const struct window *window = &renderer->hosts->window;
    if (ok && has_labels(request))
        annotation_draw(&renderer->annotation,
                        (struct rect){ 0, 0, window->out_width, window->out_height }, samples,
                        pixels_per_row);
    omp_set_num_threads(threads);
    return ok;
}

bool renderer_draw_frame(struct renderer *renderer, const struct request *request,
                         struct frame *frame, struct error *error)
{
    const struct rendering *rendering = update(renderer, request, true, error);
    if (rendering)
        frame->aspect = rendering->aspect;
    return rendering && frame_reserve(frame, &rendering->picture, error) &&
           renderer_draw(renderer, request, frame->samples, (size_t)frame->picture.width, error);
}

static bool stream_strips(struct renderer *renderer, const struct request *request,
                          struct piece_taker taker, struct error *error)
{
    struct strip_walk walk;
    if (!walk_begin(&walk, renderer, request, false, error) ||
        !lay_out_labels(renderer, request, error))
        return false;
    walk.labelled = has_labels(request);
    return walk_to_end(&walk, renderer, request, taker, error);
}

bool renderer_stream(struct renderer *renderer, const struct request *request,
                     struct piece_taker taker, struct error *error)
{
    struct frame frame = { 0 };
    const int threads = limit_threads(request);
    const bool ok =
        request->sensor
            ? renderer_draw_frame(renderer, request, &frame, error) &&
                  taker.take(taker.context, &frame.picture,
                             (struct rect){ 0, 0, frame.picture.width, frame.picture.height },
                             frame.samples, error)
            : stream_strips(renderer, request, taker, error);
    omp_set_num_threads(threads);
    free(frame.samples);
    return ok;
}

struct writing {
    const char *path;
    bool cog;
    struct picture_writer *writer; /* begun by the first piece */
};

static bool write_piece(void *context, const struct picture *picture, struct rect rect,
                        const void *samples, struct error *error)
{
    struct writing *writing = context;
    struct picture file = *picture;
    file.cog = writing->cog;
    if (!writing->writer)
        writing->writer = picture_begin(writing->path, &file, error);
    return writing->writer && picture_put(writing->writer, rect, samples, error);
}

bool renderer_write(struct renderer *renderer, const struct request *request, const char *path,
                    struct error *error)
{
    struct writing writing = { path, request->cog, NULL };
    if (renderer_stream(renderer, request, (struct piece_taker){ write_piece, &writing }, error))
        return picture_finish(writing.writer, error);
    picture_abandon(writing.writer);
    return false;
}
