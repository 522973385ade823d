#include "support/rig.h"

#include <stdlib.h>
#include <string.h>

#include "support/suite.h"

struct rig rig_new(struct scene *scene, const char *program, struct machine machine)
{
    struct error error;
    struct rig rig = { .program = strchr(program, '=') ? program_parse("test.lut", program, &error)
                                                       : program_load(program, &error) };
    ck_assert_msg(rig.program != NULL, "%s\n%.1500s", error.message, program);
    assert_ok(rig.renderer = host_new(scene, rig.program, &machine, &error), error);
    return rig;
}

void rig_set(struct rig *rig, const char *assignment)
{
    struct error error;
    assert_ok(host_set(rig->renderer, assignment, &error), error);
}

void rig_draw(struct rig *rig, struct aspect aspect)
{
    struct error error;
    assert_ok(host_update(rig->renderer, &aspect, &error), error);
    const struct frame_shape shape = host_shape(rig->renderer);
    free(rig->pixels);
    free(rig->values);
    rig->count = area(shape.width, shape.height);
    rig->pixels = allocate(rig->count, sizeof *rig->pixels, &error);
    rig->values = allocate(rig->count * (size_t)shape.channels, sizeof *rig->values, &error);
    assert_ok(host_draw(rig->renderer, rig->pixels, (size_t)shape.width, &error), error);
    assert_ok(host_draw_values(rig->renderer, rig->values, &error), error);
}

void rig_free(struct rig *rig)
{
    host_free(rig->renderer);
    program_free(rig->program);
    free(rig->pixels);
    free(rig->values);
}

int pixel_gap(uint32_t a, uint32_t b)
{
    int gap = 0;
    for (int shift = 0; shift < 32; shift += 8)
        gap = max_int(gap, abs((int)(a >> shift & 0xff) - (int)(b >> shift & 0xff)));
    return gap;
}
