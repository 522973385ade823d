#include "analysis/sight/profile.h"

#include <stdio.h>

#include "draw/chart.h"

enum { WIDTH = 1400, HEIGHT = 640, PLOT_WIDTH = 1260 };

#define CLEAR_COLOUR 0xff7fe0b0U
#define BLOCKED_COLOUR 0xffff6b7dU
#define HIDDEN_COLOUR 0xff7686a0U

/* What one column of pixels shows. */
struct profile_column {
    double ground_m, line_m;
    bool seen; /* the ground, from the eye */
};

static void gather(const struct line_of_sight *line, double length_m,
                   struct profile_column *columns)
{
    const struct line_point *points = line->points;
    double steepest = -INFINITY;
    for (int x = 0, i = 1; x <= PLOT_WIDTH; x++) {
        const double distance_m = length_m * x / PLOT_WIDTH;
        struct profile_column column = { NAN, NAN, x == 0 };
        for (; i < line->count - 1 && points[i].distance_m < distance_m; i++) {
            const double rise = (points[i].ground_m - points[i].line_m) / points[i].distance_m;
            column.seen |= rise >= steepest;
            column.ground_m = fmax(column.ground_m, points[i].ground_m);
            steepest = fmax(steepest, rise);
        }
        const struct line_point *before = &points[i - 1], *after = &points[i];
        const double share = clamp(
            (distance_m - before->distance_m) / (after->distance_m - before->distance_m), 0, 1);
        column.seen |= (after->ground_m - after->line_m) / after->distance_m >= steepest;
        column.ground_m = fmax(column.ground_m, mix(before->ground_m, after->ground_m, share));
        column.line_m = mix(before->line_m, after->line_m, share);
        columns[x] = column;
    }
}

static void draw_axes(struct canvas *canvas, struct chart *chart,
                      const struct profile_column *columns)
{
    double low = INFINITY, high = -INFINITY;
    for (int x = 0; x <= PLOT_WIDTH; x++) {
        low = fmin(low, fmin(columns[x].ground_m, columns[x].line_m));
        high = fmax(high, fmax(columns[x].ground_m, columns[x].line_m));
    }
    const double span_m = fmax(high - low, 5), step_m = chart_round_step(chart->right / 6);
    chart->bottom = low - 0.12 * span_m;
    chart->top = low + 1.16 * span_m;
    chart_y_axis(canvas, chart, chart_round_step(span_m / 4), " m");
    for (int i = 0; i * step_m <= chart->right; i++) {
        char label[32];
        snprintf(label, sizeof label, step_m < 500 ? "%g m" : "%g km",
                 i * step_m / (step_m < 500 ? 1 : 1000));
        chart_x_tick(canvas, chart, i * step_m, true, label);
    }
}

static void draw_ground(struct canvas *canvas, const struct chart *chart,
                        const struct profile_column *columns)
{
    const struct box box = chart->box;
    for (int x = 0; x < PLOT_WIDTH; x++) {
        const double top = chart_y(chart, (columns[x].ground_m + columns[x + 1].ground_m) / 2);
        const double line = chart_y(chart, columns[x].line_m);
        for (int y = (int)box.y; !isnan(top) && y < box_bottom(box); y++) {
            const uint32_t rock = colour_mix(0xff46587a, 0xff1a2438, (y - box.y) / box.height);
            canvas_cover(canvas, (int)box.x + x, y,
                         colour_mix(rock, BLOCKED_COLOUR, 0.4 * clamp(line - y, 0, 1)),
                         clamp(y + 1 - top, 0, 1));
        }
    }
    for (int x = 0; x < PLOT_WIDTH; x++)
        if (!isnan(columns[x].ground_m + columns[x + 1].ground_m))
            canvas_line(canvas, (struct point){ box.x + x, chart_y(chart, columns[x].ground_m) },
                        (struct point){ box.x + x + 1, chart_y(chart, columns[x + 1].ground_m) },
                        columns[x + 1].seen ? 2.6 : 1.4,
                        columns[x + 1].seen ? CHART_SUN : HIDDEN_COLOUR);
}

/* Dashed from where the ground first stops it. */
static void draw_line(struct canvas *canvas, const struct chart *chart,
                      const struct profile_column *columns, bool seen)
{
    bool stopped = false;
    for (int x = 0; x < PLOT_WIDTH; x++) {
        stopped |= !seen && columns[x].ground_m > columns[x].line_m;
        if (!stopped || x % 12 < 6)
            canvas_line(
                canvas, (struct point){ chart->box.x + x, chart_y(chart, columns[x].line_m) },
                (struct point){ chart->box.x + x + 1, chart_y(chart, columns[x + 1].line_m) }, 1.8,
                stopped ? BLOCKED_COLOUR : CLEAR_COLOUR);
    }
}

static void mark(struct canvas *canvas, const struct chart *chart, const struct line_point *point,
                 uint32_t colour, const char *text, double lift)
{
    const double x = chart_x(chart, point->distance_m);
    const struct point ground = { x, chart_y(chart, point->ground_m) },
                       line = { x, chart_y(chart, point->line_m) };
    canvas_line(canvas, ground, line, 1.5, colour);
    canvas_disc(canvas, line, 7, CHART_BACKGROUND);
    canvas_disc(canvas, line, 5, colour);
    chart_tag(canvas, (struct point){ x, fmin(ground.y, line.y) - lift }, chart->box,
              (struct text_style){ { 14, true }, colour, ALIGN_CENTRE }, text);
}

bool profile_write(const struct line_of_sight *line, const char *title, const char *subtitle,
                   const char *path, struct error *error)
{
    struct canvas *canvas = canvas_new(WIDTH, HEIGHT, CHART_BACKGROUND, error);
    if (!canvas)
        return false;
    const struct line_point *target = &line->points[line->count - 1];
    struct chart chart = { { 96, 116, PLOT_WIDTH, 430 }, .right = fmax(target->distance_m, 1e-3) };
    struct profile_column columns[PLOT_WIDTH + 1];
    gather(line, chart.right, columns);
    chart_heading(canvas, (struct box){ 36, 28, WIDTH - 72, 60 }, title, subtitle);
    draw_axes(canvas, &chart, columns);
    draw_ground(canvas, &chart, columns);
    draw_line(canvas, &chart, columns, line->seen);
    const double share = line->tightest.distance_m / chart.right;
    char text[64];
    snprintf(text, sizeof text, line->seen ? "clears by %.1f m" : "%.1f m in the way",
             fabs(line->clearance_m));
    if (!isnan(line->clearance_m))
        mark(canvas, &chart, &line->tightest, line->seen ? CLEAR_COLOUR : BLOCKED_COLOUR, text,
             fmin(share, 1 - share) < 0.14 ? 70 : 40);
    mark(canvas, &chart, line->points, CHART_TEXT, "observer", 40);
    mark(canvas, &chart, target, CHART_TEXT, "target", 40);
    canvas_label(canvas, (struct point){ chart.box.x, HEIGHT - 28 },
                 CHART_STYLE(14, false, DIM, LEFT),
                 "Gold ground is in view. Heights are above the datum, so the line sags by the "
                 "Earth's curve.");
    const bool written = canvas_write(canvas, path, error);
    canvas_free(canvas);
    return written;
}
