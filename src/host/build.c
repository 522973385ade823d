#include "host/build.h"

#include <stdlib.h>

static bool build_reference(struct renderer *renderer, struct build *build, struct route *route,
                            const struct signal *signals, struct error *error)
{
    route->reference = reference_new(&build->arena, &renderer->planes, &renderer->kernels, signals,
                                     route->channels, error);
    if (route->reference)
        route->space =
            allocate((size_t)renderer->machine.threads * reference_blocks(route->reference),
                     sizeof(block), error);
    return route->space != NULL;
}

static bool build_circuit(struct renderer *renderer, struct build *build, struct route *route,
                          const struct signal *signals, struct error *error)
{
    struct compiler compiler = { &renderer->machine, &renderer->workshop, &renderer->planes,
                                 build->units, error };
    const struct unit *outputs[CHANNELS_MOST];
    renderer->workshop.arena = &build->arena;
    for (int k = 0; k < route->channels; k++) {
        if (route == &build->picture)
            outputs[k] = compile_display(&compiler, signals[k], k);
        else
            outputs[k] = compile_value(&compiler, signals[k], &route->values[k])
                             ? route->values[k].source
                             : NULL;
        if (!outputs[k])
            return false;
    }
    return circuit_build(&route->circuit, &compiler, outputs, route->channels);
}

static bool build_route(struct renderer *renderer, struct build *build, struct route *route,
                        const struct signal *signals, int channels, struct error *error)
{
    route->channels = channels;
    route->kernels = &renderer->kernels;
    route->ready = (renderer->machine.kind == MACHINE_REFERENCE ? build_reference : build_circuit)(
        renderer, build, route, signals, error);
    return route->ready;
}

bool build_values(struct renderer *renderer, struct build *build, struct error *error)
{
    return build->values.ready || build_route(renderer, build, &build->values, build->graph.values,
                                              build->graph.channels, error);
}

static bool build_frame(struct renderer *renderer, struct frame *frame, struct error *error)
{
    struct scene *scene = renderer->planes.scene;
    const int side = scene->facts.supersample;
    *frame = (struct frame){ scene->facts.width / side,
                             scene->facts.height / side,
                             side,
                             renderer->machine.threads,
                             NULL,
                             NULL };
    if (side > SUPERSAMPLE_MOST)
        return fail(
            error, "the scene has %d samples along a pixel, and the limit is %d. Prepare it again.",
            side, SUPERSAMPLE_MOST);
    if (scene->facts.perspective && renderer->settings.program->paints_sky)
        return true;
    const struct bank *ground = NULL;
    if (!scene_ground(scene, &ground, error))
        return false;
    const struct plane *mask = ground ? plane_load_mask(&renderer->planes, ground, error) : NULL;
    frame->mask = mask ? mask->codes : NULL;
    return mask || !ground;
}

struct build *build_new(struct renderer *renderer, const struct aspect *aspect, struct error *error)
{
    struct build *build = allocate(1, sizeof *build, error);
    if (!build)
        return NULL;
    const struct world world = renderer_world(renderer, aspect);
    build->units = keyed_set_new(NULL);
    renderer->workshop.operations = 0;
    renderer->workshop.tables_made = 0;
    if (graph_build(&world, &build->arena, &build->graph, error) &&
        build_frame(renderer, &build->frame, error) &&
        build_route(renderer, build, &build->picture, build->graph.shown, DISPLAY_CHANNELS,
                    error) &&
        (!renderer->wants_values || build_values(renderer, build, error))) {
        build->tables_made = renderer->workshop.tables_made;
        return build;
    }
    build_free(build);
    return NULL;
}

void build_free(struct build *build)
{
    if (!build)
        return;
    processor_free(build->picture.circuit.processor);
    processor_free(build->values.circuit.processor);
    free(build->picture.space);
    free(build->values.space);
    g_hash_table_destroy(build->units);
    arena_free(&build->arena);
    free(build);
}
