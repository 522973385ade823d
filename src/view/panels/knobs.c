/* The panel of the program's parameters. */
#include <stdio.h>
#include <string.h>

#include "view/panels/overlay.h"

enum { TYPED_SHOWN_MOST = 64 };

static const char *assigned_value(const struct tuning *tuning, const struct knob *knob)
{
    return assignments_value(&tuning->assignments[tuning->place], knob->name);
}

static void draw_number(struct canvas *canvas, struct box row, const struct knob *knob, bool set)
{
    const struct box slider = knob_slider(row);
    const struct box value = box_inset(box_from(row, box_right(slider) - row.x), 7, 0);
    const bool whole = fabs(knob->value) >= 1000 && fabs(knob->value) < 1e6;
    overlay_slider(canvas, slider, knob_share(knob), set ? COLOUR_SUN : COLOUR_FAINT);
    canvas_text(canvas, value, set ? STYLE(SMALL, SUN, RIGHT) : STYLE(SMALL, TEXT, RIGHT),
                whole                   ? "%.0f"
                : fabs(knob->value) < 1 ? "%.3g"
                                        : "%.4g",
                knob->value);
}

static void draw_word(struct canvas *canvas, struct box row, const struct knob *knob,
                      const char *set)
{
    const struct box field = box_inset(box_from(row, knob_slider(row).x - row.x - 8), 4, 2);
    char word[sizeof knob->choices];
    knob_format(knob, word, sizeof word);
    canvas_box(canvas, field, 4, COLOUR_HOVER);
    canvas_text(canvas, box_inset(field, 6, 0),
                set ? STYLE(SMALL, SUN, CENTRE) : STYLE(SMALL, TEXT, CENTRE), "%s",
                set && knob->kind == PARAMETER_DATA ? basename(set) : word);
}

static void draw_row(const struct overlay *overlay, int place)
{
    struct canvas *canvas = overlay->canvas;
    const struct tuning *tuning = &overlay->state->tuning;
    const struct knob *knob = &tuning->outline->knobs[place];
    const struct box row = rows_box(&overlay->layout->knobs, place);
    const struct box label = box_column(row, 8, knob_slider(row).x - row.x - 15);
    const char *set = assigned_value(tuning, knob);
    char name[sizeof knob->name + 16];
    snprintf(name, sizeof name, knob->count > 1 ? "%s[%d]" : "%s", knob->name, knob->element);
    if (place == tuning->knob)
        canvas_box(canvas, row, 5, COLOUR_HOVER);
    const bool fits = canvas_text_width(canvas, FONT_BODY, name) <= label.width;
    canvas_text(canvas, label, fits ? STYLE(BODY, TEXT, LEFT) : STYLE(SMALL, TEXT, LEFT), "%s",
                name);
    if (knob->kind == PARAMETER_NUMBERS)
        draw_number(canvas, row, knob, set != NULL);
    else
        draw_word(canvas, row, knob, set);
}

static void draw_scroll_bar(struct canvas *canvas, struct box panel,
                            const struct visible_rows *rows)
{
    const double height = rows->shown * rows->first_box.height, step = height / rows->count;
    const struct box track = { box_right(panel) - 4, rows->first_box.y, 2, height };
    canvas_box(canvas, box_row(track, rows->first * step, rows->shown * step), 1, COLOUR_DIM);
}

/* A long text shows its end, where the cursor is. */
static void draw_typing(struct canvas *canvas, struct box footer, const struct knob *knob,
                        const char *typed)
{
    const struct box field = box_row(footer, 2, 26), inner = box_inset(field, 6, 4);
    typed += strlen(typed) - strnlen(typed, TYPED_SHOWN_MOST);
    while ((*typed & 0xc0) == 0x80 || canvas_text_width(canvas, FONT_BODY, typed) > inner.width)
        typed++;
    canvas_box(canvas, field, 4, COLOUR_INSET);
    const double width = canvas_text(canvas, inner, STYLE(BODY, SUN, LEFT), "%s", typed);
    canvas_box(canvas, box_column(inner, width + 1, 1), 0, COLOUR_TEXT);
    canvas_text(canvas, box_row(footer, 32, 16), STYLE(SMALL, DIM, LEFT),
                "%s. Enter sets it, Esc cancels.",
                knob->kind == PARAMETER_DATA ? "A name or a file"
                : knob->count > 1            ? "One value, or all"
                                             : "A value");
}

static void draw_footer(struct canvas *canvas, struct box footer, const struct knob *knob)
{
    char text[sizeof knob->help + sizeof knob->unit + 8];
    snprintf(text, sizeof text, knob->unit[0] ? "%s (%s)" : "%s",
             knob->help[0] ? knob->help : knob->name, knob->unit);
    canvas_paragraph(canvas, box_row(footer, 2, 42), STYLE(SMALL, TEXT, LEFT), 14, text);
    if (canvas_text_width(canvas, FONT_SMALL, text) < 1.75 * footer.width)
        canvas_text(canvas, box_row(footer, 32, 16), STYLE(SMALL, DIM, LEFT),
                    "Arrows adjust, Enter types, Backspace resets.");
}

void overlay_draw_knobs(const struct overlay *overlay)
{
    struct canvas *canvas = overlay->canvas;
    const struct state *state = overlay->state;
    const struct visible_rows *rows = &overlay->layout->knobs;
    const struct box panel = overlay->layout->knob_panel;
    const struct box heading = overlay_title(canvas, panel, "Parameters");
    const struct box footer =
        box_row(box_inset(panel, PADDING, 0),
                rows_box(rows, rows->first + rows->shown).y - panel.y + 6, 50);
    const struct knob *selected = tuning_selected(&state->tuning);
    for (int place = rows->first; place < rows->first + rows->shown; place++)
        draw_row(overlay, place);
    if (rows->shown < rows->count) {
        canvas_text(canvas, heading, STYLE(SMALL, DIM, RIGHT), "%d–%d of %d", rows->first + 1,
                    rows->first + rows->shown, rows->count);
        draw_scroll_bar(canvas, panel, rows);
    }
    if (!selected)
        canvas_paragraph(canvas, footer, STYLE(BODY, DIM, LEFT), LINE_HEIGHT,
                         "This program has none. p goes to the next program.");
    else if (state->typing)
        draw_typing(canvas, footer, selected, state->typed);
    else
        draw_footer(canvas, footer, selected);
}
