#include "view/worker/diagram.h"

#include <glib.h>
#include <stdio.h>

#include "draw/canvas.h"

enum { THUMB_PIXELS = THUMB_WIDTH * THUMB_HEIGHT, TRACES_AT_ONCE = 1 << 16 };

static const uint32_t BLACK = 0xff000000, WHITE = 0xffffffff;
static const uint32_t CHANNEL_COLOURS[] = { 0xffffa396, 0xffa5f0a8, 0xffa0c4ff };
static const double STRETCH_SIGMAS = 2.5;

/* A thumbnail shows the middle of the picture, in the picture's proportions. */
static size_t pixel_under_thumb(int width, int height, int thumb_pixel)
{
    const double step = fmin((double)width / THUMB_WIDTH, (double)height / THUMB_HEIGHT);
    const int column = thumb_pixel % THUMB_WIDTH, row = thumb_pixel / THUMB_WIDTH;
    return cell_index((int)(width / 2.0 + (column + 0.5 - THUMB_WIDTH / 2.0) * step),
                      (int)(height / 2.0 + (row + 0.5 - THUMB_HEIGHT / 2.0) * step), width);
}

void thumbnail_of_frame(const struct view_frame *frame, struct thumbnail *thumbnail)
{
    for (int i = 0; i < THUMB_PIXELS; i++)
        thumbnail->pixels[i] = frame->pixels[pixel_under_thumb(frame->width, frame->height, i)];
}

static void trace_curve(const struct host *host, int pass, enum port port,
                        struct table_figure *figure)
{
    for (int i = 0; i < CURVE_POINTS; i++) {
        const double code = mix(figure->input.low, figure->input.high, i / (CURVE_POINTS - 1.0));
        figure->curve[i] = (float)inspect_entry(host, pass, port, (int)lround(code)).output_code /
                           (float)max_int(figure->output_top, 1);
    }
}

static void trace_map(const struct host *host, int pass, enum port port,
                      struct table_figure *figure)
{
    const int bits = figure->direction_bits;
    double values[MAP_SIDE * MAP_SIDE], low = 0, high = 1e-12;
    for (int i = 0; i < MAP_SIDE * MAP_SIDE; i++) {
        const int east = ((2 * (i % MAP_SIDE) + 1) << bits) / (2 * MAP_SIDE);
        const int north = ((2 * (MAP_SIDE - i / MAP_SIDE) - 1) << bits) / (2 * MAP_SIDE);
        values[i] = inspect_entry(host, pass, port, north << bits | east).output_value;
        low = fmin(low, values[i]);
        high = fmax(high, values[i]);
    }
    for (int i = 0; i < MAP_SIDE * MAP_SIDE; i++)
        figure->map[i] = colour_mix(BLACK, WHITE, (values[i] - low) / (high - low));
}

static void describe_pass(const struct host *host, int pass, struct pass_figure *figure)
{
    const struct pass_view view = inspect_pass(host, pass);
    snprintf(figure->name, sizeof figure->name, "%s", view.name);
    snprintf(figure->alu, sizeof figure->alu, "%s", view.alu);

    figure->channel = view.channel;
    for (enum port port = 0; port < PORT_COUNT; port++) {
        const struct table_view *from = &view.tables[port];
        struct table_figure *table = &figure->tables[port];
        table->present = from->present;
        if (!from->present)
            continue;
        snprintf(table->source, sizeof table->source, "%s", from->source ? from->source : "");
        table->input = from->input;
        table->output_top = from->output_top;
        table->direction_bits = from->direction_bits;
        (from->direction_bits ? trace_map : trace_curve)(host, pass, port, table);
    }
}

static uint32_t direction_colour(struct vector direction)
{
    return BLACK | (uint32_t)clamp(128 + 150 * direction.east, 0, 255) << 16 |
           (uint32_t)clamp(128 + 150 * direction.north, 0, 255) << 8 |
           (uint32_t)clamp(100 + 130 * direction.up, 0, 255);
}

typedef float thumb_values[PORT_COUNT][THUMB_PIXELS];

static void note_trace(const struct pass_trace *trace, int pixel, struct pass_figure *figure,
                       thumb_values values)
{
    for (enum port port = PORT_A; port <= PORT_B; port++) {
        values[port][pixel] = (float)trace->tables[port].input_value;
        if (figure->tables[port].direction_bits)
            figure->tables[port].bank.pixels[pixel] =
                direction_colour(trace->tables[port].direction);
    }
    const struct table_entry *out = &trace->tables[PORT_OUT];
    values[PORT_OUT][pixel] = (float)(figure->channel < 0 ? out->output_value : out->output_code);
}

