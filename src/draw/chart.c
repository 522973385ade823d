#include "draw/chart.h"

static const double SCALE_BAR_LONGEST = 220;

double chart_x(const struct chart *chart, double value)
{
    return chart->box.x + chart->box.width * (value - chart->left) / (chart->right - chart->left);
}

double chart_y(const struct chart *chart, double value)
{
    return chart->box.y + chart->box.height * (chart->top - value) / (chart->top - chart->bottom);
}

double chart_round_step(double most)
{
    const double power = pow(10, floor(log10(most))), digit = most / power;
    return power * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
}

/* At each multiple of `step`, draws `rule` at its height, with a label at `label_x`. */
static void mark_levels(struct canvas *canvas, const struct chart *chart, double step,
                        struct box rule, uint32_t colour, double label_x, struct text_style style,
                        const char *unit)
{
    const double slack = 1e-9; /* keeps an end that is a multiple but for rounding */
    for (long i = lround(ceil(chart->bottom / step - slack));
         (double)i <= chart->top / step + slack; i++) {
        rule.y = floor(
            clamp(chart_y(chart, (double)i * step), chart->box.y, box_bottom(chart->box) - 1));
        canvas_box(canvas, rule, 0, colour);
        canvas_label(canvas, (struct point){ label_x, rule.y + 5 }, style, "%g%s", (double)i * step,
                     unit);
    }
}

void chart_y_axis(struct canvas *canvas, const struct chart *chart, double step, const char *unit)
{
    mark_levels(canvas, chart, step, box_row(chart->box, 0, 1), CHART_GRID, chart->box.x - 10,
                CHART_STYLE(14, false, DIM, RIGHT), unit);
}

void chart_x_tick(struct canvas *canvas, const struct chart *chart, double value, bool major,
                  const char *label)
{
    const struct box line = { floor(chart_x(chart, value)), chart->box.y, 1, chart->box.height };
    canvas_box(canvas, box_row(line, line.height, major ? 8 : 4), 0, CHART_DIM);
    if (major && value != chart->left && value != chart->right)
        canvas_box(canvas, line, 0, CHART_GRID);
    canvas_label(canvas, (struct point){ line.x, box_bottom(line) + 28 },
                 major ? CHART_STYLE(18, true, TEXT, CENTRE) : CHART_STYLE(13, false, DIM, CENTRE),
                 "%s", label);
}

static void draw_fitted(struct canvas *canvas, struct box line, struct text_style style,
                        const char *text)
{
    style.font.size *= fmin(1, line.width / canvas_text_width(canvas, style.font, text));
    canvas_text(canvas, line, style, "%s", text);
}

void chart_heading(struct canvas *canvas, struct box box, const char *title, const char *subtitle)
{
    draw_fitted(canvas, box_row(box, 0, 0.6 * box.height),
                CHART_STYLE(0.47 * box.height, true, TEXT, LEFT), title);
    draw_fitted(canvas, box_row(box, 0.6 * box.height, 0.4 * box.height),
                CHART_STYLE(0.27 * box.height, false, DIM, LEFT), subtitle);
}

void chart_tag(struct canvas *canvas, struct point at, struct box bounds, struct text_style style,
               const char *text)
{
    const double width = canvas_text_width(canvas, style.font, text) + 1.2 * style.font.size;
    const double left = clamp(at.x - width * style.align / 2, bounds.x, box_right(bounds) - width);
    const struct box plate = { left, at.y, width, 1.7 * style.font.size };
    style.align = ALIGN_CENTRE;
    canvas_box(canvas, plate, 5, colour_with_opacity(CHART_BACKGROUND, 0.85));
    canvas_text(canvas, plate, style, "%s", text);
}

uint32_t ramp_colour(struct colour_ramp ramp, double share)
{
    const double place = clamp(share, 0, 1) * (ramp.count - 1);
    const int below = min_int((int)place, ramp.count - 2);
    return colour_mix(ramp.stops[below], ramp.stops[below + 1], place - below);
}

void chart_colour_bar(struct canvas *canvas, const struct chart *bar, struct colour_ramp ramp,
                      double step, const char *unit)
{
    const struct box box = bar->box;
    canvas_label(canvas, (struct point){ box.x, box.y - 18 }, CHART_STYLE(17, true, TEXT, LEFT),
                 "%s", unit);
    for (int y = 0; y < box.height; y++)
        canvas_box(canvas, box_row(box, y, 1), 0, ramp_colour(ramp, 1 - (y + 0.5) / box.height));
    mark_levels(canvas, bar, step, (struct box){ box_right(box), 0, 6, 1 }, CHART_DIM,
                box_right(box) + 12, CHART_STYLE(16, false, TEXT, LEFT), "");
}

void chart_scale_bar(struct canvas *canvas, struct point at, double point_m)
{
    const double length_m = chart_round_step(SCALE_BAR_LONGEST * point_m);
    const struct box bar = { at.x, at.y - 6, round(length_m / point_m), 8 };
    canvas_box(canvas, box_row(bar, 6, 2), 0, CHART_TEXT);
    canvas_box(canvas, box_column(bar, 0, 2), 0, CHART_TEXT);
    canvas_box(canvas, box_from(bar, bar.width - 2), 0, CHART_TEXT);
    canvas_label(canvas, (struct point){ box_right(bar) + 12, at.y + 3 },
                 CHART_STYLE(16, false, TEXT, LEFT), length_m < 1000 ? "%g m" : "%g km",
                 length_m < 1000 ? length_m : length_m / 1000);
}

void chart_north_arrow(struct canvas *canvas, struct point centre, double angle_rad)
{
    const struct point tip = { centre.x + 14 * sin(angle_rad), centre.y - 14 * cos(angle_rad) };
    for (int side = -1; side <= 1; side++) {
        const double length = side ? 11 : 28, turn = angle_rad + 0.45 * side;
        canvas_line(canvas, tip,
                    (struct point){ tip.x - length * sin(turn), tip.y + length * cos(turn) }, 2,
                    CHART_TEXT);
    }
    canvas_label(canvas, (struct point){ centre.x - 20, centre.y + 6 },
                 CHART_STYLE(16, true, TEXT, RIGHT), "N");
}
