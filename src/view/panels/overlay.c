#include "view/panels/overlay.h"

#include <stdio.h>
#include <string.h>

#include "base/report.h"
#include "scene/rect.h"
#include "view/input/keys.h"

static const double BUTTON_RADIUS = 6, CARD_RADIUS = 9;

struct box overlay_title(struct canvas *canvas, struct box card, const char *title)
{
    const struct box line = box_row(box_inset(card, PADDING, 0), 8, 20);
    return box_from(line, canvas_text(canvas, line, STYLE(STRONG, TEXT, LEFT), "%s", title) + 8);
}

void overlay_slider(struct canvas *canvas, struct box box, double share, uint32_t colour)
{
    const struct box track = box_around(box_centre(box), box.width, 4);
    canvas_box(canvas, track, 2, COLOUR_RULE);
    canvas_box(canvas, box_column(track, 0, share * track.width), 2, colour);
    canvas_disc(canvas, (struct point){ box.x + share * box.width, box_centre(box).y }, 5,
                COLOUR_TEXT);
}

static void draw_key_cap(struct canvas *canvas, struct box cap, const char *name)
{
    canvas_box(canvas, cap, 3, COLOUR_HOVER);
    canvas_text(canvas, box_row(cap, -1, cap.height), STYLE(SMALL, DIM, CENTRE), "%s", name);
}

/* The caption is left out where there is no room for it. */
static void draw_button(const struct overlay *overlay, const struct tool *tool, const char *caption)
{
    struct canvas *canvas = overlay->canvas;
    const struct state *state = overlay->state;
    const struct box box = tool->box;
    const bool on = keys_is_on(state, tool->key);
    if (on)
        canvas_box(canvas, box_inset(box, 1, 0), BUTTON_RADIUS,
                   colour_with_opacity(COLOUR_SUN, 0.18));
    else if (box_holds(box, state->pointer) && state->grip == GRIP_NOTHING && !state->trackball)
        canvas_box(canvas, box_inset(box, 1, 0), BUTTON_RADIUS, COLOUR_HOVER);
    const double key_width = canvas_text_width(canvas, FONT_SMALL, tool->key_name) + 8;
    const double room = box.width - key_width - 13;
    const double label_width = fmin(canvas_text_width(canvas, FONT_BODY, tool->label), room);
    double lead = caption ? canvas_text_width(canvas, FONT_BODY, caption) + 7 : 0;
    lead = lead + label_width <= room ? lead : 0;
    const struct box content =
        box_around(box_centre(box), lead + label_width + 5 + key_width, box.height);
    const struct box cap = box_inset(box_from(content, lead + label_width + 5), 0, 5);
    if (lead > 0)
        canvas_text(canvas, content, STYLE(BODY, DIM, LEFT), "%s", caption);
    canvas_text(canvas, box_column(content, lead, label_width),
                on ? STYLE(BODY, SUN, LEFT) : STYLE(BODY, TEXT, LEFT), "%s", tool->label);
    draw_key_cap(canvas, cap, tool->key_name);
}

static void draw_toolbar(const struct overlay *overlay)
{
    for (int i = 0; i < TOOLS; i++)
        draw_button(overlay, &overlay->layout->tools[i], NULL);
}

static void draw_eye(const struct overlay *overlay)
{
    struct canvas *canvas = overlay->canvas;
    const struct roaming *roaming = &overlay->state->roaming;
    const struct box card = overlay->layout->eye_card;
    const struct box title = overlay_title(
        canvas, card,
        roaming->playing ? "Playing" : (roaming->pose.walking ? "Walking" : "Flying"));
    const struct box line = box_row(box_inset(card, PADDING, 0), 30, 18);
    canvas_text(canvas, title, STYLE(BODY, DIM, RIGHT), "%d pose%s kept", roaming->tour.count,
                roaming->tour.count == 1 ? "" : "s");
    canvas_text(canvas, line, STYLE(BODY, AIR, LEFT), "%.0f m %s",
                isnan(roaming->clearance_m) ? roaming->seen.altitude_m : roaming->clearance_m,
                isnan(roaming->clearance_m) ? "high" : "above ground");
    canvas_text(canvas, line, STYLE(BODY, DIM, RIGHT), "facing %.0f°, %.0f m/s",
                roaming->seen.heading_deg, roaming_speed_m_s(roaming));
    for (int i = 0; i < EYE_TOOLS; i++)
        draw_button(overlay, &overlay->layout->eye_tools[i], NULL);
}

