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
    struct compiler compiler = { &host->machine, &host->tables, &host->planes, build->units,
                                 error };
    const struct unit *outputs[CHANNELS_MOST];
    host->tables.arena = &build->arena;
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

static bool build_frame(struct host *host, const struct gap_plane *gaps, struct scan *frame,
                        struct error *error)
{
    struct scene *scene = host->planes.scene;
    const int side = scene->facts.supersample;
    const struct rect picture = picture_rect(&scene->facts);
    *frame = (struct scan){ picture.width, picture.height - scene->edges.rows, side,
                            .threads = host->machine.threads, .edges = scene->edges };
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
    if (ground && !mask)
        return false;
    for (uint64_t key = 0; gaps; gaps = gaps->next) {
        key = key_with(key, bank_plane_key(gaps->bank, gaps->plane));
        if (!(mask = plane_narrow_mask(&host->planes, key, mask, gaps->bank, gaps->plane, error)))
            return false;
    }
    frame->mask = mask ? mask->codes : NULL;
    return true;
}

/* Tries two suns, lest one plane that the program always reads should pass for the sun's. */
static bool reads_beside_sun(struct frame_inputs inputs)
{
    bool reads = false;
    inputs.aiming = AIMING_TRIAL;
    for (int turn = 0; turn < 2 && !reads; turn++) {
        struct arena arena = { 0 };
        struct graph graph;
        struct error ignored; /* the real graph will report it */
        reads = graph_build(&inputs, &arena, &graph, &ignored) && graph.reads_beside_sun;
        arena_free(&arena);
        inputs.aspect.sun_azimuth_deg += 10;
    }
    return reads;
}

/* A program that also looks in other directions needs the stored planes, so it is not aimed. */
static bool build_graph(struct build *build, struct error *error)
{
    if (!graph_build(&build->inputs, &build->arena, &build->graph, error))
        return false;
    if (!build->inputs.aiming || !build->graph.reads_aimable || !reads_beside_sun(build->inputs))
        return true;
    build->inputs.aiming = AIMING_NONE;
    return graph_build(&build->inputs, &build->arena, &build->graph, error);
}

struct build *build_new(struct host *host, const struct aspect *aspect, struct error *error)
{
    struct build *build = allocate(1, sizeof *build, error);
    if (!build)
        return NULL;
    build->inputs = (struct frame_inputs){ &host->settings, host->planes.scene, &host->machine,
                                           *aspect, host->aims ? AIMING_SUN : AIMING_NONE };
    build->units = keyed_set_new(NULL);
    host->tables.operations = 0;
    host->tables.tables_made = 0;
    if (build_graph(build, error) && build_frame(host, build->graph.gaps, &build->frame, error) &&
        build_route(host, build, &build->picture, build->graph.shown, DISPLAY_CHANNELS, error) &&
        (!host->wants_values || build_values(host, build, error)))
        return build;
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
