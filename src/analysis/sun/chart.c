#include "analysis/sun/chart.h"

#include <stdio.h>

#include "analysis/sun/panorama.h"

enum { WIDTH = 1600, HEIGHT = 800, PATH_STEP_S = 30 };

static const struct rect PLOT = { 64, 108, 1500, 630 };
static const uint32_t PAPER = 0xff0d1422, INK = 0xfff2f5fa, FAINT_INK = 0xff97a4ba;
static const uint32_t GRID = 0x1effffff, GOLD = 0xffffc94d, SEASON = 0xffe4edfa;

/* Seasons shift by less than a day in centuries, so one year's dates serve for all. */
static const struct {
    const char *name;
    double unix_s;
} SEASONS[] = {
    { "June solstice", 1718916660 },
    { "equinoxes", 1710903960 },
    { "December solstice", 1734772860 },
};

struct chart {
    struct canvas *canvas;
    const struct spot *spot;
    struct panorama view;
};

static void write_text(const struct chart *chart, double x, double y, struct text_style style,
                       const char *text)
{
    canvas_text(chart->canvas, (struct canvas_point){ x, y }, style, text);
}

/* Dark on the bright sky near the horizon, and light elsewhere. */
static void write_on_sky(const struct chart *chart, double x, double y, double size_px,
                         const char *text)
{
    const uint32_t under = chart->canvas->pixels[cell_index(
        (int)clamp(x, 0, WIDTH - 1), (int)clamp(y - size_px / 2, 0, HEIGHT - 1), WIDTH)];
    const uint32_t colour = (under >> 8 & 0xff) > 140 ? PAPER : INK;
    write_text(chart, x, y, (struct text_style){ size_px, colour, ALIGN_CENTRE, false }, text);
}

static struct canvas_point point_of(const struct chart *chart, struct sun sun)
{
    return panorama_point(&chart->view, sun.azimuth_deg, sun.elevation_deg);
}

/* Faces the equator, and reaches above both the summer sun and the skyline. */
static struct panorama choose_view(const struct spot *spot)
{
    double top_deg = 90 - fabs(spot->latitude_deg) + 23.5;
    for (int i = 0; spot->height_m && i < SKYLINE_AZIMUTHS; i++)
        top_deg = fmax(top_deg, spot->skyline.elevation_deg[i]);
    top_deg = fmin(top_deg * 1.1, 96);
    return (struct panorama){ PLOT, spot->latitude_deg < 0 ? 180 : 0, top_deg, -0.1 * top_deg };
}

static void draw_axes(const struct chart *chart)
{
    static const char *const POINTS[] = { "N", "NE", "E", "SE", "S", "SW", "W", "NW" };
    char text[16];
    for (int turn_deg = 0; turn_deg <= 360; turn_deg += 15) {
        const int x = PLOT.x + PLOT.width * turn_deg / 360, foot = PLOT.y + PLOT.height;
        const int azimuth_deg = ((int)chart->view.left_deg + turn_deg) % 360;
        const bool named = azimuth_deg % 45 == 0;
        snprintf(text, sizeof text, "%d°", azimuth_deg);
        canvas_fill(chart->canvas, (struct rect){ x, foot, 1, named ? 8 : 4 }, FAINT_INK);
        if (named && turn_deg % 360)
            canvas_fill(chart->canvas, (struct rect){ x, PLOT.y, 1, PLOT.height }, GRID);
        write_text(
            chart, x, foot + 28,
            (struct text_style){ named ? 17 : 12, named ? INK : FAINT_INK, ALIGN_CENTRE, named },
            named ? POINTS[azimuth_deg / 45] : text);
    }
    for (int elevation_deg = 0; elevation_deg < chart->view.top_deg; elevation_deg += 10) {
        const int y = (int)panorama_point(&chart->view, 0, elevation_deg).y;
        snprintf(text, sizeof text, "%d°", elevation_deg);
        canvas_fill(chart->canvas, (struct rect){ PLOT.x, y, PLOT.width, 1 }, GRID);
        write_text(chart, PLOT.x - 10, y + 5,
                   (struct text_style){ 13, FAINT_INK, ALIGN_RIGHT, false }, text);
    }
}

