#include "analysis/sun/chart.h"

#include <stdio.h>

#include "analysis/sun/panorama.h"

enum { WIDTH = 1600, HEIGHT = 800, PATH_STEP_S = 30 };

static const struct box HEADING = { 64, 28, 1500, 60 }, PLOT = { 64, 108, 1500, 630 };
static const uint32_t SEASON_COLOUR = 0xffe4edfa;

/* Seasons shift by less than a day in centuries, so one year's dates serve for all. */
static const struct {
    const char *name;
    double unix_s;
} SEASONS[] = {
    { "June solstice", 1718916660 },
    { "equinoxes", 1710903960 },
    { "December solstice", 1734772860 },
};

struct sun_chart {
    struct canvas *canvas;
    const struct spot *spot;
    struct chart view;
};

/* The text is dark if all of it is on bright sky, and light otherwise. */
static void write_on_sky(const struct sun_chart *chart, double x, double y, double size_px,
                         const char *text)
{
    const double half = canvas_text_width(chart->canvas, (struct font){ size_px, false }, text) / 2;
    const uint32_t *row =
        chart->canvas->pixels + cell_index(0, (int)clamp(y - size_px / 2, 0, HEIGHT - 1), WIDTH);
    uint32_t colour = CHART_BACKGROUND;
    for (int side = -1; side <= 1; side++)
        if ((row[(int)clamp(x + side * half, 0, WIDTH - 1)] >> 8 & 0xff) <= 140)
            colour = CHART_TEXT;
    canvas_label(chart->canvas, (struct point){ x, y },
                 (struct text_style){ { size_px, false }, colour, ALIGN_CENTRE }, "%s", text);
}

static struct point point_of(const struct sun_chart *chart, struct sun sun)
{
    return panorama_point(&chart->view, sun.azimuth_deg, sun.elevation_deg);
}

/* Faces the equator, and reaches above both the summer sun and the skyline. */
static struct chart choose_view(const struct spot *spot)
{
    double top_deg = 90 - fabs(spot->latitude_deg) + 23.5;
    for (int i = 0; spot->height_m && i < SKYLINE_AZIMUTHS; i++)
        top_deg = fmax(top_deg, spot->skyline.elevation_deg[i]);
    top_deg = fmin(top_deg * 1.1, 96);
    const double left_deg = spot->latitude_deg < 0 ? 180 : 0;
    return (struct chart){ PLOT, left_deg, left_deg + 360, -0.1 * top_deg, top_deg };
}

static void draw_axes(const struct sun_chart *chart)
{
    static const char *const POINTS[] = { "N", "NE", "E", "SE", "S", "SW", "W", "NW" };
    for (int at_deg = (int)chart->view.left; at_deg <= chart->view.right; at_deg += 15) {
        const bool named = at_deg % 45 == 0;
        char text[16];
        snprintf(text, sizeof text, "%d°", at_deg % 360);
        chart_x_tick(chart->canvas, &chart->view, at_deg, named,
                     named ? POINTS[at_deg / 45 % 8] : text);
    }
    chart_y_axis(chart->canvas, &chart->view, 10, "°");
}

/* Solid where the sun shows, and dotted where the terrain hides it. */
static void draw_path(const struct sun_chart *chart, const struct solar_day *day, double width_px,
                      uint32_t colour)
{
    struct point last = { NAN, NAN };
    for (int since_s = -DAY_S / 2; since_s <= DAY_S / 2; since_s += PATH_STEP_S) {
        const struct sun sun = solar_day_sun(day, chart->spot->latitude_deg, day->noon_s + since_s);
        const struct point point = point_of(chart, sun);
        const bool shown = spot_sees(chart->spot, sun),
                   joined = fabs(point.x - last.x) < PLOT.width / 2.0;
        if (joined && hypot(point.x - last.x, point.y - last.y) < (shown ? 2 : 4 + 2 * width_px))
            continue;
        if (shown && joined)
            canvas_line(chart->canvas, last, point, width_px, colour);
        else if (sun.elevation_deg > 0)
            canvas_disc(chart->canvas, point, 0.5 + width_px / 4,
                        colour_with_opacity(colour, 0.69));
        last = point;
    }
}

/* A name goes under the top of its path, unless the day's own path and hours are there. */
static void draw_season(const struct sun_chart *chart, const char *name, double unix_s)
{
    const struct spot *spot = chart->spot;
    const struct solar_day day = solar_day_near(spot->longitude_deg, unix_s);
    const struct sun noon = solar_day_sun(&day, spot->latitude_deg, day.noon_s);
    const struct point top = point_of(chart, noon);
    const struct point own_top =
        point_of(chart, solar_day_sun(&spot->day, spot->latitude_deg, spot->day.noon_s));
    const bool own_below = own_top.y > top.y - 14 && own_top.y < top.y + 52;
    const double y = own_below ? fmax(own_top.y, top.y) + 32 : top.y + 22;
    draw_path(chart, &day, 1.2, SEASON_COLOUR);
    if (noon.elevation_deg > 0)
        write_on_sky(chart, clamp(top.x, PLOT.x + 70, PLOT.x + PLOT.width - 70), y, 14, name);
}

