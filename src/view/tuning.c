#include "view/tuning.h"

#include <glib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "render/flight.h"

const char *assignment_after(const char *assignment)
{
    return assignment + strlen(assignment) + 1;
}

/* Either may be a bare name or a whole assignment. */
static bool same_name(const char *one, const char *other)
{
    char names[2][128];
    snprintf(names[0], sizeof names[0], "%.*s", (int)strcspn(one, "="), one);
    snprintf(names[1], sizeof names[1], "%.*s", (int)strcspn(other, "="), other);
    return names_match(names[0], names[1]);
}

const char *assignments_value(const struct assignments *assignments, const char *name)
{
    for (const char *text = assignments->texts; *text; text = assignment_after(text))
        if (same_name(text, name))
            return strchr(text, '=') + 1;
    return NULL;
}

bool assignments_put(struct assignments *assignments, const char *assignment)
{
    struct assignments kept = { { 0 } };
    char *end = kept.texts;
    for (const char *text = assignments->texts; *text; text = assignment_after(text))
        if (!same_name(text, assignment))
            end = stpcpy(end, text) + 1;
    const char *equals = strchr(assignment, '=');
    const size_t bytes = equals && equals[1] ? strlen(assignment) + 1 : 0;
    if (bytes >= sizeof kept.texts - (size_t)(end - kept.texts))
        return false;
    memcpy(end, assignment, bytes);
    *assignments = kept;
    return true;
}

static int count_builtins(void)
{
    int count = 0;
    while (count < PROGRAMS_MOST - 1 && builtin_program_name(count))
        count++;
    return count;
}

void tuning_choose(struct tuning *tuning, const char *name_or_path)
{
    tuning->loads++;
    for (int place = 0; place < count_builtins(); place++)
        if (names_match(builtin_program_name(place), name_or_path)) {
            tuning->place = 1 + place;
            return;
        }
    tuning->place = 0;
    tuning->assignments[0].texts[0] = '\0';
    snprintf(tuning->file, sizeof tuning->file, "%s", name_or_path);
}

void tuning_cycle(struct tuning *tuning, int step)
{
    const int first = tuning->file[0] ? 0 : 1, count = max_int(count_builtins() + 1 - first, 1);
    tuning->place = first + (tuning->place - first + step + count) % count;
    tuning->loads++;
}

const char *tuning_program(const struct tuning *tuning)
{
    return tuning->place ? builtin_program_name(tuning->place - 1) : tuning->file;
}

void tuning_take_outline(struct tuning *tuning, struct outline *outline)
{
    const bool same_program = tuning->outline && strcmp(tuning->outline->name, outline->name) == 0;
    if (same_program && outline->edits != tuning->edits) {
        free(outline);
        return;
    }
    free(tuning->outline);
    tuning->outline = outline;
    tuning_select(tuning, same_program ? tuning->knob : 0);
}

void tuning_hold_exposure(struct tuning *tuning)
{
    struct assignments *assignments = &tuning->assignments[tuning->place];
    const struct outline *outline = tuning->outline;
    if (!outline || outline->edits != tuning->edits ||
        assignments_value(assignments, METER_PARAMETER) ||
        strcmp(outline->name, basename(tuning_program(tuning))) != 0)
        return;
    g_autoptr(GString) text = g_string_new(NULL);
    for (const struct knob *knob = outline->knobs; knob < outline->knobs + outline->knob_count;
         knob++)
        if (strcmp(knob->name, METER_PARAMETER) == 0)
            g_string_append_printf(text, "%s%.5g", text->len ? "," : METER_PARAMETER "=",
                                   knob->value);
    if (text->len && assignments_put(assignments, text->str)) {
        tuning->holds_exposure[tuning->place] = true;
        tuning->edits++;
    }
}

void tuning_release_exposure(struct tuning *tuning)
{
    for (int place = 0; place < PROGRAMS_MOST; place++)
        if (tuning->holds_exposure[place]) {
            tuning->holds_exposure[place] = false;
            assignments_put(&tuning->assignments[place], METER_PARAMETER "=");
            tuning->edits++;
        }
}

int tuning_knob_count(const struct tuning *tuning)
{
    return tuning->outline ? tuning->outline->knob_count : 0;
}

struct knob *tuning_selected(const struct tuning *tuning)
{
    return tuning_knob_count(tuning) ? &tuning->outline->knobs[tuning->knob] : NULL;
}

void tuning_select(struct tuning *tuning, int knob)
{
    tuning->knob = clamp_int(knob, 0, tuning_knob_count(tuning) - 1);
}

void tuning_assign(struct tuning *tuning, const char *text)
{
    const struct knob *knob = tuning_selected(tuning);
    if (!knob)
        return;
    char assignment[sizeof knob->name + PATH_MAX];
    snprintf(assignment, sizeof assignment, "%s=%s", knob->name, text);
    if (assignments_put(&tuning->assignments[tuning->place], assignment))
        tuning->edits++;
}

void tuning_turn(struct tuning *tuning, double value)
{
    struct knob *knob = tuning_selected(tuning);
    if (!knob || knob->kind == PARAMETER_DATA)
        return;
    knob->value = value;
    g_autoptr(GString) values = g_string_new(NULL);
    for (int element = 0; element < knob->count; element++) {
        char word[48];
        knob_format(&knob[element - knob->element], word, sizeof word);
        g_string_append_printf(values, "%s%s", element ? "," : "", word);
    }
    tuning_assign(tuning, values->str);
}
