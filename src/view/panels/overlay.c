#include "view/panels/overlay.h"

#include <stdio.h>
#include <string.h>

#include "base/report.h"
#include "view/input/keys.h"

static const double BUTTON_RADIUS = 6;

struct box overlay_begin_panel(struct painter *painter, struct box card, const char *title)
{
    const struct box line = box_row(box_inset(card, PADDING, 0), 8, 20);
    painter_begin_card(painter, card);
    return box_from(line, painter_text(painter, line, INK(STRONG, TEXT, LEFT), "%s", title) + 8);
}

void overlay_slider(struct painter *painter, struct box box, double share, uint32_t colour)
{
    const struct box track = box_around(box_centre(box), box.width, 4);
    painter_box(painter, track, 2, COLOUR_RULE);
    painter_box(painter, box_column(track, 0, share * track.width), 2, colour);
    painter_disc(painter, (struct point){ box.x + share * box.width, box_centre(box).y }, 5,
                 COLOUR_TEXT);
}

static void draw_key_cap(struct painter *painter, struct box cap, const char *name)
{
    painter_box(painter, cap, 3, COLOUR_HOVER);
    painter_text(painter, box_row(cap, -1, cap.height), INK(SMALL, DIM, CENTRE), "%s", name);
}

/* The caption is left out where there is no room for it. */
static void draw_button(const struct overlay *overlay, const struct tool *tool, const char *caption)
{
    struct painter *painter = overlay->painter;
    const struct state *state = overlay->state;
    const struct box box = tool->box;
    const bool on = keys_is_on(state, tool->key);
    if (on)
        painter_box(painter, box_inset(box, 1, 0), BUTTON_RADIUS, colour_thinned(COLOUR_SUN, 0.18));
    else if (box_holds(box, state->pointer) && state->grip == GRIP_NOTHING && !state->trackball)
        painter_box(painter, box_inset(box, 1, 0), BUTTON_RADIUS, COLOUR_HOVER);
    const double key_width = painter_text_width(painter, FONT_SMALL, tool->key_name) + 8;
    const double room = box.width - key_width - 13;
    const double label_width = fmin(painter_text_width(painter, FONT_BODY, tool->label), room);
    double lead = caption ? painter_text_width(painter, FONT_BODY, caption) + 7 : 0;
    lead = lead + label_width <= room ? lead : 0;
    const struct box content =
        box_around(box_centre(box), lead + label_width + 5 + key_width, box.height);
    const struct box cap = box_inset(box_from(content, lead + label_width + 5), 0, 5);
    if (lead > 0)
        painter_text(painter, content, INK(BODY, DIM, LEFT), "%s", caption);
    painter_text(painter, box_column(content, lead, label_width),
                 on ? INK(BODY, SUN, LEFT) : INK(BODY, TEXT, LEFT), "%s", tool->label);
    draw_key_cap(painter, cap, tool->key_name);
}

static void draw_toolbar(const struct overlay *overlay)
{
    painter_begin_card(overlay->painter, overlay->layout->toolbar);
    for (int i = 0; i < TOOLS; i++)
        draw_button(overlay, &overlay->layout->tools[i], NULL);
    painter_end(overlay->painter);
}

static void draw_timing(const struct overlay *overlay, const struct view_frame *frame,
                        struct box box)
{
    char passes[24] = "no tables";
    if (frame->machine != MACHINE_REFERENCE)
        snprintf(passes, sizeof passes, "%d pass%s", frame->passes, frame->passes == 1 ? "" : "es");
    const double rest = painter_text(overlay->painter, box, INK(BODY, DIM, LEFT), "%s", passes);
    const double took_ms = 1000 * frame->took_s;
    if (keys_is_on(overlay->state, 'r'))
        painter_text(overlay->painter, box_from(box, rest), INK(BODY, SUN, RIGHT), "paced %.0f ms",
                     fmax(took_ms, 1000 * PAPER_PASS_S * frame->passes));
    else
        painter_text(overlay->painter, box_from(box, rest), INK(BODY, DIM, RIGHT), "%s%.*f ms",
                     frame->width < frame->shot.window.out_width ? "coarse " : "", took_ms < 100,
                     took_ms);
}

