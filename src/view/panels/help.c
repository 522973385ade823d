/* The list of keys. */
#include "view/panels/overlay.h"

static const double ROW_HEIGHT = 18, KEY_WIDTH = 124, COLUMN_GAP = 24;

/* A heading has no action. */
struct entry {
    const char *keys, *action;
};

static const struct entry LEFT_COLUMN[] = {
    { "Sun and air", NULL },
    { "drag, arrows", "move the sun, or the time and date" },
    { "wheel, right drag, [ ]", "change the visibility" },
    { "c", "set the sun by the clock, or freely" },
    { "space, y", "play the day, the year" },
    { "t", "trackball: no button needed" },
    { "View", NULL },
    { "Shift-drag or -arrows", "pan, or orbit in 3D" },
    { "Ctrl-drag or -arrows", "pan, or move over the ground" },
    { "Ctrl-wheel, + −", "zoom" },
    { "0, 1", "fit or fill the window, full size" },
    { "v, g or a click", "plan or 3D; walk and fly" },
    { "f, h", "full screen, hide the overlay" },
    { "Game pad", NULL },
    { "left stick, right stick", "the sun, the view" },
    { "triggers", "the visibility" },
    { "A, B, X, Y", "day, clock, machine, 3D" },
    { "shoulders", "the program" },
    { 0 },
};

static const struct entry ROAMING_COLUMN[] = {
    { "Walking and flying", NULL },
    { "w a s d, wheel", "move" },
    { "arrows, drag", "look round" },
    { "Page Up, Page Down", "climb, sink" },
    { "+ −, Ctrl-wheel", "the speed, the field of view" },
    { "b, g, v", "walk or fly, orbit, plan" },
    { "Shift-drag or -arrows", "move the sun" },
    { "t", "trackball: buttons move, ball looks" },
    { "0", "set the exposure for this view" },
    { "Ctrl-s, Ctrl-a", "save the frame, adjust" },
    { "Path", NULL },
    { "k, Shift-k", "keep this pose, drop the last" },
    { "l", "play the poses" },
    { "Shift-s", "save them, print the command" },
    { "Game pad", NULL },
    { "left stick, right stick", "move, look round" },
    { "triggers", "sink, climb" },
    { "pad left, pad right", "keep, play" },
    { 0 },
};

static const struct entry RIGHT_COLUMN[] = {
    { "Machine", NULL },
    { "m", "wide, classic or reference" },
    { "p, Shift-p", "next program, previous program" },
    { "r", "classic at 1/30 s a pass, as in 1981" },
    { "x, e", "against reference: split, error" },
    { "< >", "move the split, or the error's gain" },
    { "Panels", NULL },
    { "a", "adjust the program's parameters" },
    { "i", "look inside the processor" },
    { "Page Up, Page Down", "scroll its passes" },
    { "o", "probe the pixel under the pointer" },
    { "Ctrl-Shift-arrows", "move the probe" },
    { "?", "this list" },
    { "Files", NULL },
    { "s", "save the frame, print its command" },
    { "drop a file", "open a terrain, scene or program" },
    { "Ctrl-v", "open a copied file or path" },
    { "q, Esc", "quit" },
    { 0 },
};

static void draw_column(struct canvas *canvas, struct box column, const struct entry *entries)
{
    double down = 0;
    for (const struct entry *entry = entries; entry->keys; entry++) {
        if (!entry->action) {
            down += 12;
            canvas_text(canvas, box_row(column, down, ROW_HEIGHT), STYLE(STRONG, SUN, LEFT), "%s",
                        entry->keys);
            canvas_box(canvas, box_row(column, down + ROW_HEIGHT + 2, 1), 0, COLOUR_RULE);
            down += 7;
        } else {
            const struct box row = box_row(column, down, ROW_HEIGHT);
            canvas_text(canvas, box_column(row, 0, KEY_WIDTH), STYLE(BODY, TEXT, LEFT), "%s",
                        entry->keys);
            canvas_text(canvas, box_from(row, KEY_WIDTH + 4), STYLE(BODY, DIM, LEFT), "%s",
                        entry->action);
        }
        down += ROW_HEIGHT;
    }
}

void overlay_draw_help(const struct overlay *overlay)
{
    struct canvas *canvas = overlay->canvas;
    const struct box inner = box_inset(overlay->layout->help, 20, 16);
    const struct box title = box_row(inner, 0, 30), body = box_row(inner, 32, 0);
    const double width = (inner.width - COLUMN_GAP) / 2;
    canvas_text(canvas, title, STYLE(LARGE, TEXT, LEFT), "Keys");
    canvas_text(canvas, title, STYLE(BODY, DIM, RIGHT), "Any key closes this list");
    draw_column(canvas, box_column(body, 0, width),
                overlay->state->roaming.on ? ROAMING_COLUMN : LEFT_COLUMN);
    draw_column(canvas, box_column(body, width + COLUMN_GAP, width), RIGHT_COLUMN);
}
