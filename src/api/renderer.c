#include "host/host.h"

#include <stdlib.h>

#include "api/handles.h"

struct tl_renderer {
    struct program *program;
    struct host *renderer;
    const struct scene_facts *facts; /* the renderer holds their scene */
    struct aspect aspect;
};

static bool choose_machine(tl_machine choice, int threads, struct machine *machine,
                           struct error *error)
{
    static const enum machine_kind KINDS[] = {
        [TL_WIDE] = MACHINE_WIDE, [TL_CLASSIC] = MACHINE_CLASSIC, [TL_REFERENCE] = MACHINE_REFERENCE
    };
    if ((size_t)choice >= COUNT_OF(KINDS))
        return fail(error, "%d is not a machine. Use TL_WIDE, TL_CLASSIC or TL_REFERENCE.",
                    (int)choice);
    if (threads < 0 || threads > THREADS_MOST)
        return fail(error, "threads must be from 1 to %d, or 0 for all cores, not %d.",
                    THREADS_MOST, threads);
    *machine = machine_default(KINDS[choice]);
    machine->threads = threads;
    return true;
}

tl_renderer *tl_renderer_new(tl_scene *scene, const char *program, tl_machine choice, int threads,
                             tl_error *public_error)
{
    struct error error;
    struct machine machine;
    tl_renderer *made = allocate(1, sizeof *made, &error);
    const bool ok = made && choose_machine(choice, threads, &machine, &error) &&
                    (made->program = program_load(program ? program : PROGRAM_DEFAULT, &error)) &&
                    (made->renderer = host_new(scene->scene, made->program, &machine, &error));
    api_result(ok, &error, public_error);
    if (!ok) {
        tl_renderer_free(made);
        return NULL;
    }
    made->facts = &scene->scene->facts;
    made->aspect = ASPECT_DEFAULT;
    return made;
}

void tl_renderer_free(tl_renderer *renderer)
{
    if (!renderer)
        return;
    host_free(renderer->renderer);
    program_free(renderer->program);
    free(renderer);
}

bool tl_set_sun(tl_renderer *renderer, double azimuth_deg, double elevation_deg,
                tl_error *public_error)
{
    struct error error;
    return api_result(aspect_set_sun(&renderer->aspect, azimuth_deg, elevation_deg, &error), &error,
                      public_error);
}

bool tl_set_time(tl_renderer *renderer, double unix_s, tl_error *public_error)
{
    static const double YEAR_1_S = -62135596800, YEAR_10000_S = 253402300800;
    struct error error;
    const bool ok =
        unix_s >= YEAR_1_S && unix_s < YEAR_10000_S
            ? aspect_set_time(&renderer->aspect, renderer->facts, unix_s, &error)
            : fail(&error, "%g is not a time in the years 1 to 9999. Give seconds since 1970.",
                   unix_s);
    return api_result(ok, &error, public_error);
}

bool tl_set_visibility(tl_renderer *renderer, double visibility_km, tl_error *public_error)
{
    struct error error;
    const bool ok = visibility_km >= VISIBILITY_LEAST_KM ||
                    fail(&error, "visibility must be %g km or more, not %g.", VISIBILITY_LEAST_KM,
                         visibility_km);
    if (ok)
        renderer->aspect.visibility_km = fmin(visibility_km, VISIBILITY_MOST_KM);
    return api_result(ok, &error, public_error);
}

bool tl_set_parameter(tl_renderer *renderer, const char *assignment, tl_error *public_error)
{
    struct error error;
    return api_result(host_set(renderer->renderer, assignment, &error), &error, public_error);
}

bool tl_render(tl_renderer *renderer, uint32_t *pixels, size_t pixels_per_row,
               tl_error *public_error)
{
    struct error error;
    const int width = renderer->facts->width / renderer->facts->supersample;
    const bool ok =
        (pixels_per_row >= (size_t)width ||
         fail(&error, "a row needs room for %d pixels, not %zu.", width, pixels_per_row)) &&
        host_update(renderer->renderer, &renderer->aspect, &error) &&
        host_draw(renderer->renderer, pixels, pixels_per_row, &error);
    return api_result(ok, &error, public_error);
}

int tl_channels(tl_renderer *renderer, tl_error *public_error)
{
    struct error error;
    const bool ok = api_result(host_update(renderer->renderer, &renderer->aspect, &error), &error,
                               public_error);
    return ok ? host_shape(renderer->renderer).channels : 0;
}

bool tl_render_values(tl_renderer *renderer, float *values, size_t capacity, tl_error *public_error)
{
    if (!tl_channels(renderer, public_error))
        return false;
    struct error error;
    const struct frame_shape shape = host_shape(renderer->renderer);
    const size_t needed = area(shape.width, shape.height) * (size_t)shape.channels;
    const bool ok =
        (capacity >= needed || fail(&error, "%d channels need room for %zu floats, not %zu.",
                                    shape.channels, needed, capacity)) &&
        host_draw_values(renderer->renderer, values, &error);
    return api_result(ok, &error, public_error);
}
