/* The panel of the program's parameters. */
#include <stdio.h>
#include <string.h>

#include "view/overlay.h"

enum { TYPED_SHOWN_MOST = 64 };

static const char *assigned_value(const struct tuning *tuning, const struct knob *knob)
{
    return assignments_value(&tuning->assignments[tuning->place], knob->name);
}

static void draw_number(struct easel *easel, struct box row, const struct knob *knob, bool set)
{
    const struct box slider = knob_slider(row);
    const struct box value = box_inset(box_from(row, box_right(slider) - row.x), 7, 0);
    const bool whole = fabs(knob->value) >= 1000 && fabs(knob->value) < 1e6;
    overlay_slider(easel, slider, knob_share(knob), set ? COLOUR_SUN : COLOUR_FAINT);
    easel_text(easel, value, set ? INK(SMALL, SUN, RIGHT) : INK(SMALL, TEXT, RIGHT),
               whole                   ? "%.0f"
               : fabs(knob->value) < 1 ? "%.3g"
                                       : "%.4g",
               knob->value);
}

static void draw_word(struct easel *easel, struct box row, const struct knob *knob, const char *set)
{
    const struct box field = box_inset(box_from(row, knob_slider(row).x - row.x - 8), 4, 2);
    char word[sizeof knob->choices];
    knob_format(knob, word, sizeof word);
    easel_box(easel, field, 4, COLOUR_HOVER);
    easel_text(easel, box_inset(field, 6, 0),
               set ? INK(SMALL, SUN, CENTRE) : INK(SMALL, TEXT, CENTRE), "%s",
               set && knob->kind == PARAMETER_DATA ? basename(set) : word);
}

static void draw_row(const struct overlay *overlay, int place)
{
    struct easel *easel = overlay->easel;
    const struct tuning *tuning = &overlay->state->tuning;
    const struct knob *knob = &tuning->outline->knobs[place];
    const struct box row = rows_box(&overlay->layout->knobs, place);
    const struct box label = box_column(row, 8, knob_slider(row).x - row.x - 15);
    const char *set = assigned_value(tuning, knob);
    char name[sizeof knob->name + 16];
    snprintf(name, sizeof name, knob->count > 1 ? "%s[%d]" : "%s", knob->name, knob->element);
    if (place == tuning->knob)
        easel_box(easel, row, 5, COLOUR_HOVER);
    const bool fits = easel_text_width(easel, FONT_BODY, name) <= label.width;
    easel_text(easel, label, fits ? INK(BODY, TEXT, LEFT) : INK(SMALL, TEXT, LEFT), "%s", name);
    if (knob->kind == PARAMETER_NUMBERS)
        draw_number(easel, row, knob, set != NULL);
    else
        draw_word(easel, row, knob, set);
}

static void draw_scroll_bar(struct easel *easel, struct box panel, const struct rows *rows)
{
    const double height = rows->shown * rows->first_box.height, step = height / rows->count;
    const struct box track = { box_right(panel) - 4, rows->first_box.y, 2, height };
    easel_box(easel, box_row(track, rows->first * step, rows->shown * step), 1, COLOUR_DIM);
}

/* A long text shows its end, where the typing goes on. */
static void draw_typing(struct easel *easel, struct box footer, const struct knob *knob,
                        const char *typed)
{
    const struct box field = box_row(footer, 2, 26), inner = box_inset(field, 6, 4);
    typed += strlen(typed) - strnlen(typed, TYPED_SHOWN_MOST);
    while ((*typed & 0xc0) == 0x80 || easel_text_width(easel, FONT_BODY, typed) > inner.width)
        typed++;
    easel_box(easel, field, 4, COLOUR_WELL);
    const double width = easel_text(easel, inner, INK(BODY, SUN, LEFT), "%s", typed);
    easel_box(easel, box_column(inner, width + 1, 1), 0, COLOUR_TEXT);
    easel_text(easel, box_row(footer, 32, 16), INK(SMALL, DIM, LEFT),
               "%s. Enter sets it, Esc cancels.",
               knob->kind == PARAMETER_DATA ? "A name or a file"
               : knob->count > 1            ? "One value, or all"
                                            : "A value");
}

static void draw_footer(struct easel *easel, struct box footer, const struct knob *knob)
{
    char text[sizeof knob->help + sizeof knob->unit + 8];
    snprintf(text, sizeof text, knob->unit[0] ? "%s (%s)" : "%s",
             knob->help[0] ? knob->help : knob->name, knob->unit);
    easel_paragraph(easel, box_row(footer, 2, 42), INK(SMALL, TEXT, LEFT), 14, text);
    if (easel_text_width(easel, FONT_SMALL, text) < 1.75 * footer.width)
        easel_text(easel, box_row(footer, 32, 16), INK(SMALL, DIM, LEFT),
                   "Arrows adjust, Enter types, Backspace resets.");
}

void overlay_draw_knobs(const struct overlay *overlay)
{
    struct easel *easel = overlay->easel;
    const struct state *state = overlay->state;
    const struct rows *rows = &overlay->layout->knobs;
    const struct box panel = overlay->layout->knob_panel;
    const struct box heading = overlay_begin_panel(easel, panel, "Parameters");
    const struct box footer =
        box_row(box_inset(panel, PADDING, 0),
                rows_box(rows, rows->first + rows->shown).y - panel.y + 6, 50);
    const struct knob *selected = tuning_selected(&state->tuning);
    for (int place = rows->first; place < rows->first + rows->shown; place++)
        draw_row(overlay, place);
    if (rows->shown < rows->count) {
        easel_text(easel, heading, INK(SMALL, DIM, RIGHT), "%d–%d of %d", rows->first + 1,
                   rows->first + rows->shown, rows->count);
        draw_scroll_bar(easel, panel, rows);
    }
    if (!selected)
        easel_paragraph(easel, footer, INK(BODY, DIM, LEFT), LINE_HEIGHT,
                        "This program has none. p goes to the next program.");
    else if (state->typing)
        draw_typing(easel, footer, selected, state->typed);
    else
        draw_footer(easel, footer, selected);
    easel_end(easel);
}