static void draw_timing(const struct overlay *overlay, const struct view_frame *frame,
                        struct box box)
{
    char passes[24] = "no tables";
    if (frame->machine != MACHINE_REFERENCE)
        snprintf(passes, sizeof passes, "%d pass%s", frame->passes, frame->passes == 1 ? "" : "es");
    const double rest = canvas_text(overlay->canvas, box, STYLE(BODY, DIM, LEFT), "%s", passes);
    const double took_ms = 1000 * frame->took_s;
    if (keys_is_on(overlay->state, 'r'))
        canvas_text(overlay->canvas, box_from(box, rest), STYLE(BODY, SUN, RIGHT), "paced %.0f ms",
                    fmax(took_ms, 1000 * PAPER_PASS_S * frame->passes));
    else
        canvas_text(overlay->canvas, box_from(box, rest), STYLE(BODY, DIM, RIGHT), "%s%.*f ms",
                    frame->width < frame->shot.window.out_width ? "coarse " : "", took_ms < 100,
                    took_ms);
}

static void draw_status(const struct overlay *overlay)
{
    const struct overlay_layout *layout = overlay->layout;
    const struct state *state = overlay->state;
    const struct outline *outline = state->tuning.outline;
    const char *program = outline ? outline->name : basename(tuning_program(&state->tuning));
    draw_button(overlay, &(struct tool){ program, "p", 'p', layout->program_button }, "Program");
    draw_button(overlay,
                &(struct tool){ machine_name(state->machine), "m", 'm', layout->machine_button },
                "Machine");
    const struct box rest =
        box_from(layout->status, box_right(layout->machine_button) - layout->status.x + 4);
    canvas_box(overlay->canvas, box_inset(box_column(rest, 0, 1), 0, 9), 0, COLOUR_RULE);
    if (overlay->results->frame)
        draw_timing(overlay, overlay->results->frame, box_inset(rest, PADDING, 0));
}

static void draw_error_scale(struct canvas *canvas, struct box line, int gain)
{
    uint32_t ramp[256];
    for (int i = 0; i < 256; i++)
        ramp[i] = amplified_colour(i);
    canvas_text(canvas, line, STYLE(SMALL, DIM, LEFT), "0");
    canvas_image(canvas, box_inset(box_column(line, 12, 104), 0, 4), ramp, 256, 1);
    canvas_text(canvas, box_from(line, 122), STYLE(SMALL, DIM, LEFT), "%d+",
                (int)ceil(255.0 / gain));
    canvas_text(canvas, line, STYLE(SMALL, DIM, RIGHT), "amplified ×%d", gain);
}

static void draw_comparison(const struct overlay *overlay)
{
    struct canvas *canvas = overlay->canvas;
    const struct view_frame *frame = overlay->results->frame;
    const struct box inner = box_inset(overlay->layout->comparison, PADDING, 0);
    char title[48];
    snprintf(title, sizeof title, "%s against reference", machine_name(overlay->state->machine));
    overlay_title(canvas, overlay->layout->comparison, title);
    if (frame && frame->reference && frame->max_error == 0)
        canvas_text(canvas, box_row(inner, 28, 18), STYLE(BODY, AIR, LEFT), "Every pixel is equal");
    else if (frame && frame->reference)
        canvas_text(canvas, box_row(inner, 28, 18), STYLE(BODY, AIR, LEFT),
                    "PSNR %.1f dB, worst error %d code%s", frame->psnr_db, frame->max_error,
                    frame->max_error == 1 ? "" : "s");
    const struct box last = box_column(box_row(inner, 48, 16), 0, inner.width - 42);
    if (overlay->state->comparing == COMPARING_ERROR)
        draw_error_scale(canvas, last, overlay->state->error_gain);
    else
        canvas_text(canvas, last, STYLE(SMALL, DIM, LEFT),
                    "Drag the line, or move it with these keys");
    draw_key_cap(canvas, box_column(last, last.width + 7, 16), "<");
    draw_key_cap(canvas, box_column(last, last.width + 26, 16), ">");
}

static void draw_machine_tag(const struct overlay *overlay)
{
    canvas_text(overlay->canvas, overlay->layout->machine_tag, STYLE(BODY, TEXT, CENTRE), "%s",
                machine_name(overlay->state->machine));
}

static void draw_reference_tag(const struct overlay *overlay)
{
    canvas_text(overlay->canvas, overlay->layout->reference_tag, STYLE(BODY, TEXT, CENTRE),
                "reference");
}

