#include "analysis/compare/report_charts.h"

#include "analysis/compare/markup.h"
#include "analysis/compare/summary.h"
#include "draw/chart.h"

static double clamped_y(const struct chart *plot, double value)
{
    return clamp(chart_y(plot, value), plot->box.y, box_bottom(plot->box));
}

static void begin_chart(FILE *page, int width, int height)
{
    fprintf(page, "<svg viewBox=\"0 0 %d %d\">", width, height);
}

static void write_label(FILE *page, double x, double y, const char *anchor, const char *text)
{
    fprintf(page, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>", x, y, anchor, text);
}

static void write_rule(FILE *page, const struct chart *plot, double y, const char *text)
{
    fprintf(page, "<path class=\"rule\" d=\"M%g %.1fh%g\"/>", plot->box.x, clamped_y(plot, y),
            plot->box.width);
    write_label(page, plot->box.x - 6, clamped_y(plot, y) + 4, "end", text);
}

static void write_tick(FILE *page, const struct chart *plot, int x)
{
    write_label(page, chart_x(plot, x), box_bottom(plot->box) + 16, "middle", phrase("%d", x).text);
}

static void write_axis_title(FILE *page, const struct chart *plot, const char *text)
{
    write_label(page, box_centre(plot->box).x, box_bottom(plot->box) + 34, "middle", text);
}

void svg_histogram(FILE *page, const struct difference *difference, int reach)
{
    static const char *const SHARES[] = { "100%", "1%", "0.01%" };
    const struct chart plot = { { 44, 10, 290, 130 }, -reach - 0.5, reach + 0.5, -6, 0 };
    begin_chart(page, 344, 180);
    for (int rule = 0; rule < (int)COUNT_OF(SHARES); rule++)
        write_rule(page, &plot, -2 * rule, SHARES[rule]);
    write_rule(page, &plot, plot.bottom, "");
    for (int channel = 0; channel < DISPLAY_CHANNELS; channel++) {
        fprintf(page, "<path class=\"bars %s\" d=\"M%g %g", channel_name(channel), plot.box.x,
                box_bottom(plot.box));
        for (int codes = -reach; codes <= reach; codes++) {
            const double count = (double)difference->by_channel[channel][DISPLAY_TOP + codes];
            const double level = count > 0 ? log10(count / (double)difference->pixels) : -INFINITY;
            fprintf(page, "V%.1fH%.1f", clamped_y(&plot, count > 0 ? fmax(level, -5.9) : level),
                    chart_x(&plot, codes + 0.5));
        }
        fprintf(page, "V%g\"/>", box_bottom(plot.box));
    }
    for (int tick = -2; tick <= 2; tick++)
        write_tick(page, &plot, tick * (reach / 2));
    write_axis_title(page, &plot, "error in display codes");
    fputs("</svg>", page);
}

enum { SKY_CENTRE = 150, SKY_HOLE = 14, SKY_RING = 19 };

static void write_sky_point(FILE *page, double azimuth_deg, double radius)
{
    fprintf(page, " %.1f %.1f", SKY_CENTRE + radius * sin(radians(azimuth_deg)),
            SKY_CENTRE - radius * cos(radians(azimuth_deg)));
}

static int ring_radius(int elevation)
{
    return SKY_HOLE + SKY_RING * (SWEEP_ELEVATIONS - elevation);
}

static void write_sky_cell(FILE *page, const struct sun_sweep *sweep, int place, int elevation,
                           int top_codes)
{
    const struct error_size *size = &sweep->scores[place].size;
    const double half_deg = 180.0 / SWEEP_AZIMUTHS,
                 middle_deg = sweep->aspects[place].sun_azimuth_deg;
    const int outer = ring_radius(elevation), inner = outer - SKY_RING;
    fprintf(page, "<path class=\"cell\" fill=\"#%06x\" d=\"M", error_colour(size->max / top_codes));
    write_sky_point(page, middle_deg - half_deg, outer);
    fprintf(page, "A%d %d 0 0 1", outer, outer);
    write_sky_point(page, middle_deg + half_deg, outer);
    fputc('L', page);
    write_sky_point(page, middle_deg + half_deg, inner);
    fprintf(page, "A%d %d 0 0 0", inner, inner);
    write_sky_point(page, middle_deg - half_deg, inner);
    fprintf(page, "Z\"><title>%s: max %.0f, PSNR %s</title></path>",
            phrase_aspect(&sweep->aspects[place]).text, size->max, phrase_psnr(size->psnr_db).text);
    if (place != sweep->worst)
        return;
    fputs("<path class=\"worst\" d=\"M", page);
    write_sky_point(page, middle_deg, outer - SKY_RING / 2.0);
    fputs("m-5 0a5 5 0 0 0 10 0a5 5 0 0 0-10 0\"/>", page);
}

void svg_sky(FILE *page, const struct sun_sweep *sweep, int visibility, int top_codes)
{
    static const char *const POINTS[] = { "N", "E", "S", "W" };
    begin_chart(page, 2 * SKY_CENTRE, 2 * SKY_CENTRE);
    for (int azimuth = 0; azimuth < SWEEP_AZIMUTHS; azimuth++)
        for (int elevation = 0; elevation < SWEEP_ELEVATIONS; elevation++)
            write_sky_cell(page, sweep, sweep_place(azimuth, elevation, visibility), elevation,
                           top_codes);
    const double radius = ring_radius(0) + 12;
    for (int point = 0; point < 4; point++)
        write_label(page, SKY_CENTRE + radius * sin(point * M_PI / 2),
                    SKY_CENTRE + 4 - radius * cos(point * M_PI / 2), "middle", POINTS[point]);
    fputs("</svg>", page);
}

static void write_series(FILE *page, const struct chart *plot, const struct bits_series *series,
                         int shade)
{
    fprintf(page, "<g class=\"series shade%d\"><polyline points=\"", shade);
    for (int place = 0; place < series->count; place++)
        fprintf(page, "%.1f,%.1f ", chart_x(plot, series->bits[place]),
                clamped_y(plot, series->scores[place].size.psnr_db));
    fputs("\"/>", page);
    for (int place = 0; place < series->count; place++) {
        const struct score *score = &series->scores[place];
        fprintf(page,
                "<circle%s cx=\"%.1f\" cy=\"%.1f\" r=\"4.5\"><title>PSNR %s, %g%% within %d"
                "</title></circle>",
                score->bulk_error <= SMOOTH_CODES ? " class=\"smooth\"" : "",
                chart_x(plot, series->bits[place]), clamped_y(plot, score->size.psnr_db),
                phrase_psnr(score->size.psnr_db).text, 100 * SMOOTH_SHARE, score->bulk_error);
    }
    fputs("</g>", page);
}

void svg_series(FILE *page, const struct bits_series *series, int count, const char *axis_title)
{
    const struct chart plot = {
        { 50, 12, 460, 200 }, series->bits[0] - 0.4, series->bits[series->count - 1] + 0.4, 0, 80
    };
    begin_chart(page, 520, 254);
    for (int psnr_db = 0; psnr_db <= plot.top; psnr_db += 20)
        write_rule(page, &plot, psnr_db,
                   phrase("%d%s dB", psnr_db, psnr_db == plot.top ? "+" : "").text);
    for (int place = 0; place < series->count; place++)
        write_tick(page, &plot, series->bits[place]);
    write_axis_title(page, &plot, axis_title);
    for (int shade = count - 1; shade >= 0; shade--)
        write_series(page, &plot, &series[shade], shade);
    fputs("</svg>", page);
}

static bool write_reflectance_map(FILE *page, const struct host *host, int pass, enum port port,
                                  const struct table_view *table, struct error *error)
{
    enum { SIDE_BITS_MOST = 6 };
    const int bits = table->direction_bits, skipped = max_int(0, bits - SIDE_BITS_MOST);
    const int side = 1 << (bits - skipped);
    double values[1 << 2 * SIDE_BITS_MOST], low = INFINITY, high = -INFINITY;
    for (int i = 0; i < side * side; i++) {
        const int north = (side - 1 - i / side) << skipped, east = (i % side) << skipped;
        values[i] = inspect_entry(host, pass, port, north << bits | east).output_value;
        low = fmin(low, values[i]);
        high = fmax(high, values[i]);
    }
    uint32_t pixels[COUNT_OF(values)];
    for (int i = 0; i < side * side; i++) {
        const double share = clamp((values[i] - low) / (high - low), 0, 1);
        pixels[i] = 0xff000000 | 0x010101U * (uint32_t)lround(DISPLAY_TOP * share);
    }
    return markup_image(page, pixels, side, side, "close", "reflectance map", error);
}

bool svg_table(FILE *page, const struct host *host, int pass, enum port port, struct error *error)
{
    enum { POINTS_MOST = 128 };
    const struct table_view table = inspect_pass(host, pass).tables[port];
    if (table.direction_bits)
        return write_reflectance_map(page, host, pass, port, &table, error);
    const int low = table.input.low, span = table.input.high - low;
    const int steps = clamp_int(span, 1, POINTS_MOST);
    const struct chart plot = { { 5, 5, 70, 70 }, 0, steps, 0, max_int(1, table.output_top) };
    begin_chart(page, 80, 80);
    fputs("<polyline class=\"curve\" points=\"", page);
    for (int step = 0; step <= steps; step++) {
        const int code = inspect_entry(host, pass, port, low + span * step / steps).output_code;
        fprintf(page, "%.1f,%.1f ", chart_x(&plot, step), clamped_y(&plot, code));
    }
    fputs("\"/></svg>", page);
    return true;
}
