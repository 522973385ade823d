#include "view/layout.h"

#include <string.h>

#include "view/rounding.h"

/* A window smaller than this shrinks the overlay, so there is only one arrangement. */
static const double LEAST_WIDTH = 780, LEAST_HEIGHT = 480;

static const double MARGIN = 12, GAP = 8, COLUMN_WIDTH = 292, PROCESSOR_WIDEST = 560;
static const double SUN_CARD_HEIGHT = 148, COMPARISON_HEIGHT = 72, PROBE_CARD_HEIGHT = 158;
static const double EYE_CARD_HEIGHT = 86;
static const double BAR_HEIGHT = 34, TIMING_WIDTH = 196;
static const double KNOB_HEIGHT = 24, KNOB_FOOTER_HEIGHT = 62;
static const double PASS_HEIGHT = 130, PASS_STRIP_HEIGHT = 30;
static const double NOTICE_NARROWEST = 320, NOTICE_WIDEST = 720, NOTICE_LINES_MOST = 6;
static const double WORK_NARROWEST = 280;
static const double LETTER_WIDTH = 6.6; /* a little over the body font's average */
static const double DIAL_RIM_DEG = 90 - SUN_LOWEST_DEG;

static const struct tool TOOL_LIST[TOOLS] = {
    { .label = "Clock", .key_name = "c", .key = 'c' },
    { .label = "Day", .key_name = "space", .key = ' ' },
    { .label = "Year", .key_name = "y", .key = 'y' },
    { .label = "3D", .key_name = "v", .key = 'v' },
    { .label = "Fly", .key_name = "g", .key = 'g' },
    { .label = "Split", .key_name = "x", .key = 'x' },
    { .label = "Error", .key_name = "e", .key = 'e' },
    { .label = "Adjust", .key_name = "a", .key = 'a' },
    { .label = "Processor", .key_name = "i", .key = 'i' },
    { .label = "Probe", .key_name = "o", .key = 'o' },
    { .label = "Save", .key_name = "s", .key = 's' },
    { .label = "Keys", .key_name = "?", .key = '?' },
};

static const struct tool EYE_TOOL_LIST[EYE_TOOLS] = {
    { .label = "Walk", .key_name = "b", .key = 'b' },
    { .label = "Keep", .key_name = "k", .key = 'k' },
    { .label = "Play", .key_name = "l", .key = 'l' },
    { .label = "Path", .key_name = "S", .key = 'S' },
};

static double text_width(const char *text)
{
    return (double)strlen(text) * LETTER_WIDTH;
}

static double tool_width(const struct tool *tool)
{
    return text_width(tool->label) + text_width(tool->key_name) + 25;
}

static void place_toolbar(struct overlay_layout *layout)
{
    double width = 8;
    for (int i = 0; i < TOOLS; i++)
        width += tool_width(&TOOL_LIST[i]);
    const double spacing = fmin((layout->screen.width - 2 * MARGIN - width) / TOOLS, 10);
    width = floor(width + TOOLS * spacing);
    layout->toolbar =
        (struct box){ round((layout->screen.width - width) / 2),
                      layout->screen.height - MARGIN - BAR_HEIGHT, width, BAR_HEIGHT };
    struct box box = box_column(box_inset(layout->toolbar, 4, 4), 0, 0);
    for (int i = 0; i < TOOLS; i++) {
        box = box_column(box, box.width, tool_width(&TOOL_LIST[i]) + spacing);
        layout->tools[i] = TOOL_LIST[i];
        layout->tools[i].box = box;
    }
}

static void place_top_cards(struct overlay_layout *layout)
{
    const struct box card = { MARGIN, MARGIN, COLUMN_WIDTH, SUN_CARD_HEIGHT };
    layout->sun_card = card;
    layout->dial = (struct box){ card.x + 10, card.y + 10, card.height - 20, card.height - 20 };
    const double left = box_right(layout->dial) + PADDING;
    layout->haze_slider =
        (struct box){ left, box_bottom(card) - 27, box_right(card) - PADDING - left, 18 };

    const double width =
        fmin(layout->screen.width - MARGIN - box_right(card) - GAP, PROCESSOR_WIDEST);
    const double buttons = width - TIMING_WIDTH;
    layout->status =
        (struct box){ layout->screen.width - MARGIN - width, MARGIN, width, BAR_HEIGHT };
    const struct box inner = box_inset(layout->status, 4, 4);
    layout->program_button = box_column(inner, 0, round(0.55 * buttons));
    layout->machine_button = box_column(inner, layout->program_button.width, round(0.45 * buttons));
}

const struct notice *layout_notice(const struct state *state)
{
    if (state->work.text[0])
        return &state->work;
    return state->notice.text[0] ? &state->notice : &state->fault;
}

