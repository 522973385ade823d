#include "analysis/compare/tables_plot.h"

#include <stdio.h>

#include "base/maths.h"
#include "draw/chart.h"
#include "host/inspect.h"

enum { CARD_WIDTH = 600, CARD_HEIGHT = 216, GAP = 14, MARGIN = 28, HEADING_HEIGHT = 56 };
enum { PLOT_SIDE = 124, PLOT_PITCH = 194, CURVE_POINTS = 256, MAP_BITS_MOST = 7 };

static const uint32_t CARD_COLOUR = 0xff172134U;
static const uint32_t PORT_COLOURS[PORT_COUNT] = { 0xff5cc8ffU, 0xff7fe0a3U, CHART_SUN };

struct table_place {
    const struct host *host;
    int pass;
    enum port port;
};

static struct table_entry entry_at(struct table_place table, int code)
{
    return inspect_entry(table.host, table.pass, table.port, code);
}

/* Three figures, or all of them where an exponent would be longer. */
static int figures_for(double value)
{
    return fabs(value) >= 999 && fabs(value) < 1e6 ? (int)log10(fabs(value) + 1) + 1 : 3;
}

static void label_range(struct canvas *canvas, struct box box, double low, double high)
{
    const struct text_style style = CHART_STYLE(11, false, DIM, RIGHT);
    canvas_label(canvas, (struct point){ box.x - 5, box.y + 9 }, style, "%.*g", figures_for(high),
                 high + 0.0);
    canvas_label(canvas, (struct point){ box.x - 5, box_bottom(box) }, style, "%.*g",
                 figures_for(low), low + 0.0);
}

static void label_ends(struct canvas *canvas, struct box box, const char *left, const char *right)
{
    const struct box line = { box.x, box_bottom(box) + 2, box.width, 16 };
    canvas_text(canvas, line, CHART_STYLE(11, false, DIM, LEFT), "%s", left);
    canvas_text(canvas, line, CHART_STYLE(11, false, DIM, RIGHT), "%s", right);
}

/* Horn's reflectance map, with north up. */
static void draw_map(struct canvas *canvas, struct box box, struct table_place table, int bits)
{
    const int skipped = max_int(0, bits - MAP_BITS_MOST), side = 1 << (bits - skipped);
    double values[1 << 2 * MAP_BITS_MOST], low = INFINITY, high = -INFINITY;
    for (int i = 0; i < side * side; i++) {
        const int north = (side - 1 - i / side) << skipped, east = (i % side) << skipped;
        values[i] = entry_at(table, north << bits | east).output_value;
        low = fmin(low, values[i]);
        high = fmax(high, values[i]);
    }
    uint32_t pixels[COUNT_OF(values)];
    for (int i = 0; i < side * side; i++)
        pixels[i] = colour_mix(CHART_BACKGROUND, PORT_COLOURS[table.port],
                               values[i] > low ? fmin((values[i] - low) / (high - low), 1) : 0);
    canvas_image(canvas, box, pixels, side, side);
    label_range(canvas, box, low, high);
    label_ends(canvas, box, "west", "east");
}

/* A constant lies halfway along its axis. */
static double share_of(double value, double low, double high)
{
    return high > low ? (value - low) / (high - low) : 0.5;
}