static void draw_split(const struct overlay *overlay)
{
    struct canvas *canvas = overlay->canvas;
    const struct box handle = overlay->layout->split_handle;
    const struct point middle = box_centre(handle);
    canvas_box(canvas, box_around(middle, 4, handle.height), 0, 0x50000000);
    canvas_box(canvas, box_around(middle, 2, handle.height), 0, COLOUR_TEXT);
    canvas_disc(canvas, middle, 13, COLOUR_TEXT);
    for (int side = -1; side <= 1; side += 2)
        for (int arm = -4; arm <= 4; arm += 8)
            canvas_line(canvas, (struct point){ middle.x + 7 * side, middle.y },
                        (struct point){ middle.x + 3 * side, middle.y + arm }, 1.6, COLOUR_INSET);
}

static void draw_observer(const struct overlay *overlay)
{
    canvas_disc(overlay->canvas, box_centre(overlay->layout->observer), 9, 0xd0101828);
    canvas_disc(overlay->canvas, box_centre(overlay->layout->observer), 6, COLOUR_TEXT);
}

static void draw_crosshair(const struct overlay *overlay)
{
    const struct point at = box_centre(overlay->layout->crosshair);
    canvas_ring(overlay->canvas, at, 8, 4, 0x90000000);
    canvas_ring(overlay->canvas, at, 8, 2, COLOUR_SUN);
    if (overlay->state->probe_pinned)
        canvas_disc(overlay->canvas, at, 2, COLOUR_SUN);
}

/* Work of unknown length gets a short bar that moves to and fro. */
static void draw_progress(struct canvas *canvas, struct box track, double share_done)
{
    canvas_box(canvas, track, 1, COLOUR_RULE);
    if (isnan(share_done))
        track =
            box_column(track, 0.4 * track.width * (1 + sin(3 * clock_now_s())), 0.2 * track.width);
    else
        track.width *= clamp(share_done, 0, 1);
    canvas_box(canvas, track, 1, COLOUR_SUN);
}

static void draw_notice(const struct overlay *overlay)
{
    const struct notice *notice = layout_notice(overlay->state);
    const struct box box = overlay->layout->notice, text = box_inset(box, PADDING, 8);
    const struct text_style style = { FONT_BODY,
                                      notice->tone == TONE_PROBLEM ? COLOUR_PROBLEM : COLOUR_TEXT,
                                      text.height > LINE_HEIGHT ? ALIGN_LEFT : ALIGN_CENTRE };
    canvas_paragraph(overlay->canvas, text, style, LINE_HEIGHT, notice->text);
    if (notice->tone == TONE_WORKING)
        draw_progress(overlay->canvas, box_row(text, text.height + 3, 2), notice->share_done);
}

/* Makes the canvas a clear layer over the part of a box that is on the screen, if any is. */
static bool begin_part(const struct overlay *overlay, struct box box)
{
    struct canvas *canvas = overlay->canvas;
    const struct viewpoint *viewpoint = &overlay->state->viewpoint;
    canvas->scale = overlay->layout->scale;
    canvas->left = canvas->top = 0;
    const struct rect rect =
        rect_overlap(canvas_rect(canvas, box),
                     (struct rect){ 0, 0, viewpoint->screen_width, viewpoint->screen_height });
    *canvas = (struct canvas){ rect.width,
                               rect.height,
                               canvas->pixels,
                               canvas->scale,
                               rect.x,
                               rect.y,
                               .typeface = canvas->typeface };
    memset(canvas->pixels, 0, rect_cells(rect) * sizeof *canvas->pixels);
    return !rect_is_empty(rect);
}

void overlay_draw(const struct overlay *overlay,
                  void (*show)(void *context, const struct canvas *part), void *context)
{
    const struct overlay_layout *layout = overlay->layout;
    const struct {
        struct box box;
        void (*draw)(const struct overlay *overlay);
        bool on_card;
    } parts[] = {
        { layout->observer, draw_observer, false },
        { layout->crosshair, draw_crosshair, false },
        { layout->split_handle, draw_split, false },
        { layout->machine_tag, draw_machine_tag, true },
        { layout->reference_tag, draw_reference_tag, true },
        { layout->sun_card, overlay_draw_sun, true },
        { layout->status, draw_status, true },
        { layout->toolbar, draw_toolbar, true },
        { layout->eye_card, draw_eye, true },
        { layout->comparison, draw_comparison, true },
        { layout->probe_card, overlay_draw_probe, true },
        { layout->knob_panel, overlay_draw_knobs, true },
        { layout->processor, overlay_draw_processor, true },
        { layout->notice, draw_notice, true },
        { layout->help, overlay_draw_help, true },
    };
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i].box.width <= 0 || !begin_part(overlay, parts[i].box))
            continue;
        if (parts[i].on_card)
            canvas_box(overlay->canvas, parts[i].box, CARD_RADIUS, COLOUR_CARD);
        parts[i].draw(overlay);
        show(context, overlay->canvas);
    }
}