/* In the gap between the side panels if that is wide enough. Returns where the panels must end. */
static double place_notice(struct overlay_layout *layout, const struct state *state,
                           double gap_left, double gap_right)
{
    const double bottom = layout->toolbar.y - GAP;
    const char *text = layout_notice(state)->text;
    if (!text[0])
        return bottom;
    const bool in_gap = gap_right - gap_left >= NOTICE_NARROWEST;
    const double left = in_gap ? gap_left : MARGIN;
    const double right = in_gap ? gap_right : layout->screen.width - MARGIN;
    const double room = fmin(right - left, NOTICE_WIDEST) - 2 * PADDING;
    const double lines =
        text_width(text) <= room ? 1 : fmin(ceil(1.1 * text_width(text) / room), NOTICE_LINES_MOST);
    const double least = layout_notice(state)->tone == TONE_WORKING ? WORK_NARROWEST : 0;
    const double width = fmin(fmax(text_width(text) + PADDING, least), room) + 2 * PADDING;
    const double height = lines * LINE_HEIGHT + 2 * GAP;
    const double x = clamp(round((layout->screen.width - width) / 2), left, right - width);
    layout->notice = (struct box){ x, bottom - height, width, height };
    return in_gap ? bottom : layout->notice.y - GAP;
}

static struct visible_rows fit_rows(struct box first_box, double bottom, int first, int count)
{
    const int shown = clamp_int((int)((bottom - first_box.y) / first_box.height), 0, count);
    return (struct visible_rows){ first_box, clamp_int(first, 0, count - shown), shown, count };
}

static void place_knobs(struct overlay_layout *layout, const struct state *state, double top,
                        double bottom)
{
    const struct box row = { MARGIN + 4, top + TITLE_HEIGHT, COLUMN_WIDTH - 8, KNOB_HEIGHT };
    layout->knobs = fit_rows(row, bottom - KNOB_FOOTER_HEIGHT, state->first_knob,
                             tuning_knob_count(&state->tuning));
    const double height = TITLE_HEIGHT + layout->knobs.shown * KNOB_HEIGHT + KNOB_FOOTER_HEIGHT;
    if (top + height <= bottom)
        layout->knob_panel = (struct box){ MARGIN, top, COLUMN_WIDTH, height };
}

/* No box if it does not fit. */
static struct box stack_card(double *top, double height, double bottom)
{
    if (*top + height > bottom)
        return (struct box){ 0 };
    const struct box card = { MARGIN, *top, COLUMN_WIDTH, height };
    *top += height + GAP;
    return card;
}

/* While the eye roams, the plain a and s keys move it. */
static void place_eye_tools(struct overlay_layout *layout)
{
    const struct box row =
        box_inset(box_row(layout->eye_card, EYE_CARD_HEIGHT - BAR_HEIGHT, BAR_HEIGHT), 4, 4);
    for (int i = 0; layout->eye_card.width > 0 && i < EYE_TOOLS; i++) {
        layout->eye_tools[i] = EYE_TOOL_LIST[i];
        layout->eye_tools[i].box =
            box_column(row, i * row.width / EYE_TOOLS, row.width / EYE_TOOLS);
    }
    for (struct tool *tool = layout->tools; tool < layout->tools + TOOLS; tool++)
        if (tool->key == 'a' || tool->key == 's')
            tool->key_name = tool->key == 'a' ? "^a" : "^s";
}

static void place_left_column(struct overlay_layout *layout, const struct state *state,
                              double bottom)
{
    double top = box_bottom(layout->sun_card) + GAP;
    const double knobs_least =
        state->knobs_shown ? GAP + TITLE_HEIGHT + KNOB_HEIGHT + KNOB_FOOTER_HEIGHT : 0;
    if (state->roaming.on) {
        layout->eye_card = stack_card(&top, EYE_CARD_HEIGHT, bottom - knobs_least);
        place_eye_tools(layout);
    }
    if (state->comparing != COMPARING_NOTHING)
        layout->comparison = stack_card(&top, COMPARISON_HEIGHT, bottom - knobs_least);
    if (state->probing)
        layout->probe_card = stack_card(&top, PROBE_CARD_HEIGHT, bottom - knobs_least);
    if (state->knobs_shown)
        place_knobs(layout, state, top, bottom);
}

static void place_processor(struct overlay_layout *layout, const struct state *state, double left,
                            double bottom)
{
    const double top = box_bottom(layout->status) + GAP;
    const double width = layout->screen.width - MARGIN - left;
    layout->pass_strip = (struct box){ left + PADDING, top + TITLE_HEIGHT - 4, width - 2 * PADDING,
                                       PASS_STRIP_HEIGHT };
    const struct box row = { left + PADDING, box_bottom(layout->pass_strip), width - 2 * PADDING,
                             PASS_HEIGHT };
    layout->passes = fit_rows(row, bottom - 4, state->first_pass, state->pass_count);
    const double rows_height = fmax(layout->passes.shown * PASS_HEIGHT, 2 * LINE_HEIGHT);
    layout->processor = (struct box){ left, top, width, row.y + rows_height + 4 - top };
}