static void draw_status(const struct overlay *overlay)
{
    const struct overlay_layout *layout = overlay->layout;
    const struct state *state = overlay->state;
    const struct outline *outline = state->tuning.outline;
    painter_begin_card(overlay->painter, layout->status);
    const char *program = outline ? outline->name : basename(tuning_program(&state->tuning));
    draw_button(overlay, &(struct tool){ program, "p", 'p', layout->program_button }, "Program");
    draw_button(overlay,
                &(struct tool){ machine_name(state->machine), "m", 'm', layout->machine_button },
                "Machine");
    const struct box rest =
        box_from(layout->status, box_right(layout->machine_button) - layout->status.x + 4);
    painter_box(overlay->painter, box_inset(box_column(rest, 0, 1), 0, 9), 0, COLOUR_RULE);
    if (overlay->readings->frame)
        draw_timing(overlay, overlay->readings->frame, box_inset(rest, PADDING, 0));
    painter_end(overlay->painter);
}

static void draw_error_scale(struct painter *painter, struct box line, int gain)
{
    uint32_t ramp[256];
    for (int i = 0; i < 256; i++)
        ramp[i] = amplified_colour(i);
    painter_text(painter, line, INK(SMALL, DIM, LEFT), "0");
    painter_image(painter, box_inset(box_column(line, 12, 104), 0, 4), ramp, 256, 1);
    painter_text(painter, box_from(line, 122), INK(SMALL, DIM, LEFT), "%d+",
                 (int)ceil(255.0 / gain));
    painter_text(painter, line, INK(SMALL, DIM, RIGHT), "amplified ×%d", gain);
}

static void draw_comparison(const struct overlay *overlay)
{
    struct painter *painter = overlay->painter;
    const struct view_frame *frame = overlay->readings->frame;
    const struct box inner = box_inset(overlay->layout->comparison, PADDING, 0);
    char title[48];
    snprintf(title, sizeof title, "%s against reference", machine_name(overlay->state->machine));
    overlay_begin_panel(painter, overlay->layout->comparison, title);
    if (frame && frame->reference && frame->max_error == 0)
        painter_text(painter, box_row(inner, 28, 18), INK(BODY, AIR, LEFT), "Every pixel is equal");
    else if (frame && frame->reference)
        painter_text(painter, box_row(inner, 28, 18), INK(BODY, AIR, LEFT),
                     "PSNR %.1f dB, worst error %d code%s", frame->psnr_db, frame->max_error,
                     frame->max_error == 1 ? "" : "s");
    const struct box last = box_column(box_row(inner, 48, 16), 0, inner.width - 42);
    if (overlay->state->comparing == COMPARING_ERROR)
        draw_error_scale(painter, last, overlay->state->error_gain);
    else
        painter_text(painter, last, INK(SMALL, DIM, LEFT),
                     "Drag the line, or move it with these keys");
    draw_key_cap(painter, box_column(last, last.width + 7, 16), "<");
    draw_key_cap(painter, box_column(last, last.width + 26, 16), ">");
    painter_end(painter);
}

static void draw_tag(const struct overlay *overlay, struct box tag, const char *text)
{
    const struct point corners[] = { { tag.x, tag.y },
                                     { box_right(tag), tag.y },
                                     { tag.x, box_bottom(tag) },
                                     { box_right(tag), box_bottom(tag) } };
    for (size_t i = 0; i < COUNT_OF(corners); i++)
        if (layout_covers(overlay->layout, corners[i]) ||
            !box_holds(overlay->layout->screen, corners[i]))
            return;
    painter_begin_card(overlay->painter, tag);
    painter_text(overlay->painter, tag, INK(BODY, TEXT, CENTRE), "%s", text);
    painter_end(overlay->painter);
}

