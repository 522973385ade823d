#include "render/annotation.h"

#include <stdio.h>
#include <stdlib.h>

#include "prepare/perspective/perspective.h"
#include "raster/gdal/grid_metric.h"
#include "scene/rect.h"

/* A summit's coordinates often lie a little behind the DTM's own top, so ground hides a point only
 * if it is nearer by this many cells and this share of the distance. */
#define SLACK_CELLS 2.0
#define SLACK_SHARE 0.01

/* In pixels: a track is tested this often, and points closer than this make one stroke. */
#define STROKE_LENGTH 3.0

enum { STROKES_A_STEP_MOST = 256, STROKES_MOST = 1 << 22 };

struct projector {
    const struct scene_facts *plan;
    struct scene *view;
    const struct window *window;
    const struct bank *depth; /* NULL in plan */
    double cell_m, scale;
    struct error *error;
    bool failed;
};

struct projected {
    struct point at; /* in the frame's points */
    double distance_m;
    bool ahead, framed;
};

static struct projected project(const struct projector *projector, struct ground_point point)
{
    const struct window *window = projector->window;
    struct target target = { point.column, point.row, point.altitude_m, 0 };
    double x = point.column, y = point.row;
    if (isnan(point.altitude_m) ||
        (projector->depth &&
         !camera_project(projector->plan, &projector->view->facts.camera, &target, &x, &y)))
        return (struct projected){ 0 };
    const double across = (x - window->x) / window->width, down = (y - window->y) / window->height;
    const struct rect all = picture_rect(&projector->view->facts);
    return (struct projected){
        { across * window->out_width / projector->scale,
          down * window->out_height / projector->scale },
        target.distance_m,
        true,
        across >= 0 && across <= 1 && down >= 0 && down <= 1 && x >= 0 && y >= 0 &&
            x <= all.width && y <= all.height,
    };
}

/* By the depths at the point and just above it. The sky's is that of the farthest ground. */
static bool is_seen(struct projector *projector, const struct projected *point)
{
    if (!point->framed || !projector->depth)
        return point->framed;
    const struct scene_facts *facts = &projector->view->facts;
    const struct window *window = projector->window;
    const double x = window->x + point->at.x * projector->scale / window->out_width * window->width;
    const double y =
        window->y + point->at.y * projector->scale / window->out_height * window->height;
    const int column = clamp_int((int)(x * facts->supersample), 0, facts->width - 1);
    const int row = clamp_int((int)(y * facts->supersample), 0, facts->height - 1);
    const struct rect rect = { column, max_int(row - 1, 0), 1, row ? 2 : 1 };
    uint16_t codes[2] = { 0, 0 };
    projector->failed = projector->failed || !scene_read(projector->view, projector->depth, 0, 0,
                                                         rect, codes, projector->error);
    const double depth_m =
        coding_decode(&projector->depth->coding, (uint16_t)max_int(codes[0], codes[1]));
    return depth_m >= point->distance_m * (1 - SLACK_SHARE) - SLACK_CELLS * projector->cell_m;
}

static void add_stroke(struct annotation *annotation, struct projector *projector,
                       struct stroke stroke)
{
    if (annotation->stroke_count == annotation->stroke_room) {
        const int room = max_int(2 * annotation->stroke_room, 1024);
        struct stroke *grown = room <= STROKES_MOST
                                   ? realloc(annotation->strokes, (size_t)room * sizeof *grown)
                                   : NULL;
        if (!grown) {
            projector->failed = !fail(projector->error, "--labels has too many tracks to draw.");
            return;
        }
        annotation->strokes = grown;
        annotation->stroke_room = room;
    }
    annotation->strokes[annotation->stroke_count++] = stroke;
}

