/* A viewshed over shaded relief, with its observers, a legend, a scale and a north arrow. */
#include <stdio.h>
#include <stdlib.h>

#include "analysis/sight/viewshed.h"
#include "draw/chart.h"
#include "prepare/sight/banks.h"

enum {
    SIDE_LEAST = 900,
    SIDE_MOST = 2048,
    DRAWN_SIDE_MOST = 4096,
    PAGE_LEAST = 720,
    MARGIN = 36,
    HEADING = 108,
    FOOTER = 72,
    LEGEND = 128,
    NAMED_MOST = 24,
};

/* As luts/analysis/viewshed-map.lut has them. */
static const uint32_t TINTS[] = { 0xffe25c80, 0xffffd65c };
#define HIDDEN_COLOUR 0xff566378U

struct sight_page {
    const struct viewshed *viewshed;
    struct canvas *canvas;
    struct rect cells, plot;
    bool flipped; /* rows are drawn bottom up, or the map would be a mirror image */
    double pixel_m, north_rad;
};

/* Pixels are square on the ground, whatever the cells are. */
static void lay_out(struct sight_page *page)
{
    const struct viewshed *viewshed = page->viewshed;
    const struct scene_facts *facts = &viewshed->subject->scene->facts;
    struct rect cells = viewshed_reach(facts, &viewshed->watchers->lookout);
    for (int i = 1; i < viewshed->count; i++) {
        const struct rect more = viewshed_reach(facts, &viewshed->watchers[i].lookout);
        const int x = min_int(cells.x, more.x), y = min_int(cells.y, more.y);
        cells = (struct rect){ x, y, max_int(cells.x + cells.width, more.x + more.width) - x,
                               max_int(cells.y + cells.height, more.y + more.height) - y };
    }
    const struct cell_axes a =
        metric_at(&facts->metric, (cells.x + cells.width / 2.0) / facts->width,
                  (cells.y + cells.height / 2.0) / facts->height)
            .axes;
    const double column_m = hypot(a.column_east_m, a.column_north_m),
                 row_m = hypot(a.row_east_m, a.row_north_m);
    const double width_m = cells.width * column_m, height_m = cells.height * row_m;
    const struct grid_step north = grid_step_of(a, 0, 1);
    page->cells = cells;
    page->flipped = a.column_east_m * a.row_north_m > a.column_north_m * a.row_east_m;
    page->north_rad =
        atan2(north.columns * column_m, north.rows * row_m * (page->flipped ? 1 : -1));
    page->pixel_m =
        fmax(width_m, height_m) / clamp(max_int(cells.width, cells.height), SIDE_LEAST, SIDE_MOST);
    page->plot = (struct rect){ MARGIN, HEADING, max_int(1, (int)lround(width_m / page->pixel_m)),
                                max_int(1, (int)lround(height_m / page->pixel_m)) };
}

static bool paint_ground(const struct sight_page *page, const float *counts, struct error *error)
{
    struct subject subject = *page->viewshed->subject;
    subject.scene =
        counts ? sight_tally_new(subject.scene, counts, error) : scene_hold(subject.scene);
    if (!subject.scene)
        return false;
    const struct rect plot = page->plot;
    struct viewshed_run run;
    struct frame frame = { 0 };
    bool ok = viewshed_run_begin(&run, page->viewshed, &subject, "analysis/viewshed-map", error);
    if (counts)
        run.request.view.lookout = (struct lookout){ 0 };
    run.request.view.window = window_of_rect(page->cells);
    /* The banks are judged cell by cell before the picture is scaled, or edges would wear away. */
    const int step = (max_int(page->cells.width, page->cells.height) - 1) / DRAWN_SIDE_MOST + 1;
    const int width = max_int(page->cells.width / step, 1),
              height = max_int(page->cells.height / step, 1);
    run.request.view.window.out_width = width;
    run.request.view.window.out_height = height;
    ok = ok && renderer_draw_frame(run.renderer, &run.request, &frame, error);
    uint32_t *pixels = frame.samples;
    for (int y = 0; ok && page->flipped && y < height / 2; y++)
        for (int x = 0; x < width; x++) {
            const uint32_t upper = pixels[cell_index(x, y, width)];
            pixels[cell_index(x, y, width)] = pixels[cell_index(x, height - 1 - y, width)];
            pixels[cell_index(x, height - 1 - y, width)] = upper;
        }
    if (ok)
        canvas_image(page->canvas, (struct box){ plot.x, plot.y, plot.width, plot.height }, pixels,
                     width, height);
    free(frame.samples);
    viewshed_run_end(&run);
    scene_release(subject.scene);
    return ok;
}