static void draw_split(const struct overlay *overlay)
{
    struct painter *painter = overlay->painter;
    const struct box handle = overlay->layout->split_handle;
    const struct point middle = box_centre(handle);
    painter_begin(painter, handle);
    painter_box(painter, box_around(middle, 4, handle.height), 0, 0x50000000);
    painter_box(painter, box_around(middle, 2, handle.height), 0, COLOUR_TEXT);
    painter_disc(painter, middle, 13, COLOUR_TEXT);
    for (int side = -1; side <= 1; side += 2)
        for (int arm = -4; arm <= 4; arm += 8)
            painter_line(painter, (struct point){ middle.x + 7 * side, middle.y },
                         (struct point){ middle.x + 3 * side, middle.y + arm }, 1.6, COLOUR_WELL);
    painter_end(painter);
    draw_tag(overlay, (struct box){ middle.x - 86, middle.y - 12, 66, 24 },
             machine_name(overlay->state->machine));
    draw_tag(overlay, (struct box){ middle.x + 20, middle.y - 12, 78, 24 }, "reference");
}

static void draw_crosshair(const struct overlay *overlay)
{
    const struct state *state = overlay->state;
    const struct point at = { (floor(state->probe.x) + 0.5) / overlay->layout->scale,
                              (floor(state->probe.y) + 0.5) / overlay->layout->scale };
    painter_begin(overlay->painter, box_around(at, 24, 24));
    painter_ring(overlay->painter, at, 8, 4, 0x90000000);
    painter_ring(overlay->painter, at, 8, 2, COLOUR_SUN);
    if (state->probe_pinned)
        painter_disc(overlay->painter, at, 2, COLOUR_SUN);
    painter_end(overlay->painter);
}

/* Work of unknown length gets a short bar that swings. */
static void draw_progress(struct painter *painter, struct box track, double share_done)
{
    painter_box(painter, track, 1, COLOUR_RULE);
    if (isnan(share_done))
        track =
            box_column(track, 0.4 * track.width * (1 + sin(3 * clock_now_s())), 0.2 * track.width);
    else
        track.width *= clamp(share_done, 0, 1);
    painter_box(painter, track, 1, COLOUR_SUN);
}

static void draw_notice(const struct overlay *overlay)
{
    const struct notice *notice = layout_notice(overlay->state);
    const struct box box = overlay->layout->notice, text = box_inset(box, PADDING, 8);
    const struct ink ink = { FONT_BODY, notice->tone == TONE_PROBLEM ? COLOUR_PROBLEM : COLOUR_TEXT,
                             text.height > LINE_HEIGHT ? ALIGN_LEFT : ALIGN_CENTRE };
    painter_begin_card(overlay->painter, box);
    painter_paragraph(overlay->painter, text, ink, LINE_HEIGHT, notice->text);
    if (notice->tone == TONE_WORKING)
        draw_progress(overlay->painter, box_row(text, text.height + 3, 2), notice->share_done);
    painter_end(overlay->painter);
}

void overlay_draw(const struct overlay *overlay)
{
    const struct overlay_layout *layout = overlay->layout;
    if (overlay->state->probing && layout->status.width > 0)
        draw_crosshair(overlay);
    const struct {
        const struct box *box;
        void (*draw)(const struct overlay *overlay);
    } parts[] = {
        { &layout->split_handle, draw_split },
        { &layout->sun_card, overlay_draw_sun },
        { &layout->status, draw_status },
        { &layout->toolbar, draw_toolbar },
        { &layout->comparison, draw_comparison },
        { &layout->probe_card, overlay_draw_probe },
        { &layout->knob_panel, overlay_draw_knobs },
        { &layout->processor, overlay_draw_processor },
        { &layout->notice, draw_notice },
        { &layout->help, overlay_draw_help },
    };
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (parts[i].box->width > 0)
            parts[i].draw(overlay);
}
