#include "analysis/sight/viewshed.h"

#include <glib.h>
#include <stdio.h>
#include <stdlib.h>

#include "scene/rect.h"

enum { SEEN, NEEDED, CONTRAST, BANDS };
enum { STRIP_ROWS = 256, TALLY_CELLS_MOST = 300000000 };

bool viewshed_run_begin(struct viewshed_run *run, const struct viewshed *viewshed,
                        const struct subject *subject, const char *program, struct error *error)
{
    char number[G_ASCII_DTOSTR_BUF_SIZE];
    *run = (struct viewshed_run){ program_parse(program, builtin_program_text(program), error),
                                  .settings = { run->setting } };
    snprintf(run->setting, sizeof run->setting, "target_above=%s",
             g_ascii_dtostr(number, sizeof number, viewshed->target_above_m));
    run->request = (struct request){ run->program,
                                     { 1, run->settings },
                                     machine_default(MACHINE_WIDE),
                                     { 315, 45, viewshed->visibility_km },
                                     .view.lookout = viewshed->watchers->lookout };
    return run->program && (run->renderer = renderer_new(subject, viewshed->reporter, error));
}

void viewshed_run_end(struct viewshed_run *run)
{
    renderer_free(run->renderer);
    program_free(run->program);
}

struct rect viewshed_reach(const struct scene_facts *facts, const struct lookout *lookout)
{
    struct sight sight;
    sight_begin(&sight, lookout, &facts->metric, facts->width, facts->height);
    return sight.rect;
}

static void measure(struct viewshed *viewshed, struct rect rect, const float *seen)
{
    const struct scene_facts *facts = &viewshed->subject->scene->facts;
    for (int y = 0; y < rect.height; y++, seen += rect.width) {
        int known = 0, shown = 0;
#pragma omp simd reduction(+ : known, shown)
        for (int x = 0; x < rect.width; x++) {
            known += seen[x] >= 0;
            shown += seen[x] > 0;
        }
        const struct cell_axes a =
            metric_at(&facts->metric, viewshed->watchers->lookout.column / facts->width,
                      (rect.y + y + 0.5) / facts->height)
                .axes;
        viewshed->known_cells += known;
        viewshed->seen_cells += shown;
        viewshed->seen_m2 +=
            shown * fabs(a.column_east_m * a.row_north_m - a.column_north_m * a.row_east_m);
    }
}

/* In strips, which use the same memory again. */
static bool draw_values(struct viewshed_run *run, const struct watcher *watcher, struct rect rect,
                        struct piece_taker taker, struct error *error)
{
    struct frame frame = { 0 };
    bool ok = true;
    run->request.samples = SAMPLES_FLOAT;
    run->request.view.lookout = watcher->lookout;
    for (int y = 0; ok && y < rect.height; y += STRIP_ROWS) {
        const struct rect strip = { rect.x, rect.y + y, rect.width,
                                    min_int(STRIP_ROWS, rect.height - y) };
        run->request.view.window = window_of_rect(strip);
        ok = (renderer_draw_frame(run->renderer, &run->request, &frame, error) ||
              fail_at(error, "%s: ", watcher->label)) &&
             taker.take(taker.context, &frame.picture, strip, frame.samples, error);
    }
    free(frame.samples);
    return ok;
}

struct value_sink {
    struct viewshed *viewshed;
    struct picture_writer *writer; /* or NULL */
    float *tally;                  /* BANDS planes over the plan, for many watchers */
};

static bool write_strip(void *context, const struct picture *picture, struct rect rect,
                        const void *samples, struct error *error)
{
    (void)picture;
    const struct value_sink *sink = context;
    measure(sink->viewshed, rect, samples);
    return !sink->writer || picture_put(sink->writer, rect, samples, error);
}

static bool tally_strip(void *context, const struct picture *picture, struct rect rect,
                        const void *samples, struct error *error)
{
    (void)picture, (void)error;
    const struct value_sink *sink = context;
    const struct rect whole = picture_rect(&sink->viewshed->subject->scene->facts);
    const size_t plane = rect_cells(whole), strip = rect_cells(rect);
    for (int y = rect.y; y < rect.y + rect.height; y++) {
        const float *from = (const float *)samples + rect_index(rect, rect.x, y);
        float *to = sink->tally + rect_index(whole, rect.x, y);
#pragma omp simd
        for (size_t x = 0; x < (size_t)rect.width; x++) {
            const bool first = isnan(to[x]);
            const float needed_m = from[NEEDED * strip + x], contrast = from[CONTRAST * strip + x];
            to[x] = first ? from[x] : to[x] + max_float(0, from[x]);
            to[NEEDED * plane + x] = first ? needed_m : min_float(to[NEEDED * plane + x], needed_m);
            to[CONTRAST * plane + x] =
                first ? contrast : max_float(to[CONTRAST * plane + x], contrast);
        }
    }
    return true;
}

static bool tally_all(struct viewshed_run *run, struct value_sink *sink, struct error *error)
{
    const struct viewshed *viewshed = sink->viewshed;
    const struct scene_facts *facts = &viewshed->subject->scene->facts;
    const size_t cells = area(facts->width, facts->height);
    if (cells > TALLY_CELLS_MOST)
        return fail(error,
                    "%s has too many cells to count observers on. Pass --extent or --resolution.",
                    subject_name(viewshed->subject));
    if (!(sink->tally = allocate_aligned(BANDS * cells * sizeof *sink->tally, error)))
        return false;
    for (size_t i = 0; i < BANDS * cells; i++)
        sink->tally[i] = NAN;
    for (int i = 0; i < viewshed->count; i++) {
        const struct watcher *watcher = &viewshed->watchers[i];
        if (!draw_values(run, watcher, viewshed_reach(facts, &watcher->lookout),
                         (struct piece_taker){ tally_strip, sink }, error))
            return false;
        report_progress(viewshed->reporter, "observers", (i + 1.0) / viewshed->count);
    }
    return write_strip(sink, NULL, picture_rect(facts), sink->tally, error);
}

bool viewshed_write(struct viewshed *viewshed, const char *path, struct error *error)
{
    const bool many = viewshed->count > 1;
    const char *const names[BANDS] = { many ? "observers that see it" : "seen", "height needed (m)",
                                       "contrast" };
    const struct scene_facts *facts = &viewshed->subject->scene->facts;
    const struct picture picture = { facts->width,   facts->height,       SAMPLES_FLOAT, BANDS,
                                     .facts = facts, .band_names = names, .planar = true };
    const bool as_values = picture_check_path(path, SAMPLES_FLOAT, error);
    struct value_sink sink = { viewshed, as_values ? picture_begin(path, &picture, error) : NULL,
                               NULL };
    if (as_values && !sink.writer)
        return false;
    const struct rect rect =
        as_values ? picture_rect(facts) : viewshed_reach(facts, &viewshed->watchers->lookout);
    struct viewshed_run run;
    bool ok = viewshed_run_begin(&run, viewshed, viewshed->subject, "analysis/viewshed", error) &&
              (many ? tally_all(&run, &sink, error)
                    : draw_values(&run, viewshed->watchers, rect,
                                  (struct piece_taker){ write_strip, &sink }, error));
    viewshed_run_end(&run);
    if (!ok)
        picture_abandon(sink.writer);
    ok = ok && (as_values ? picture_finish(sink.writer, error)
                          : viewshed_write_map(viewshed, sink.tally, path, error));
    free(sink.tally);
    return ok;
}