/* The label goes on the outer side of the path. */
static void mark_hour(const struct sun_chart *chart, double unix_s)
{
    const struct spot *spot = chart->spot;
    const struct sun sun = solar_day_sun(&spot->day, spot->latitude_deg, unix_s);
    if (!spot_sees(spot, sun))
        return;
    const struct point at = point_of(chart, sun);
    const struct point next =
        point_of(chart, solar_day_sun(&spot->day, spot->latitude_deg, unix_s + 1));
    const double run = next.x - at.x, rise = next.y - at.y;
    const double scale = copysign(fabs(unix_s - spot->instant.unix_s) < 900 ? 24 : 18, run) /
                         fmax(hypot(run, rise), 1e-9);
    struct clock_text clock = spot_clock(spot, unix_s, false);
    clock.time[2] = '\0';
    canvas_disc(chart->canvas, at, 4.5, CHART_SUN);
    write_on_sky(chart, at.x + rise * scale, at.y - run * scale + 5, 15,
                 clock.time + (clock.time[0] == '0'));
}

static void mark_hours(const struct sun_chart *chart)
{
    const double noon_s = chart->spot->day.noon_s;
    const int offset_s = spot_instant(chart->spot, noon_s).offset_s;
    const double first_s = ceil((noon_s - DAY_S / 2.0 + offset_s) / 3600) * 3600 - offset_s;
    for (int hour = 0; hour < 24; hour++)
        mark_hour(chart, first_s + hour * 3600);
}

/* A ring on the skyline, with its time on the side away from noon. */
static void mark_event(const struct sun_chart *chart, const char *name, double unix_s, bool rising)
{
    const struct spot *spot = chart->spot;
    if (isnan(unix_s))
        return;
    const struct point at = point_of(chart, solar_day_sun(&spot->day, spot->latitude_deg, unix_s));
    char text[40];
    snprintf(text, sizeof text, "%s %s", name, spot_clock(spot, unix_s, false).time);
    const bool leftward = rising == (spot->latitude_deg >= 0);
    chart_tag(chart->canvas, (struct point){ at.x + (leftward ? -12 : 12), at.y + 12 }, PLOT,
              leftward ? CHART_STYLE(16, true, SUN, RIGHT) : CHART_STYLE(16, true, SUN, LEFT),
              text);
    canvas_disc(chart->canvas, at, 6.5, CHART_SUN);
    canvas_disc(chart->canvas, at, 3.5, CHART_BACKGROUND);
}

static void mark_sun(const struct sun_chart *chart)
{
    const struct sun sun = chart->spot->sun;
    if (sun.elevation_deg < 0)
        return;
    const bool shown = spot_sees(chart->spot, sun);
    canvas_disc(chart->canvas, point_of(chart, sun), 10,
                shown ? CHART_SUN : colour_with_opacity(CHART_SUN, 0.31));
    if (shown)
        canvas_disc(chart->canvas, point_of(chart, sun), 8, 0xfffffdf4);
}

static void write_heading(const struct sun_chart *chart, const struct sunny_intervals *intervals)
{
    const struct spot *spot = chart->spot;
    const struct clock_text clock = spot_clock(spot, spot->instant.unix_s, false);
    char part[48], text[160];
    spot_place_text(spot, part, sizeof part);
    int length = snprintf(text, sizeof text, "%s  ·  the sun at %s %s", clock.date, clock.time,
                          clock.offset);
    if (spot->height_m)
        snprintf(text + length, sizeof text - (size_t)length, "  ·  from %.0f m",
                 spot->observer.eye_m);
    chart_heading(chart->canvas, HEADING, part, text);

    hours_text(sunny_intervals_hours(intervals), part, sizeof part);
    canvas_text(chart->canvas, box_row(HEADING, 0, 36), CHART_STYLE(28, true, SUN, RIGHT),
                "%s of sun", part);
    hours_text(sunny_intervals_hours(&spot->open), part, sizeof part);
    canvas_text(chart->canvas, box_row(HEADING, 36, 24), CHART_STYLE(16, false, DIM, RIGHT),
                "%s over a level horizon", spot->height_m ? part : "");
}

bool sun_chart_write(const struct spot *spot, const char *path, struct error *error)
{
    const struct sun_chart chart = { canvas_new(WIDTH, HEIGHT, CHART_BACKGROUND, error), spot,
                                     choose_view(spot) };
    if (!chart.canvas)
        return false;
    const struct sunny_intervals *intervals = spot->height_m ? &spot->behind : &spot->open;
    panorama_paint(&chart.view, spot, chart.canvas);
    draw_axes(&chart);
    for (size_t i = 0; i < COUNT_OF(SEASONS); i++)
        draw_season(&chart, SEASONS[i].name, SEASONS[i].unix_s);
    draw_path(&chart, &spot->day, 3, CHART_SUN);
    mark_hours(&chart);
    mark_sun(&chart);
    mark_event(&chart, "sunrise", sunny_intervals_first_rise_s(intervals), true);
    mark_event(&chart, "sunset", sunny_intervals_last_set_s(intervals), false);
    write_heading(&chart, intervals);
    const bool written = canvas_write(chart.canvas, path, error);
    canvas_free(chart.canvas);
    return written;
}
