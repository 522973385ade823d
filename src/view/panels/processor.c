/* The processor panel. Each row is one pass, drawn as the paper's figure 3:
 *
 *   name  [bank] -- [LUT A] --+
 *                            ALU -- [LUT] -- [bank]
 *   name  [bank] -- [LUT B] --+
 */
#include <string.h>

#include "view/panels/overlay.h"

static const double TILE = 54, TILE_GAP = 6, ALU_RADIUS = 12, SMALL_LINE = 14;
static const double FULL_WIDTH = 536, LABEL_WIDTH = 128;

/* Where the parts of a row lie. In a narrow panel, labels, banks and wires shrink. */
struct pass_row_layout {
    struct box labels[2], banks[PORT_COUNT], tables[PORT_COUNT];
    struct point alu;
    struct box title, result;
};

static struct pass_row_layout lay_out_row(struct box row, bool two_inputs)
{
    const double squeeze = (row.width - 2 * TILE) / (FULL_WIDTH - 2 * TILE);
    const double bank = THUMB_WIDTH * squeeze, wire = 18 * squeeze, label = LABEL_WIDTH * squeeze;
    const double middle = row.y + row.height / 2;
    struct pass_row_layout parts;
    for (enum port port = PORT_A; port <= PORT_B; port++) {
        const double top = !two_inputs
                               ? middle - TILE / 2
                               : middle + (port == PORT_A ? -TILE - TILE_GAP / 2 : TILE_GAP / 2);
        parts.labels[port] = (struct box){ row.x, top, label - 8, TILE };
        parts.banks[port] = (struct box){ row.x + label, top, bank, TILE };
        parts.tables[port] = (struct box){ row.x + label + bank + wire, top, TILE, TILE };
    }
    parts.banks[PORT_OUT] = (struct box){ box_right(row) - bank, middle - TILE / 2, bank, TILE };
    parts.tables[PORT_OUT] = box_column(parts.banks[PORT_OUT], -wire - TILE, TILE);
    parts.alu = (struct point){ parts.tables[PORT_OUT].x - 44 * squeeze, middle };
    const double left = parts.alu.x + 10;
    parts.title = (struct box){ left, middle - TILE / 2 - 22, box_right(row) - left, 18 };
    parts.result = (struct box){ left, middle + TILE / 2 + 3, box_right(row) - left, 14 };
    return parts;
}

static void draw_wire(struct canvas *canvas, struct point from, struct point to)
{
    canvas_box(canvas, (struct box){ from.x, from.y - 0.5, to.x - from.x, 1 }, 0, COLOUR_FAINT);
    if (from.y != to.y)
        canvas_box(canvas, (struct box){ to.x - 0.5, fmin(from.y, to.y), 1, fabs(to.y - from.y) },
                   0, COLOUR_FAINT);
}

static void draw_arrowhead(struct canvas *canvas, struct box into)
{
    const struct point tip = { into.x - 1.5, box_centre(into).y };
    for (int arm = -3; arm <= 3; arm += 6)
        canvas_line(canvas, tip, (struct point){ tip.x - 4, tip.y + arm }, 1.2, COLOUR_DIM);
}

static struct point in_tile(struct box tile, double right, double up)
{
    return (struct point){ tile.x + right * tile.width, box_bottom(tile) - up * tile.height };
}

static void draw_table(struct canvas *canvas, struct box tile, const struct table_figure *figure,
                       const struct table_entry *probed)
{
    const struct box plot = figure->direction_bits ? tile : box_inset(tile, 5, 5);
    canvas_box(canvas, box_inset(tile, -1, -1), figure->direction_bits ? 0 : 4, COLOUR_BORDER);
    canvas_box(canvas, tile, 3, COLOUR_INSET);
    if (figure->direction_bits)
        canvas_image(canvas, tile, figure->map, MAP_SIDE, MAP_SIDE);
    for (int i = 1; !figure->direction_bits && i < CURVE_POINTS; i++)
        canvas_line(canvas, in_tile(plot, (i - 1.0) / (CURVE_POINTS - 1), figure->curve[i - 1]),
                    in_tile(plot, i / (CURVE_POINTS - 1.0), figure->curve[i]), 1.2, COLOUR_TEXT);
    if (!probed)
        return;
    double right = 0, up = 0;
    figure_place(figure, probed, &right, &up);
    canvas_disc(canvas, in_tile(plot, right, up), 4.2, COLOUR_INSET);
    canvas_disc(canvas, in_tile(plot, right, up), 3, COLOUR_SUN);
}