static void place_panels(struct overlay_layout *layout, const struct state *state)
{
    place_top_cards(layout);
    place_toolbar(layout);
    const struct point probe = { (floor(state->probe.x) + 0.5) / layout->scale,
                                 (floor(state->probe.y) + 0.5) / layout->scale };
    if (state->probing)
        layout->crosshair = box_around(probe, 24, 24);
    if (state_shows_viewshed(state)) {
        const struct window window = viewpoint_window(&state->viewpoint);
        const struct point at = {
            (state->lookout.column - window.x) / window.width * layout->screen.width,
            (state->lookout.row - window.y) / window.height * layout->screen.height
        };
        layout->observer = box_around(at, 24, 24);
    }
    const double right = layout->screen.width - MARGIN, column_end = MARGIN + COLUMN_WIDTH + GAP;
    const double processor_left = layout->status.x;
    const double gap_right = state->processor_shown ? processor_left - GAP : right;
    const bool column_tall = state->knobs_shown || state->probing;
    const double bottom = place_notice(layout, state, column_tall ? column_end : MARGIN, gap_right);
    place_left_column(layout, state, bottom);
    if (state->processor_shown)
        place_processor(layout, state, processor_left, bottom);
}

/* The tag's own box, or none if a corner is under a panel or off the screen. */
static struct box place_tag(const struct overlay_layout *layout, struct box tag)
{
    for (int i = 0; i < 4; i++) {
        const struct point corner = { i & 1 ? box_right(tag) : tag.x,
                                      i & 2 ? box_bottom(tag) : tag.y };
        if (layout_covers(layout, corner) || !box_holds(layout->screen, corner))
            return (struct box){ 0 };
    }
    return tag;
}

static void place_split(struct overlay_layout *layout, double split)
{
    const double x = split * layout->screen.width, top = layout->screen.height / 2 - 12;
    layout->split_handle = (struct box){ x - 14, 0, 28, layout->screen.height };
    layout->machine_tag = place_tag(layout, (struct box){ x - 86, top, 66, 24 });
    layout->reference_tag = place_tag(layout, (struct box){ x + 20, top, 78, 24 });
}

struct overlay_layout layout_of(const struct state *state)
{
    const double width = state->viewpoint.screen_width, height = state->viewpoint.screen_height;
    struct overlay_layout layout = { .scale = fmin(state->scale, fmin(width / LEAST_WIDTH,
                                                                      height / LEAST_HEIGHT)) };
    layout.screen = (struct box){ 0, 0, width / layout.scale, height / layout.scale };
    const struct point centre = box_centre(layout.screen);
    if (!state->generation) {
        layout.toolbar.y = centre.y + 2 * BAR_HEIGHT;
        place_notice(&layout, state, MARGIN, layout.screen.width - MARGIN);
        return layout;
    }
    if (state->help_shown) {
        layout.help = box_around(centre, LEAST_WIDTH - 2 * MARGIN, LEAST_HEIGHT - 2 * MARGIN);
        return layout;
    }
    if (state->overlay_hidden) {
        layout.toolbar.y = layout.screen.height;
        place_notice(&layout, state, MARGIN, layout.screen.width - MARGIN);
    } else {
        place_panels(&layout, state);
    }
    if (state->comparing == COMPARING_SPLIT)
        place_split(&layout, state->split);
    return layout;
}

struct box rows_box(const struct visible_rows *rows, int row)
{
    struct box box = rows->first_box;
    box.y += (row - rows->first) * box.height;
    return box;
}

int rows_at(const struct visible_rows *rows, struct point point)
{
    for (int row = rows->first; row < rows->first + rows->shown; row++)
        if (box_holds(rows_box(rows, row), point))
            return row;
    return -1;
}

struct box knob_slider(struct box row)
{
    return (struct box){ row.x + 140, row.y, row.width - 140 - 60, row.height };
}

bool layout_covers(const struct overlay_layout *layout, struct point point)
{
    const struct box panels[] = { layout->sun_card,   layout->status,     layout->toolbar,
                                  layout->probe_card, layout->knob_panel, layout->processor,
                                  layout->comparison, layout->help,       layout->eye_card };
    for (size_t i = 0; i < COUNT_OF(panels); i++)
        if (box_holds(panels[i], point))
            return true;
    return false;
}

struct point dial_point(struct box dial, double azimuth_deg, double elevation_deg)
{
    const struct point centre = box_centre(dial);
    const double radius = dial.width / 2 * fmin((90 - elevation_deg) / DIAL_RIM_DEG, 1);
    return (struct point){ centre.x + radius * sin(radians(azimuth_deg)),
                           centre.y - radius * cos(radians(azimuth_deg)) };
}

void dial_direction(struct box dial, struct point point, double *azimuth_deg, double *elevation_deg)
{
    const double east = point.x - box_centre(dial).x, north = box_centre(dial).y - point.y;
    *azimuth_deg = wrap(degrees(atan2(east, north)), 360);
    *elevation_deg = 90 - DIAL_RIM_DEG * fmin(hypot(east, north) / (dial.width / 2), 1);
}
