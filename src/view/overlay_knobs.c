/* The panel of the program's parameters. */
#include <stdio.h>
#include <string.h>

#include "view/overlay.h"

static const char *assigned_value(const struct tuning *tuning, const struct knob *knob)
{
    return assignments_value(&tuning->assignments[tuning->place], knob->name);
}

static void draw_number(struct sheet *sheet, struct box row, const struct knob *knob, bool set)
{
    const struct box slider = knob_slider(row);
    const struct box value = box_inset(box_from(row, box_right(slider) - row.x), 7, 0);
    const bool whole = fabs(knob->value) >= 1000 && fabs(knob->value) < 1e6;
    overlay_slider(sheet, slider, knob_share(knob), set ? COLOUR_SUN : COLOUR_FAINT);
    sheet_text(sheet, value, set ? INK(SMALL, SUN, RIGHT) : INK(SMALL, TEXT, RIGHT),
               whole                   ? "%.0f"
               : fabs(knob->value) < 1 ? "%.3g"
                                       : "%.4g",
               knob->value);
}

static void draw_word(struct sheet *sheet, struct box row, const struct knob *knob, const char *set)
{
    const struct box field = box_inset(box_from(row, knob_slider(row).x - row.x - 8), 4, 2);
    char word[sizeof knob->choices];
    knob_format(knob, word, sizeof word);
    sheet_box(sheet, field, 4, COLOUR_HOVER);
    sheet_text(sheet, box_inset(field, 6, 0),
               set ? INK(SMALL, SUN, CENTRE) : INK(SMALL, TEXT, CENTRE), "%s",
               set && knob->kind == PARAMETER_DATA ? basename(set) : word);
}

static void draw_row(const struct overlay *overlay, int place)
{
    struct sheet *sheet = overlay->sheet;
    const struct tuning *tuning = &overlay->state->tuning;
    const struct knob *knob = &tuning->outline->knobs[place];
    const struct box row = rows_box(&overlay->layout->knobs, place);
    const struct box label = box_column(row, 8, knob_slider(row).x - row.x - 15);
    const char *set = assigned_value(tuning, knob);
    char name[sizeof knob->name + 16];
    snprintf(name, sizeof name, knob->count > 1 ? "%s[%d]" : "%s", knob->name, knob->element);
    if (place == tuning->knob)
        sheet_box(sheet, row, 5, COLOUR_HOVER);
    const bool fits = sheet_text_width(sheet, FONT_BODY, name) <= label.width;
    sheet_text(sheet, label, fits ? INK(BODY, TEXT, LEFT) : INK(SMALL, TEXT, LEFT), "%s", name);
    if (knob->kind == PARAMETER_NUMBERS)
        draw_number(sheet, row, knob, set != NULL);
    else
        draw_word(sheet, row, knob, set);
}

static void draw_scroll_bar(struct sheet *sheet, struct box panel, const struct rows *rows)
{
    const double height = rows->shown * rows->first_box.height, step = height / rows->count;
    const struct box track = { box_right(panel) - 4, rows->first_box.y, 2, height };
    sheet_box(sheet, box_row(track, rows->first * step, rows->shown * step), 1, COLOUR_DIM);
}

/* A long text shows its end, where the typing goes on. */
static void draw_typing(struct sheet *sheet, struct box footer, const struct knob *knob,
                        const char *typed)
{
    const struct box field = box_row(footer, 2, 24), inner = box_inset(field, 6, 4);
    while (sheet_text_width(sheet, FONT_BODY, typed) > inner.width)
        typed += 1 + strnlen(typed, 512) / 64;
    sheet_box(sheet, field, 4, COLOUR_WELL);
    const double width = sheet_text(sheet, inner, INK(BODY, SUN, LEFT), "%s", typed);
    sheet_box(sheet, box_column(inner, width + 1, 1), 0, COLOUR_TEXT);
    sheet_text(sheet, box_row(footer, 32, 16), INK(SMALL, DIM, LEFT),
               "%s. Enter sets it, Esc cancels.",
               knob->kind == PARAMETER_DATA ? "A name or a file"
               : knob->count > 1            ? "One value, or all"
                                            : "A value");
}

static void draw_footer(struct sheet *sheet, struct box footer, const struct knob *knob)
{
    char text[sizeof knob->help + sizeof knob->unit + 8];
    snprintf(text, sizeof text, knob->unit[0] ? "%s (%s)" : "%s",
             knob->help[0] ? knob->help : knob->name, knob->unit);
    sheet_paragraph(sheet, box_row(footer, 2, 28), INK(SMALL, TEXT, LEFT), 14, text);
    sheet_text(sheet, box_row(footer, 32, 16), INK(SMALL, DIM, LEFT),
               "Arrows adjust, Enter types, Backspace resets.");
}

void overlay_draw_knobs(const struct overlay *overlay)
{
    struct sheet *sheet = overlay->sheet;
    const struct state *state = overlay->state;
    const struct rows *rows = &overlay->layout->knobs;
    const struct box panel = overlay->layout->knob_panel;
    const struct box heading = overlay_begin_panel(sheet, panel, "Parameters");
    const struct box footer =
        box_row(box_inset(panel, PADDING, 0),
                rows_box(rows, rows->first + rows->shown).y - panel.y + 6, 50);
    const struct knob *selected = tuning_selected(&state->tuning);
    for (int place = rows->first; place < rows->first + rows->shown; place++)
        draw_row(overlay, place);
    if (rows->shown < rows->count) {
        sheet_text(sheet, heading, INK(SMALL, DIM, RIGHT), "%d–%d of %d", rows->first + 1,
                   rows->first + rows->shown, rows->count);
        draw_scroll_bar(sheet, panel, rows);
    }
    if (!selected)
        sheet_paragraph(sheet, footer, INK(BODY, DIM, LEFT), LINE_HEIGHT,
                        "This program has none. p goes to the next program.");
    else if (state->typing)
        draw_typing(sheet, footer, selected, state->typed);
    else
        draw_footer(sheet, footer, selected);
    sheet_end(sheet);
}
