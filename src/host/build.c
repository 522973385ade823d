#include "host/build.h"

#include <stdlib.h>

static bool build_reference(struct host *host, struct build *build, struct route *route,
                            const struct signal *signals, struct error *error)
{
    route->reference = reference_new(&build->arena, &host->planes, &host->kernels, signals,
                                     route->channels, error);
    if (route->reference)
        route->space = allocate((size_t)host->machine.threads * reference_blocks(route->reference),
                                sizeof(block), error);
    return route->space != NULL;
}

static bool build_circuit(struct host *host, struct build *build, struct route *route,
                          const struct signal *signals, struct error *error)
{
    struct compiler compiler = { &host->machine, &host->workshop, &host->planes, build->units,
                                 error };
    const struct unit *outputs[CHANNELS_MOST];
    host->workshop.arena = &build->arena;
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

static bool build_route(struct host *host, struct build *build, struct route *route,
                        const struct signal *signals, int channels, struct error *error)
{
    route->channels = channels;
    route->kernels = &host->kernels;
    route->ready = (host->machine.kind == MACHINE_REFERENCE ? build_reference : build_circuit)(
        host, build, route, signals, error);
    return route->ready;
}

bool build_values(struct host *host, struct build *build, struct error *error)
{
    return build->values.ready || build_route(host, build, &build->values, build->graph.values,
                                              build->graph.channels, error);
}

static bool build_frame(struct host *host, struct scan *frame, struct error *error)
{
    struct scene *scene = host->planes.scene;
    const int side = scene->facts.supersample;
    *frame = (struct scan){ scene->facts.width / side,
                            scene->facts.height / side,
                            side,
                            host->machine.threads,
                            NULL,
                            NULL };
    if (side > SUPERSAMPLE_MOST)
        return fail(
            error, "the scene has %d samples along a pixel, and the limit is %d. Prepare it again.",
            side, SUPERSAMPLE_MOST);
    if (scene->facts.perspective && host->settings.program->paints_sky)
        return true;
    const struct bank *ground = NULL;
    if (!scene_ground(scene, &ground, error))
        return false;
    const struct plane *mask = ground ? plane_load_mask(&host->planes, ground, error) : NULL;
    frame->mask = mask ? mask->codes : NULL;
    return mask || !ground;
}

struct build *build_new(struct host *host, const struct aspect *aspect, struct error *error)
{
    struct build *build = allocate(1, sizeof *build, error);
    if (!build)
        return NULL;
    const struct world world = host_world(host, aspect);
    build->units = keyed_set_new(NULL);
    host->workshop.operations = 0;
    host->workshop.tables_made = 0;
    if (graph_build(&world, &build->arena, &build->graph, error) &&
        build_frame(host, &build->frame, error) &&
        build_route(host, build, &build->picture, build->graph.shown, DISPLAY_CHANNELS, error) &&
        (!host->wants_values || build_values(host, build, error))) {
        build->tables_made = host->workshop.tables_made;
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