static void draw_alu(struct canvas *canvas, struct point centre, const char *operation)
{
    const bool word = strlen(operation) > 1;
    const char *sign = operation[0] == '*' ? "×" : operation[0] == '-' ? "−" : operation;
    canvas_disc(canvas, centre, ALU_RADIUS, COLOUR_BORDER);
    canvas_text(canvas, box_around(centre, 2 * ALU_RADIUS, 2 * ALU_RADIUS),
                word ? STYLE(SMALL, TEXT, CENTRE) : STYLE(LARGE, TEXT, CENTRE), "%s", sign);
}

/* A name too long for one line has its indices on the next. */
static void draw_source(struct canvas *canvas, struct box label, const struct table_figure *figure,
                        const struct table_entry *probed)
{
    const char *name = figure->source, *indices = strchrnul(name, '[');
    const bool fits = canvas_text_width(canvas, FONT_BODY, name) <= label.width;
    const bool broken = *indices && canvas_text_width(canvas, FONT_SMALL, name) > label.width;
    const int lines = 1 + broken + (probed ? 2 : 0);
    struct box line = box_around(box_centre(label), label.width, lines * SMALL_LINE);
    line.height = SMALL_LINE;
    canvas_text(canvas, box_row(line, fits ? -1 : 0, SMALL_LINE),
                fits ? STYLE(BODY, TEXT, RIGHT) : STYLE(SMALL, TEXT, RIGHT), "%.*s",
                (int)(broken ? (size_t)(indices - name) : strlen(name)), name);
    if (broken) {
        line.y += SMALL_LINE;
        canvas_text(canvas, line, STYLE(SMALL, TEXT, RIGHT), "%s", indices);
    }
    if (!probed)
        return;
    line.y += SMALL_LINE;
    if (figure->direction_bits)
        canvas_text(canvas, line, STYLE(SMALL, SUN, RIGHT), "%.2f %.2f %.2f",
                    probed->direction.east, probed->direction.north, probed->direction.up);
    else
        canvas_text(canvas, line, STYLE(SMALL, SUN, RIGHT), "%.5g", probed->input_value);
    line.y += SMALL_LINE;
    canvas_text(canvas, line, STYLE(SMALL, DIM, RIGHT), "code %d", probed->input_code);
}

static void draw_input(struct canvas *canvas, const struct pass_row_layout *parts, enum port port,
                       const struct table_figure *figure, const struct table_entry *probed)
{
    const struct box table = parts->tables[port];
    const double y = box_centre(table).y;
    const struct box wire = { box_right(table) + 3, y, parts->alu.x - box_right(table) + 8, 14 };
    draw_wire(canvas, box_centre(parts->banks[port]), parts->alu);
    draw_arrowhead(canvas, table);
    draw_source(canvas, parts->labels[port], figure, probed);
    canvas_image(canvas, parts->banks[port], figure->bank.pixels, THUMB_WIDTH, THUMB_HEIGHT);
    draw_table(canvas, table, figure, probed);
    if (probed)
        canvas_text(canvas, box_row(box_from(wire, 2), port == PORT_A ? -16 : 2, 14),
                    STYLE(SMALL, DIM, LEFT), "%d", probed->output_code);
}

static void draw_result(struct canvas *canvas, const struct pass_row_layout *parts,
                        const struct pass_figure *pass, const struct pass_trace *trace)
{
    const struct table_entry *out = &trace->tables[PORT_OUT];
    const struct box second = box_row(parts->result, 14, 14);
    canvas_text(canvas, parts->result, STYLE(SMALL, SUN, LEFT), "%s %.5g",
                pass->alu[0] ? "ALU" : "table", trace->value);
    canvas_text(canvas, second, STYLE(SMALL, AIR, LEFT), "exact %.5g", trace->exact);
    canvas_text(canvas, parts->result, STYLE(SMALL, SUN, RIGHT), "%.4g", out->output_value);
    canvas_text(canvas, second, STYLE(SMALL, DIM, RIGHT), "code %d", out->output_code);
}