static double points_apart(struct point a, struct point b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

static void trace_track(struct annotation *annotation, struct projector *projector,
                        const struct ground_point *points, int count)
{
    const double length = STROKE_LENGTH / projector->scale;
    const double half_width = projector->window->out_width / projector->scale / 2;
    const bool wraps = projector->depth && projector->view->facts.camera.panorama;
    struct projected before = project(projector, points[0]), pen = before;
    bool down = is_seen(projector, &pen);
    for (int i = 1; i < count && !projector->failed; i++) {
        const struct ground_point a = points[i - 1], b = points[i];
        const struct projected after = project(projector, b);
        const double span = before.ahead && after.ahead ? points_apart(before.at, after.at) : 0;
        const int steps = (int)clamp(span / length, 1, STROKES_A_STEP_MOST);
        for (int step = 1; step <= steps; step++) {
            const double share = (double)step / steps;
            const struct projected next =
                step == steps
                    ? after
                    : project(projector,
                              (struct ground_point){ mix(a.column, b.column, share),
                                                     mix(a.row, b.row, share),
                                                     mix(a.altitude_m, b.altitude_m, share) });
            if (next.framed && pen.framed && i < count - 1 &&
                points_apart(pen.at, next.at) < length)
                continue;
            const bool seen = is_seen(projector, &next);
            if (down && seen && !(wraps && fabs(pen.at.x - next.at.x) > half_width))
                add_stroke(annotation, projector, (struct stroke){ pen.at, next.at });
            pen = next;
            down = seen;
        }
        before = after;
    }
}

static void add_label(struct annotation *annotation, struct projector *projector,
                      const struct label *label, const struct ground_point *points)
{
    struct tag tag = { .name = label->name, .unpinned = label->is_track };
    if (label->is_track) {
        const int first = annotation->stroke_count;
        trace_track(annotation, projector, points, label->count);
        if (annotation->stroke_count == first || !*label->name)
            return;
        tag.anchor = annotation->strokes[(first + annotation->stroke_count) / 2].from;
    } else {
        const struct projected point = project(projector, points[0]);
        if (!is_seen(projector, &point))
            return;
        tag.anchor = point.at;
        if (!isnan(label->elevation_m))
            snprintf(tag.note, sizeof tag.note, "%.0f m", label->elevation_m);
    }
    annotation->tags[annotation->tag_count++] = tag;
}

bool annotation_lay_out(struct annotation *annotation, const struct request *request,
                        const struct scene_facts *plan, struct scene *view,
                        const struct window *window, struct error *error)
{
    const struct labels *labels = request->labels;
    const int coarseness = max_int(request->coarseness, 1);
    const double size = coarseness * fmin(window->out_width / 1400.0, window->out_height / 800.0);
    annotation->scale = clamp(size, 1, 12) / coarseness;
    annotation->tag_count = annotation->stroke_count = 0;
    free(annotation->tags);
    annotation->tags = allocate((size_t)labels->count + 1, sizeof *annotation->tags, error);
    const struct grid_point cell_m = metric_cell_m(&plan->metric);
    struct projector projector = {
        plan, view, window, NULL, fmax(cell_m.x, cell_m.y), annotation->scale, error, false
    };
    if (!annotation->tags ||
        (view->facts.perspective && !(projector.depth = scene_bank(view, "depth", error))) ||
        (!annotation->typeface && !(annotation->typeface = typeface_open(error))))
        return false;
    for (int i = 0; i < labels->count && !projector.failed; i++)
        add_label(annotation, &projector, &labels->at[i], labels->points + labels->at[i].first);
    struct canvas ruler = { .scale = annotation->scale, .typeface = annotation->typeface };
    const struct box frame = { 0, 0, window->out_width / annotation->scale,
                               window->out_height / annotation->scale };
    tags_lay_out(&ruler, frame, view->facts.perspective, annotation->tags, annotation->tag_count);
    return !projector.failed;
}

void annotation_draw(const struct annotation *annotation, struct rect rect, uint32_t *pixels,
                     size_t pixels_per_row)
{
    struct canvas canvas = { .width = rect.width,
                             .height = rect.height,
                             .row_padding = (int)pixels_per_row - rect.width,
                             .scale = annotation->scale,
                             .left = rect.x,
                             .top = rect.y,
                             .typeface = annotation->typeface };
    canvas.pixels = pixels;
    strokes_draw(&canvas, annotation->strokes, annotation->stroke_count);
    tags_draw(&canvas, annotation->tags, annotation->tag_count);
}

void annotation_free(struct annotation *annotation)
{
    typeface_close(annotation->typeface);
    free(annotation->tags);
    free(annotation->strokes);
}
