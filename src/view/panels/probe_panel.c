/* The probe card: the ground under the pointer, and its colour beside the exact one. */
#include "view/panels/overlay.h"

static const double ROW_HEIGHT = 19, LABEL_WIDTH = 58;

/* Draws a row's label, and returns the room for its value. */
static struct box begin_row(const struct overlay *overlay, int row, const char *label)
{
    const struct box inner = box_inset(overlay->layout->probe_card, PADDING, 0);
    const struct box line =
        box_row(inner, TITLE_HEIGHT - 2 + row * ROW_HEIGHT + (row > 2 ? 4 : 0), ROW_HEIGHT);
    canvas_text(overlay->canvas, line, STYLE(BODY, DIM, LEFT), "%s", label);
    return box_from(line, LABEL_WIDTH);
}

static void draw_ground(const struct overlay *overlay, const struct probe *probe)
{
    static const char *const DIRECTIONS[] = { "north", "north-east", "east", "south-east",
                                              "south", "south-west", "west", "north-west" };
    struct canvas *canvas = overlay->canvas;
    const struct text_style style = STYLE(BODY, TEXT, LEFT);
    const struct box place = begin_row(overlay, 0, "Place"),
                     height = begin_row(overlay, 1, "Height");
    const struct box slope = begin_row(overlay, 2, "Slope");
    if (isnan(probe->longitude_deg))
        canvas_text(canvas, place, style, "column %d, row %d", (int)probe->column, (int)probe->row);
    else
        canvas_text(canvas, place, style, "%.5f° %c, %.5f° %c", fabs(probe->latitude_deg),
                    probe->latitude_deg < 0 ? 'S' : 'N', fabs(probe->longitude_deg),
                    probe->longitude_deg < 0 ? 'W' : 'E');
    canvas_text(canvas, height, style, isnan(probe->height_m) ? "not stored" : "%.1f m",
                probe->height_m);
    if (!isnan(probe->distance_m))
        canvas_text(canvas, height, STYLE(BODY, DIM, RIGHT), "%.2f km away",
                    probe->distance_m / 1000);
    if (probe->slope_deg >= 0.05)
        canvas_text(canvas, slope, style, "%.1f°, facing %s", probe->slope_deg,
                    DIRECTIONS[lround(probe->facing_deg / 45) % 8]);
    else
        canvas_text(canvas, slope, style, isnan(probe->slope_deg) ? "not stored" : "level");
}

/* The first column holds a swatch, and the next three red, green and blue. */
static struct box cell(struct box row, int channel)
{
    const double swatch = 24, width = (row.width - swatch) / 3;
    return box_column(row, swatch + channel * width, width);
}

static void draw_colour(struct canvas *canvas, struct box row, uint32_t pixel,
                        struct text_style style)
{
    canvas_box(canvas, box_inset(box_column(row, 0, 28), 0, 1), 3, pixel);
    for (int channel = 0; channel < 3; channel++)
        canvas_text(canvas, cell(row, channel), style, "%u", pixel >> (16 - 8 * channel) & 0xff);
}

static void draw_result(const struct overlay *overlay, const struct probe *probe)
{
    const struct view_frame *frame = overlay->results->frame;
    const struct state *state = overlay->state;
    const size_t pixel =
        frame_pixel_at(frame, (floor(state->probe.x) + 0.5) / state->viewpoint.screen_width,
                       (floor(state->probe.y) + 0.5) / state->viewpoint.screen_height);
    draw_colour(overlay->canvas, begin_row(overlay, 3, "Drawn"), frame->pixels[pixel],
                STYLE(BODY, SUN, RIGHT));
    draw_colour(overlay->canvas, begin_row(overlay, 4, "Exact"), probe->exact_pixel,
                STYLE(BODY, AIR, RIGHT));
    const struct box values = begin_row(overlay, 5, "Linear");
    const int shown = min_int(probe->channels, 3);
    for (int channel = 0; channel < shown; channel++)
        canvas_text(overlay->canvas, cell(values, channel + 3 - shown), STYLE(BODY, AIR, RIGHT),
                    "%.4g", (double)probe->exact_values[channel]);
}

void overlay_draw_probe(const struct overlay *overlay)
{
    const struct probe *probe = overlay->results->probe;
    const struct box heading = overlay_title(overlay->canvas, overlay->layout->probe_card, "Probe");
    canvas_text(overlay->canvas, heading, STYLE(SMALL, DIM, RIGHT),
                overlay->state->probe_pinned ? "pinned: click to let go" : "click to pin it");
    if (probe && probe->on_ground)
        draw_ground(overlay, probe);
    else if (probe)
        begin_row(overlay, 0, probe->exact_pixel ? "Sky" : "No ground here");
    if (probe && probe->exact_pixel && overlay->results->frame)
        draw_result(overlay, probe);
}