/* Stretches over the usual values, so that a few bright pixels do not darken the rest. */
static void find_stretch(const float *values, const struct thumbnail *picture, double *low,
                         double *high)
{
    double count = 0, sum = 0, squares = 0, least = INFINITY, most = -INFINITY;
    for (int i = 0; i < THUMB_PIXELS; i++) {
        if (!picture->pixels[i] || !isfinite(values[i]))
            continue;
        count++;
        sum += values[i];
        squares += (double)values[i] * values[i];
        least = fmin(least, values[i]);
        most = fmax(most, values[i]);
    }
    const double mean = sum / count, sigma = sqrt(fmax(squares / count - mean * mean, 0));
    *low = least < most ? fmax(least, mean - STRETCH_SIGMAS * sigma) : 0;
    *high = least < most ? fmin(most, mean + STRETCH_SIGMAS * sigma) : fmax(most, 1);
}

static void shade_thumbnails(struct pass_figure *figure, thumb_values values,
                             const struct thumbnail *picture, bool grey)
{
    for (enum port port = 0; port < PORT_COUNT; port++) {
        struct table_figure *table = &figure->tables[port];
        const bool displayed = port == PORT_OUT && figure->channel >= 0;
        const uint32_t tint = displayed && !grey ? CHANNEL_COLOURS[figure->channel % 3] : WHITE;
        double low = 0, high = table->output_top;
        if (!displayed)
            find_stretch(values[port], picture, &low, &high);
        for (int i = 0; table->present && i < THUMB_PIXELS; i++)
            if (!picture->pixels[i])
                table->bank.pixels[i] = BLACK;
            else if (!table->direction_bits)
                table->bank.pixels[i] =
                    colour_mix(BLACK, tint, (values[port][i] - low) / (high - low));
    }
}

static bool sample_banks(struct host *host, const struct scene_facts *facts,
                         struct diagram *diagram, thumb_values *values, struct error *error)
{
    const int passes = inspect_pass_count(host);
    const int batch = clamp_int(TRACES_AT_ONCE / passes, 1, THUMB_PIXELS);
    g_autofree struct pass_trace *traces = allocate(area(batch, passes), sizeof *traces, error);
    size_t pixels[THUMB_PIXELS];
    for (int i = 0; i < THUMB_PIXELS; i++)
        pixels[i] = pixel_under_thumb(facts->width, facts->height, i);
    bool ok = traces != NULL;
    for (int start = 0; ok && start < THUMB_PIXELS; start += batch) {
        const int count = min_int(batch, THUMB_PIXELS - start);
        ok = inspect_pixels(host, pixels + start, (size_t)count, traces, error);
        for (int i = 0; ok && i < count; i++)
            for (int row = 0; row < diagram->count; row++)
                note_trace(&traces[i * passes + diagram->first + row], start + i,
                           &diagram->passes[row], values[row]);
    }
    return ok;
}

struct diagram *diagram_new(struct host *host, const struct scene_facts *facts,
                            const struct thumbnail *picture, int first, int count,
                            struct error *error)
{
    count = clamp_int(count, 0, inspect_pass_count(host) - first);
    g_autofree struct diagram *diagram =
        allocate(1, sizeof *diagram + (size_t)count * sizeof(struct pass_figure), error);
    if (!diagram || !count)
        return g_steal_pointer(&diagram);
    diagram->first = first;
    diagram->count = count;
    for (int row = 0; row < count; row++)
        describe_pass(host, first + row, &diagram->passes[row]);
    g_autofree thumb_values *values = allocate((size_t)count, sizeof *values, error);
    if (!values || !sample_banks(host, facts, diagram, values, error))
        return NULL;
    for (int row = 0; row < count; row++)
        shade_thumbnails(&diagram->passes[row], values[row], picture, host_shape(host).grey);
    return g_steal_pointer(&diagram);
}

void figure_place(const struct table_figure *figure, const struct table_entry *entry, double *right,
                  double *up)
{
    const int side = 1 << figure->direction_bits;
    if (figure->direction_bits) {
        *right = ((entry->input_code & (side - 1)) + 0.5) / side;
        *up = ((entry->input_code >> figure->direction_bits) + 0.5) / side;
        return;
    }
    const double span = figure->input.high - figure->input.low;
    *right = clamp((entry->input_code - figure->input.low) / span, 0, 1);
    *up = clamp(entry->output_code / (double)figure->output_top, 0, 1);
}