/* Solid where the sun shows, and dotted where the terrain hides it. */
static void draw_path(const struct chart *chart, const struct solar_day *day, double width_px,
                      uint32_t colour)
{
    struct canvas_point last = { NAN, NAN };
    for (int since_s = -DAY_S / 2; since_s <= DAY_S / 2; since_s += PATH_STEP_S) {
        const struct sun sun = solar_day_sun(day, chart->spot->latitude_deg, day->noon_s + since_s);
        const struct canvas_point point = point_of(chart, sun);
        const bool shown = spot_sees(chart->spot, sun),
                   joined = fabs(point.x - last.x) < PLOT.width / 2.0;
        if (joined && hypot(point.x - last.x, point.y - last.y) < (shown ? 2 : 4 + 2 * width_px))
            continue;
        if (shown && joined)
            canvas_line(chart->canvas, last, point, width_px, colour);
        else if (sun.elevation_deg > 0)
            canvas_disc(chart->canvas, point, 0.5 + width_px / 4, colour & 0xb0ffffff);
        last = point;
    }
}

/* A name goes under the top of its path, unless the day's own path and hours are there. */
static void draw_season(const struct chart *chart, const char *name, double unix_s)
{
    const struct spot *spot = chart->spot;
    const struct solar_day day = solar_day_near(spot->longitude_deg, unix_s);
    const struct sun noon = solar_day_sun(&day, spot->latitude_deg, day.noon_s);
    const struct canvas_point top = point_of(chart, noon);
    const struct canvas_point own_top =
        point_of(chart, solar_day_sun(&spot->day, spot->latitude_deg, spot->day.noon_s));
    const bool own_below = own_top.y > top.y - 14 && own_top.y < top.y + 52;
    const double y = own_below ? fmax(own_top.y, top.y) + 32 : top.y + 22;
    draw_path(chart, &day, 1.2, SEASON);
    if (noon.elevation_deg > 0)
        write_on_sky(chart, clamp(top.x, PLOT.x + 70, PLOT.x + PLOT.width - 70), y, 13, name);
}

/* Each label stands off the path on its outer side. */
static void mark_hour(const struct chart *chart, double unix_s)
{
    const struct spot *spot = chart->spot;
    const struct sun sun = solar_day_sun(&spot->day, spot->latitude_deg, unix_s);
    if (!spot_sees(spot, sun))
        return;
    const struct canvas_point at = point_of(chart, sun);
    const struct canvas_point next =
        point_of(chart, solar_day_sun(&spot->day, spot->latitude_deg, unix_s + 1));
    const double run = next.x - at.x, rise = next.y - at.y;
    const double scale = copysign(fabs(unix_s - spot->instant.unix_s) < 900 ? 24 : 18, run) /
                         fmax(hypot(run, rise), 1e-9);
    struct clock_text clock = spot_clock(spot, unix_s, false);
    clock.time[2] = '\0';
    canvas_disc(chart->canvas, at, 4.5, GOLD);
    write_on_sky(chart, at.x + rise * scale, at.y - run * scale + 5, 14,
                 clock.time + (clock.time[0] == '0'));
}

static void mark_hours(const struct chart *chart)
{
    const double noon_s = chart->spot->day.noon_s;
    const int offset_s = spot_instant(chart->spot, noon_s).offset_s;
    const double first_s = ceil((noon_s - DAY_S / 2.0 + offset_s) / 3600) * 3600 - offset_s;
    for (int hour = 0; hour < 24; hour++)
        mark_hour(chart, first_s + hour * 3600);
}