static void draw_pass(struct canvas *canvas, struct box row, const struct pass_figure *pass,
                      const struct pass_trace *trace)
{
    const struct pass_row_layout parts = lay_out_row(row, pass->tables[PORT_B].present);
    const struct table_figure *out = &pass->tables[PORT_OUT];
    canvas_box(canvas, box_row(row, 0, 1), 0, COLOUR_HOVER);
    for (enum port port = PORT_A; port <= PORT_B; port++)
        if (pass->tables[port].present)
            draw_input(canvas, &parts, port, &pass->tables[port],
                       trace ? &trace->tables[port] : NULL);
    draw_wire(canvas, parts.alu, box_centre(parts.banks[PORT_OUT]));
    if (pass->alu[0])
        draw_alu(canvas, parts.alu, pass->alu);
    if (out->present) {
        draw_arrowhead(canvas, parts.tables[PORT_OUT]);
        draw_table(canvas, parts.tables[PORT_OUT], out, trace ? &trace->tables[PORT_OUT] : NULL);
    }
    draw_arrowhead(canvas, parts.banks[PORT_OUT]);
    canvas_image(canvas, parts.banks[PORT_OUT], out->bank.pixels, THUMB_WIDTH, THUMB_HEIGHT);
    canvas_text(canvas, parts.title, STYLE(STRONG, TEXT, RIGHT), "%s", pass->name);
    if (trace)
        draw_result(canvas, &parts, pass, trace);
}

/* One cell for each pass, highlighted for those in view. */
static void draw_strip(struct canvas *canvas, struct box strip, const struct visible_rows *rows)
{
    const double step = strip.width / rows->count, gap = step > 5 ? 2 : 0;
    for (int pass = 0; pass < rows->count; pass++) {
        const bool shown = pass >= rows->first && pass < rows->first + rows->shown;
        canvas_box(canvas, (struct box){ strip.x + pass * step, strip.y + 2, step - gap, 5 }, gap,
                   shown ? COLOUR_SUN : COLOUR_RULE);
    }
}

static void draw_headings(struct canvas *canvas, struct box strip)
{
    const struct box line = box_row(strip, 11, 16);
    const struct pass_row_layout parts = lay_out_row(line, true);
    const struct box places[] = { parts.banks[PORT_A], parts.tables[PORT_A],
                                  box_around(parts.alu, 0, 0), parts.tables[PORT_OUT],
                                  parts.banks[PORT_OUT] };
    const char *const names[] = { "bank", "table", "ALU", "table", "result" };
    for (size_t i = 0; i < COUNT_OF(names); i++)
        canvas_text(canvas, (struct box){ box_centre(places[i]).x - 30, line.y, 60, line.height },
                    STYLE(SMALL, DIM, CENTRE), "%s", names[i]);
}

static void draw_passes(const struct overlay *overlay)
{
    const struct visible_rows *rows = &overlay->layout->passes;
    const struct diagram *diagram = overlay->results->diagram;
    const struct probe *probe = overlay->results->probe;
    const bool probed = overlay->state->probing && probe && probe->exact_pixel;
    for (int pass = rows->first; diagram && pass < rows->first + rows->shown; pass++)
        if (pass >= diagram->first && pass < diagram->first + diagram->count)
            draw_pass(overlay->canvas, rows_box(rows, pass),
                      &diagram->passes[pass - diagram->first],
                      probed && pass < probe->pass_count ? &probe->traces[pass] : NULL);
}

void overlay_draw_processor(const struct overlay *overlay)
{
    struct canvas *canvas = overlay->canvas;
    const struct overlay_layout *layout = overlay->layout;
    const struct visible_rows *rows = &layout->passes;
    const struct box heading = overlay_title(canvas, layout->processor, "Processor");
    if (!rows->count) {
        canvas_paragraph(canvas, box_row(layout->pass_strip, 8, 2 * LINE_HEIGHT),
                         STYLE(BODY, DIM, LEFT), LINE_HEIGHT,
                         "The reference works the formulas out in double precision, with no tables "
                         "to show. m goes to the next machine.");
    } else {
        if (rows->shown < rows->count)
            canvas_text(canvas, heading, STYLE(SMALL, DIM, RIGHT),
                        "passes %d–%d of %d: the wheel scrolls", rows->first + 1,
                        rows->first + rows->shown, rows->count);
        draw_strip(canvas, layout->pass_strip, rows);
        draw_headings(canvas, layout->pass_strip);
        draw_passes(overlay);
    }
}