static void draw_curve(struct canvas *canvas, struct box box, struct table_place table,
                       struct code_range codes)
{
    struct point points[CURVE_POINTS], low = { INFINITY, INFINITY },
                                       high = { -INFINITY, -INFINITY };
    int count = 0;
    for (int i = 0; i < CURVE_POINTS; i++) {
        const struct table_entry entry =
            entry_at(table, codes.low + (codes.high - codes.low) * i / (CURVE_POINTS - 1));
        const struct point at = { entry.input_value, entry.output_value };
        if (!isfinite(at.x + at.y))
            continue;
        low = (struct point){ fmin(low.x, at.x), fmin(low.y, at.y) };
        high = (struct point){ fmax(high.x, at.x), fmax(high.y, at.y) };
        points[count++] = at;
    }
    canvas_box(canvas, box, 4, CHART_BACKGROUND);
    if (!count)
        return;
    const struct chart chart = { box_inset(box, 6, 6), 0, 1, 0, 1 };
    for (int i = 0; i < count; i++) {
        points[i] = (struct point){ chart_x(&chart, share_of(points[i].x, low.x, high.x)),
                                    chart_y(&chart, share_of(points[i].y, low.y, high.y)) };
        canvas_line(canvas, points[max_int(i - 1, 0)], points[i], 2, PORT_COLOURS[table.port]);
    }
    char left[24], right[24];
    snprintf(left, sizeof left, "%.*g", figures_for(low.x), low.x + 0.0);
    snprintf(right, sizeof right, "%.*g", figures_for(high.x), high.x + 0.0);
    label_range(canvas, box, low.y, high.y);
    label_ends(canvas, box, left, right);
}

static void draw_pass(struct canvas *canvas, struct box card, const struct host *host, int pass)
{
    const struct pass_view view = inspect_pass(host, pass);
    canvas_box(canvas, card, 10, CARD_COLOUR);
    const struct box title = { card.x + 16, card.y + 10, card.width - 32, 24 };
    canvas_text(canvas, title, CHART_STYLE(15, true, TEXT, LEFT), "%d   %s", pass + 1, view.name);
    canvas_text(canvas, title, CHART_STYLE(12, false, DIM, RIGHT), "line %d", view.line);
    for (enum port port = 0; port < PORT_COUNT; port++) {
        const struct table_view *table = &view.tables[port];
        if (!table->present)
            continue;
        const struct box box = { card.x + 66 + PLOT_PITCH * (int)port, card.y + 64, PLOT_SIDE,
                                 PLOT_SIDE };
        const struct box caption = { box.x, box.y - 24, PLOT_SIDE + 18, 20 };
        const struct text_style style = { { 12, false }, PORT_COLOURS[port], ALIGN_LEFT };
        if (port == PORT_OUT)
            canvas_text(canvas, caption, style, "Output, of A %s%s", view.alu,
                        *view.alu ? " B" : "");
        else
            canvas_text(canvas, caption, style, "%c: %s", port == PORT_A ? 'A' : 'B',
                        table->source);
        const struct table_place place = { host, pass, port };
        if (table->direction_bits)
            draw_map(canvas, box, place, table->direction_bits);
        else
            draw_curve(canvas, box, place, table->input);
    }
}

bool tables_plot(const char *path, const struct host *host, const char *title, struct error *error)
{
    const int passes = inspect_pass_count(host);
    const int columns = max_int(1, (int)lround(sqrt(passes / 2.0)));
    const int rows = (passes + columns - 1) / columns, top = MARGIN + HEADING_HEIGHT + GAP;
    const int width = 2 * MARGIN + columns * (CARD_WIDTH + GAP) - GAP;
    struct canvas *canvas =
        canvas_new(width, top + rows * (CARD_HEIGHT + GAP) - GAP + MARGIN, CHART_BACKGROUND, error);
    if (!canvas)
        return false;
    char subtitle[120];
    snprintf(subtitle, sizeof subtitle,
             "%d pass%s. Each table's input runs across, and its output up.", passes,
             passes == 1 ? "" : "es");
    chart_heading(canvas, (struct box){ MARGIN, MARGIN - 6, width - 2 * MARGIN, HEADING_HEIGHT },
                  title, subtitle);
    for (int pass = 0; pass < passes; pass++) {
        const int x = MARGIN + pass % columns * (CARD_WIDTH + GAP),
                  y = top + pass / columns * (CARD_HEIGHT + GAP);
        draw_pass(canvas, (struct box){ x, y, CARD_WIDTH, CARD_HEIGHT }, host, pass);
    }
    const bool ok = canvas_write(canvas, path, error);
    canvas_free(canvas);
    return ok;
}
