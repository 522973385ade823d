/* Parses a program, and runs whatever parses on each machine. */
#include <glib.h>

#include "host/host.h"
#include "support/speckle.h"

enum { PIXELS = 70 };

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count);

static void run_on(const struct program *program, enum machine_kind kind)
{
    struct error error;
    struct scene *scene = speckle_scene(PIXELS, 1);
    struct machine machine = machine_default(kind);
    machine.normal_bits = 4; /* small tables, for more runs a second */
    struct host *renderer = host_new(scene, program, &machine, &error);
    uint32_t pixels[PIXELS];
    float values[16 * PIXELS];
    if (renderer && host_update(renderer, &ASPECT_DEFAULT, &error) &&
        host_draw(renderer, pixels, PIXELS, &error))
        host_draw_values(renderer, values, &error);
    host_free(renderer);
    scene_release(scene);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    struct error error;
    char *text = g_strndup(count ? (const char *)bytes : "", count);
    struct program *program = program_parse("fuzzed.lut", text, &error);
    if (program)
        run_on(program, (enum machine_kind)(count % 3));
    program_free(program);
    g_free(text);
    return 0;
}
