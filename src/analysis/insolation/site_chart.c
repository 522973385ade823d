#include "analysis/insolation/site_chart.h"

#include <stdio.h>

#include "base/maths.h"
#include "draw/chart.h"

enum { WIDTH = 1400, HEIGHT = 860, LABELS_MOST = 12, FIGURES_MOST = 24 };

static const struct box HEADING = { 72, 28, 940, 60 }, TOTALS = { 1020, 28, 340, 60 };
static const struct box ENERGY = { 72, 156, 1288, 450 }, HOURS = { 72, 666, 1288, 136 };
static const uint32_t HOURS_COLOUR = 0xffe98a6b;

static const struct {
    const char *name;
    enum quantity quantity;
    uint32_t colour;
} LAYERS[] = { { "direct", SUN_DIRECT, CHART_SUN },
               { "diffuse", SUN_DIFFUSE, 0xff6fa3dc },
               { "reflected", SUN_REFLECTED, 0xff7fc8a0 } };

static void draw_bar(struct canvas *canvas, const struct chart *chart, int place, double from,
                     double to, uint32_t colour)
{
    const double slot = chart->box.width / chart->right, gap = slot > 8 ? 0.14 * slot : 0;
    const double width = clamp(slot - 2 * gap, 1, 160), top = chart_y(chart, to);
    if (to > from)
        canvas_box(canvas,
                   (struct box){ chart_x(chart, place + 0.5) - width / 2, top, width,
                                 chart_y(chart, from) - top },
                   0, colour);
}

static void write_figure(struct canvas *canvas, const struct chart *chart, int place, double value)
{
    const struct point at = { chart_x(chart, place + 0.5),
                              chart_y(chart, isnan(value) ? 0 : value) - 7 };
    if (chart->right <= FIGURES_MOST && isnan(value))
        canvas_label(canvas, at, CHART_STYLE(14, false, DIM, CENTRE), "gap");
    else if (chart->right <= FIGURES_MOST && value > 0)
        canvas_label(canvas, at, CHART_STYLE(15, false, TEXT, CENTRE), "%.*f",
                     chart->top < 3 ? 2 : chart->top < 30, value);
}

static struct chart draw_axes(struct canvas *canvas, struct box box, int count, double most,
                              const char *name)
{
    const struct chart chart = { box, 0, count, 0, most > 0 ? 1.12 * most : 1 };
    chart_y_axis(canvas, &chart, chart_round_step(chart.top * 100 / fmax(box.height, 200)), "");
    canvas_label(canvas, (struct point){ box.x, box.y - 14 }, CHART_STYLE(17, true, TEXT, LEFT),
                 "%s", name);
    return chart;
}

static void draw_key(struct canvas *canvas)
{
    for (int i = 0; i < (int)COUNT_OF(LAYERS); i++) {
        const double x = box_right(ENERGY) - 330 + 112 * i, y = ENERGY.y - 14;
        canvas_box(canvas, (struct box){ x, y - 13, 14, 14 }, 3, LAYERS[i].colour);
        canvas_label(canvas, (struct point){ x + 22, y }, CHART_STYLE(16, false, TEXT, LEFT), "%s",
                     LAYERS[i].name);
    }
}

static void draw_labels(struct canvas *canvas, const struct chart *chart,
                        const struct periods *periods)
{
    const bool clock = periods->unit == PER_HOUR && periods->count <= 48;
    for (int i = 0; i < periods->count; i += (periods->count - 1) / LABELS_MOST + 1) {
        char text[16];
        snprintf(text, sizeof text, "%.*s", clock ? 5 : 10,
                 periods->at[i].label + (clock ? 11 : 0));
        chart_x_tick(canvas, chart, i + 0.5, false, text);
    }
}

bool site_chart_write(const struct periods *periods, const struct sun_sums *sums, const char *title,
                      const char *subtitle, const char *path, struct error *error)
{
    struct canvas *canvas = canvas_new(WIDTH, HEIGHT, CHART_BACKGROUND, error);
    if (!canvas)
        return false;
    double most[2] = { 0 }, total[2] = { 0 };
    for (int i = 0; i < periods->count; i++)
        for (int k = SUN_HOURS; k <= SUN_GLOBAL; k++) {
            most[k] = fmax(most[k], sums[i].of[k]);
            total[k] += sums[i].of[k];
        }
    const double unit = most[SUN_GLOBAL] > 2000 ? 1000 : 1;
    const struct chart energy = draw_axes(canvas, ENERGY, periods->count, most[SUN_GLOBAL] / unit,
                                          unit > 1 ? "Energy, kWh/m²" : "Energy, Wh/m²");
    const struct chart hours = draw_axes(canvas, HOURS, periods->count, 1.1 * most[SUN_HOURS],
                                         "Hours with the sun in view");
    for (int i = 0; i < periods->count; i++) {
        double reached = 0;
        for (size_t k = 0; k < COUNT_OF(LAYERS); k++) {
            const double top = reached + sums[i].of[LAYERS[k].quantity] / unit;
            draw_bar(canvas, &energy, i, reached, top, LAYERS[k].colour);
            reached = top;
        }
        write_figure(canvas, &energy, i, reached);
        draw_bar(canvas, &hours, i, 0, sums[i].of[SUN_HOURS], HOURS_COLOUR);
        write_figure(canvas, &hours, i, sums[i].of[SUN_HOURS]);
    }
    draw_key(canvas);
    draw_labels(canvas, &hours, periods);
    chart_heading(canvas, HEADING, title, subtitle);
    if (!isnan(total[SUN_GLOBAL]))
        canvas_text(canvas, box_row(TOTALS, 0, 36), CHART_STYLE(28, true, SUN, RIGHT),
                    "%.*f kWh/m²", total[SUN_GLOBAL] < 1e5 ? 2 : 0, total[SUN_GLOBAL] / 1000);
    canvas_text(canvas, box_row(TOTALS, 36, 24), CHART_STYLE(16, false, DIM, RIGHT),
                "%.*f hours of sun", total[SUN_HOURS] < 100, total[SUN_HOURS]);
    const bool written = canvas_write(canvas, path, error);
    canvas_free(canvas);
    return written;
}
