#include "view/worker/outline.h"

#include <stdio.h>
#include <string.h>

#include "view/rounding.h"

static const double UNBOUNDED = 1e6, SLIDER_STEPS = 100;

static int count_choices(const char *choices)
{
    int count = 1;
    for (; *choices; choices++)
        count += *choices == '|';
    return count;
}

static int count_knobs(const struct parameter *parameter)
{
    return parameter->kind == PARAMETER_NUMBERS ? parameter->count : 1;
}

static void copy_text(char *to, size_t capacity, const char *from)
{
    snprintf(to, capacity, "%s", from ? from : "");
}

static struct knob knob_of(const struct parameter *parameter, int element)
{
    struct knob knob = { .kind = parameter->kind,
                         .element = element,
                         .count = count_knobs(parameter),
                         .low = clamp(parameter->low, -UNBOUNDED, parameter->high),
                         .high = fmin(parameter->high, fmax(UNBOUNDED, 2 * parameter->low)) };
    copy_text(knob.name, sizeof knob.name, parameter->name);
    copy_text(knob.unit, sizeof knob.unit, parameter->unit);
    copy_text(knob.help, sizeof knob.help, parameter->help);
    copy_text(knob.choices, sizeof knob.choices,
              knob.kind == PARAMETER_DATA ? parameter->default_text : parameter->choices);
    if (knob.kind == PARAMETER_CHOICE) {
        knob.low = 0;
        knob.high = count_choices(knob.choices) - 1;
    }
    return knob;
}

struct outline *outline_new(const struct program *program, struct host *host, struct error *error)
{
    const struct parameter *parameter = NULL;
    size_t knobs = 0;
    for (int place = 0; (parameter = program_parameter(program, place)); place++)
        knobs += (size_t)count_knobs(parameter);
    struct outline *outline = allocate(1, sizeof *outline + knobs * sizeof(struct knob), error);
    if (!outline)
        return NULL;
    copy_text(outline->name, sizeof outline->name, basename(program_name(program)));
    copy_text(outline->summary, sizeof outline->summary, program_summary(program));

    for (int place = 0; (parameter = program_parameter(program, place)); place++)
        for (int element = 0; element < count_knobs(parameter); element++) {
            struct knob *knob = &outline->knobs[outline->knob_count++];
            *knob = knob_of(parameter, element);
            if (knob->kind != PARAMETER_DATA)
                knob->value = host_parameter(host, place, element);
        }
    return outline;
}

/* A slider is linear below this value, and logarithmic above it. 0 if it is linear all along. */
static double knee(const struct knob *knob)
{
    if (knob->low > 0)
        return knob->high >= 20 * knob->low ? knob->low : 0;
    const bool angle = knob->high == 180 || knob->high == 360;
    return knob->high >= (knob->low < 0 ? UNBOUNDED : 100) && !angle ? 0.01 : 0;
}

static double stretch(const struct knob *knob, double value)
{
    return knee(knob) > 0 ? asinh(value / knee(knob)) : value;
}

double knob_share(const struct knob *knob)
{
    const double low = stretch(knob, knob->low), high = stretch(knob, knob->high);
    return clamp((stretch(knob, knob->value) - low) / (high - low), 0, 1);
}

double knob_value_at(const struct knob *knob, double share)
{
    if (share <= 0 || share >= 1 || knob->low == knob->high)
        return share <= 0 ? knob->low : knob->high;
    const double place = mix(stretch(knob, knob->low), stretch(knob, knob->high), share);
    if (knob->kind == PARAMETER_CHOICE)
        return round(place);
    const int decimals = -(int)floor(log10((knob->high - knob->low) / SLIDER_STEPS));
    const double value = knee(knob) > 0 ? round_to_digits(knee(knob) * sinh(place), 3)
                                        : round_to_decimals(place, decimals);
    return clamp(value, knob->low, knob->high);
}

double knob_value_stepped(const struct knob *knob, int steps)
{
    if (knob->kind == PARAMETER_CHOICE)
        return wrap(knob->value + steps, knob->high + 1);
    return knob_value_at(knob, knob_share(knob) + steps / SLIDER_STEPS);
}

void choice_word(const char *choices, int choice, char *word, size_t capacity)
{
    for (int place = 0; place < choice && strchr(choices, '|'); place++)
        choices = strchr(choices, '|') + 1;
    snprintf(word, capacity, "%.*s", (int)strcspn(choices, "|"), choices);
}

void knob_format(const struct knob *knob, char *text, size_t capacity)
{
    if (knob->kind == PARAMETER_NUMBERS)
        snprintf(text, capacity, "%.6g", knob->value);
    else
        choice_word(knob->choices, (int)knob->value, text, capacity);
}
