#include "bench/chain.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/number.h"
#include "host/build.h"
#include "machine/schedule.h"

static void write_step(FILE *file, struct step step)
{
    const int32_t numbers[] = { step.table ? -1 : (int32_t)step.operation, step.a, step.b,
                                step.out };
    fwrite(numbers, sizeof numbers, 1, file);
    if (step.table)
        fwrite(step.table->flat8, sizeof step.table->flat8, 1, file);
}

/* OpenCV cannot look up and add in one call, so the ALU's tables go through two spare buffers. */
static void write_steps(FILE *file, const struct schedule *schedule, int spare)
{
    for (int i = 0; i < schedule->step_count; i++) {
        struct step step = schedule->steps[i];
        for (int side = 0; side < 2; side++) {
            int *slot = side ? &step.b : &step.a;
            if (!step.inlets[side])
                continue;
            write_step(file, (struct step){ step.inlets[side], .a = *slot, .out = spare + side });
            *slot = spare + side;
        }
        write_step(file, step);
    }
}

/* The layout is read by chain.py: counts, outputs, steps with their tables, banks and pixels. */
static void write_chain(FILE *file, const struct host *classic, const uint32_t *pixels)
{
    const struct wiring *wiring = &classic->build->picture.circuit.wiring;
    const struct frame_shape shape = host_shape(classic);
    struct schedule schedule;
    struct error error;
    if (!schedule_build(wiring, &schedule, &error))
        return;
    int calls = schedule.step_count;
    for (int i = 0; i < schedule.step_count; i++)
        calls += (schedule.steps[i].inlets[0] != NULL) + (schedule.steps[i].inlets[1] != NULL);
    const int32_t counts[] = {
        shape.width, shape.height,        wiring->loaded_count, schedule.buffer_count + 2,
        calls,       schedule.outputs[0], schedule.outputs[1],  schedule.outputs[2]
    };
    fwrite(counts, sizeof counts, 1, file);
    write_steps(file, &schedule, wiring->loaded_count + schedule.buffer_count);
    for (int bank = 0; bank < wiring->loaded_count; bank++)
        fwrite(wiring->loaded[bank], 1, wiring->pixel_count, file);
    fwrite(pixels, sizeof *pixels, wiring->pixel_count, file);
    free(schedule.steps);
}

double chain_ms(const struct host *classic, const uint32_t *pixels, const char *folder)
{
    char *path = g_build_filename(folder, "chain.bin", NULL), *answer = NULL;
    FILE *file = fopen(path, "wb");
    if (file) {
        write_chain(file, classic, pixels);
        fclose(file);
    }
    /* Debian's OpenCV belongs to Debian's Python, which need not be first on the PATH. */
    char *words[] = { "/usr/bin/python3", "tests/bench/chain.py", path, NULL };
    double span_ms;
    if (!g_spawn_sync(NULL, words, NULL, 0, NULL, NULL, &answer, NULL, NULL, NULL) ||
        !number_scan(answer, &span_ms))
        span_ms = NAN;
    g_free(answer);
    g_free(path);
    return span_ms;
}