static void mark_watchers(const struct sight_page *page)
{
    const struct viewshed *viewshed = page->viewshed;
    const double scale = page->canvas->scale, radius = viewshed->count > NAMED_MOST ? 2.5 : 5;
    const struct box box = { page->plot.x / scale, page->plot.y / scale, page->plot.width / scale,
                             page->plot.height / scale };
    for (int i = 0; i < viewshed->count; i++) {
        const struct watcher *watcher = &viewshed->watchers[i];
        const double down = (watcher->lookout.row - page->cells.y) / page->cells.height;
        const struct point at = { box.x + box.width * (watcher->lookout.column - page->cells.x) /
                                              page->cells.width,
                                  box.y + box.height * (page->flipped ? 1 - down : down) };
        canvas_disc(page->canvas, at, radius + 2.5, CHART_BACKGROUND);
        canvas_disc(page->canvas, at, radius, CHART_TEXT);
        if (*watcher->name && viewshed->count <= NAMED_MOST)
            chart_tag(page->canvas, (struct point){ at.x, at.y + 11 }, box,
                      CHART_STYLE(13, true, TEXT, CENTRE), watcher->name);
    }
}

static void draw_legend(const struct sight_page *page, const float *counts, struct box box)
{
    const struct scene_facts *facts = &page->viewshed->subject->scene->facts;
    float most = counts ? 2 : 100;
    for (size_t i = 0; counts && i < area(facts->width, facts->height); i++)
        most = max_float(most, counts[i]);
    const struct chart bar = { .box = box, .bottom = counts ? 1 : 0, .top = most };
    chart_colour_bar(page->canvas, &bar, (struct colour_ramp){ TINTS, COUNT_OF(TINTS) },
                     fmax(1, chart_round_step(most / 4)), counts ? "seen by" : "contrast, %");
    const struct box swatch = { box.x, box_bottom(box) + 22, box.width, box.width };
    canvas_box(page->canvas, swatch, 3, HIDDEN_COLOUR);
    canvas_text(page->canvas, box_column(swatch, box.width + 10, 80),
                CHART_STYLE(14, false, DIM, LEFT), "hidden");
}

static void draw_heading(const struct sight_page *page, struct box box)
{
    const struct viewshed *viewshed = page->viewshed;
    char title[160], target[48] = "", subtitle[256];
    if (viewshed->count > 1)
        snprintf(title, sizeof title, "What %d observers see", viewshed->count);
    else
        snprintf(title, sizeof title, "What an observer sees from %g m above the ground",
                 viewshed->watchers->lookout.above_m);
    if (viewshed->target_above_m > 0)
        snprintf(target, sizeof target, ", for a target %g m tall", viewshed->target_above_m);
    snprintf(subtitle, sizeof subtitle,
             "%.4g km², or %.1f%% of the map%s  ·  refraction %g  ·  visibility %g km",
             viewshed->seen_m2 / 1e6, 100 * viewshed->seen_cells / fmax(viewshed->known_cells, 1),
             target, viewshed->watchers->lookout.refraction, viewshed->visibility_km);
    chart_heading(page->canvas, box, title, subtitle);
}

bool viewshed_write_map(const struct viewshed *viewshed, const float *counts, const char *path,
                        struct error *error)
{
    struct sight_page page = { .viewshed = viewshed };
    lay_out(&page);
    /* The lettering grows with the map. */
    const double scale = fmax(1, max_int(page.plot.width, page.plot.height) / 1100.0);
    const double width = fmax(MARGIN + page.plot.width / scale + 24 + LEGEND, PAGE_LEAST);
    const double height = fmax(HEADING + page.plot.height / scale + FOOTER, PAGE_LEAST * 2.0 / 3);
    page.plot.x = (int)(MARGIN * scale);
    page.plot.y = (int)(HEADING * scale);
    page.canvas = canvas_new((int)(width * scale), (int)(height * scale), CHART_BACKGROUND, error);
    bool ok = page.canvas && paint_ground(&page, counts, error);
    if (ok) {
        const double foot = height - FOOTER / 2.0;
        page.canvas->scale = scale;
        draw_heading(&page, (struct box){ MARGIN, 28, width - 2 * MARGIN, 60 });
        mark_watchers(&page);
        draw_legend(&page, counts, (struct box){ width - LEGEND + 4, HEADING + 32, 22, 220 });
        chart_scale_bar(page.canvas, (struct point){ MARGIN, foot }, page.pixel_m * scale);
        chart_north_arrow(page.canvas, (struct point){ width - LEGEND - MARGIN - 6, foot - 2 },
                          page.north_rad);
        ok = canvas_write(page.canvas, path, error);
    }
    canvas_free(page.canvas);
    return ok;
}
