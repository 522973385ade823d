/* What charts, maps and sheets share: colours, a heading, axes, colour bars and scale bars. */
#pragma once

#include "draw/canvas.h"

#define CHART_BACKGROUND 0xff0d1422U
#define CHART_TEXT 0xfff2f5faU
#define CHART_DIM 0xff97a4baU
#define CHART_GRID 0x1effffffU
#define CHART_SUN 0xffffc94dU

/* CHART_STYLE(16, true, TEXT, LEFT) */
#define CHART_STYLE(size, bold, colour, align)                                                     \
    ((struct text_style){ { (size), (bold) }, CHART_##colour, ALIGN_##align })

/* The area inside the axes, with the values at its edges. */
struct chart {
    struct box box;
    double left, right, bottom, top;
};

/* Where values lie. They may lie outside the box. */
double chart_x(const struct chart *chart, double value);
double chart_y(const struct chart *chart, double value);

/* The largest of 1, 2 or 5 times a power of ten that does not exceed `most`. */
double chart_round_step(double most);

/* A grid line and a label at each multiple of `step`. The unit follows each number. */
void chart_y_axis(struct canvas *canvas, const struct chart *chart, double step, const char *unit);

/* A labelled tick under the chart. A major one is larger, and has a grid line. */
void chart_x_tick(struct canvas *canvas, const struct chart *chart, double value, bool major,
                  const char *label);

/* A title over a subtitle that fill a box's height. A line too long for it is set smaller. */
void chart_heading(struct canvas *canvas, struct box box, const char *title, const char *subtitle);

/* A label on a dark plate, for use over a picture. It stands below `at`, on the side that the
 * style's alignment implies, and is moved sideways to stay within `bounds`. */
void chart_tag(struct canvas *canvas, struct point at, struct box bounds, struct text_style style,
               const char *text);

/* Two or more colours at even steps. */
struct colour_ramp {
    const uint32_t *stops;
    int count;
};

uint32_t ramp_colour(struct colour_ramp ramp, double share);

/* Fills the box with the ramp from `bottom` to `top`, and labels each multiple of `step`. */
void chart_colour_bar(struct canvas *canvas, const struct chart *bar, struct colour_ramp ramp,
                      double step, const char *unit);

/* A bar of a round length that starts at `at`, on a map of so many metres to a point. */
void chart_scale_bar(struct canvas *canvas, struct point at, double point_m);

/* The angle is clockwise from straight up. */
void chart_north_arrow(struct canvas *canvas, struct point centre, double angle_rad);