/* A ring on the skyline, with its time on a plate that leans away from the day's middle. */
static void mark_event(const struct chart *chart, const char *name, double unix_s, bool rising)
{
    const struct spot *spot = chart->spot;
    if (isnan(unix_s))
        return;
    const struct canvas_point at =
        point_of(chart, solar_day_sun(&spot->day, spot->latitude_deg, unix_s));
    const struct text_style style = { 15, GOLD, ALIGN_LEFT, true };
    char text[40];
    snprintf(text, sizeof text, "%s %s", name, spot_clock(spot, unix_s, false).time);
    const int width = (int)canvas_text_width(chart->canvas, style, text) + 18;
    const bool leftward = rising == (spot->latitude_deg >= 0);
    const int left =
        clamp_int((int)at.x + (leftward ? -width - 12 : 12), PLOT.x, PLOT.x + PLOT.width - width);
    canvas_fill(chart->canvas, (struct rect){ left, (int)at.y + 12, width, 27 },
                PAPER & 0xd8ffffff);
    write_text(chart, left + 9, floor(at.y) + 31, style, text);
    canvas_disc(chart->canvas, at, 6.5, GOLD);
    canvas_disc(chart->canvas, at, 3.5, PAPER);
}

static void mark_sun(const struct chart *chart)
{
    const struct sun sun = chart->spot->sun;
    if (sun.elevation_deg < 0)
        return;
    const bool shown = spot_sees(chart->spot, sun);
    canvas_disc(chart->canvas, point_of(chart, sun), 10, shown ? GOLD : GOLD & 0x50ffffff);
    if (shown)
        canvas_disc(chart->canvas, point_of(chart, sun), 8, 0xfffffdf4);
}

static void write_heading(const struct chart *chart, const struct sunny_intervals *intervals)
{
    const struct spot *spot = chart->spot;
    const struct clock_text clock = spot_clock(spot, spot->instant.unix_s, false);
    const struct text_style large = { 28, INK, ALIGN_LEFT, true };
    const struct text_style small = { 16, FAINT_INK, ALIGN_LEFT, false };
    const int right = PLOT.x + PLOT.width;
    char part[48], text[160];
    spot_place_text(spot, part, sizeof part);
    write_text(chart, PLOT.x, 54, large, part);
    int length = snprintf(text, sizeof text, "%s  ·  the sun at %s %s", clock.date, clock.time,
                          clock.offset);
    if (spot->height_m)
        snprintf(text + length, sizeof text - (size_t)length, "  ·  from %.0f m",
                 spot->observer.eye_m);
    write_text(chart, PLOT.x, 84, small, text);

    hours_text(sunny_intervals_hours(intervals), part, sizeof part);
    snprintf(text, sizeof text, "%s of sun", part);
    write_text(chart, right, 54, (struct text_style){ 28, GOLD, ALIGN_RIGHT, true }, text);
    hours_text(sunny_intervals_hours(&spot->open), part, sizeof part);
    snprintf(text, sizeof text, "%s over a level horizon", spot->height_m ? part : "");
    write_text(chart, right, 84, (struct text_style){ 16, FAINT_INK, ALIGN_RIGHT, false }, text);
}

bool sun_chart_write(const struct spot *spot, const char *path, struct error *error)
{
    const struct chart chart = { canvas_new(WIDTH, HEIGHT, PAPER, error), spot, choose_view(spot) };
    if (!chart.canvas)
        return false;
    const struct sunny_intervals *intervals = spot->height_m ? &spot->behind : &spot->open;
    panorama_paint(&chart.view, spot, chart.canvas);
    draw_axes(&chart);
    for (size_t i = 0; i < COUNT_OF(SEASONS); i++)
        draw_season(&chart, SEASONS[i].name, SEASONS[i].unix_s);
    draw_path(&chart, &spot->day, 3, GOLD);
    mark_hours(&chart);
    mark_sun(&chart);
    mark_event(&chart, "sunrise", sunny_intervals_first_rise_s(intervals), true);
    mark_event(&chart, "sunset", sunny_intervals_last_set_s(intervals), false);
    write_heading(&chart, intervals);
    const bool written = canvas_write(chart.canvas, path, error);
    canvas_free(chart.canvas);
    return written;
}
