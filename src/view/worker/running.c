#include "view/worker/running.h"

#include <stdio.h>
#include <string.h>

enum { BAND_PIXELS = 1 << 16 };

static void unit_close(struct running_host *unit)
{
    host_free(unit->renderer);
    *unit = (struct running_host){ 0 };
}

static void name_reset(const char *assignment, struct refusal *refusal)
{
    snprintf(refusal->reset, sizeof refusal->reset, "%.*s=", (int)strcspn(assignment, "="),
             assignment);
}

/* Only what differs is set again, since a value may name a file to read. */
static void unit_assign(struct running_host *unit, const struct assignments *wanted,
                        const struct message_queue *outlet)
{
    const struct assignments before = unit->assignments;
    struct refusal refusal = { 0 };
    for (const char *text = before.texts; *text; text = assignment_after(text)) {
        name_reset(text, &refusal);
        if (!assignments_value(wanted, text) &&
            host_set(unit->renderer, refusal.reset, &refusal.error))
            assignments_put(&unit->assignments, refusal.reset);
    }
    for (const char *text = wanted->texts; *text; text = assignment_after(text)) {
        const char *value = assignments_value(&before, text);
        if (value && strcmp(value, strchr(text, '=') + 1) == 0)
            continue;
        name_reset(text, &refusal);
        if (host_set(unit->renderer, text, &refusal.error))
            assignments_put(&unit->assignments, text);
        else
            news_send_copy(outlet, NEWS_REFUSAL, &refusal, sizeof refusal);
    }
}

static bool unit_follow(struct running_host *unit, const struct rig *rig,
                        const struct program *program, struct scene *scene,
                        const struct view_settings *settings, struct error *error)
{
    if (!unit->renderer || unit->kind != settings->machine) {
        struct machine machine = machine_default(settings->machine);
        machine.threads = rig->model.threads;
        machine.write_back = rig->model.write_back;
        unit_close(unit);
        unit->kind = settings->machine;
        unit->renderer = host_new(scene, program, &machine, error);
        if (!unit->renderer)
            return false;
    } else if (unit->scene != scene) {
        host_set_scene(unit->renderer, scene);
    }
    unit->scene = scene;
    unit_assign(unit, &settings->assignments, rig->outlet);
    return host_update(unit->renderer, &settings->aspect, error);
}

static void try_program(struct rig *rig, struct scene *scene, const struct view_settings *wanted)
{
    struct running_host unit = { 0 };
    struct program *program = program_load(wanted->program, &rig->fault);
    rig->loads_tried = wanted->loads;
    if (!program || !unit_follow(&unit, rig, program, scene, wanted, &rig->fault)) {
        unit_close(&unit);
        program_free(program);
        return;
    }
    rig_close(rig);
    rig->loads_tried = wanted->loads;
    rig->program = program;
    rig->chosen = unit;
    rig->running = *wanted;
    rig->fault.message[0] = '\0';
}

bool rig_follow(struct rig *rig, struct scene *scene, const struct view_settings *wanted,
                struct error *error)
{
    if (rig->loads_tried != wanted->loads)
        try_program(rig, scene, wanted);
    if (!rig->program) {
        *error = rig->fault;
        return false;
    }
    struct view_settings settings = *wanted;
    if (strcmp(wanted->program, rig->running.program) != 0) {
        memcpy(settings.program, rig->running.program, sizeof settings.program);
        settings.assignments = rig->running.assignments;
    }
    if (!unit_follow(&rig->chosen, rig, rig->program, scene, &settings, error))
        return false;
    rig->running = settings;
    rig->running.assignments = rig->chosen.assignments;
    return true;
}

struct host *rig_exact(struct rig *rig, struct rect rect, struct error *error)
{
    const struct window window = {
        rect.x, rect.y, rect.width, rect.height, rect.width, rect.height
    };
    struct scene *part = window_scene_new(rig->chosen.scene, &window, error);
    struct view_settings settings = rig->running;
    settings.machine = MACHINE_REFERENCE;
    const bool ok = part && unit_follow(&rig->exact, rig, rig->program, part, &settings, error);
    scene_release(part);
    return ok ? rig->exact.renderer : NULL;
}

bool rig_draw_exact(struct rig *rig, uint32_t *pixels, const atomic_bool *cancel,
                    struct error *error)
{
    const struct frame_shape shape = host_shape(rig->chosen.renderer);
    const int rows = 1 + BAND_PIXELS / shape.width;
    for (int y = 0; y < shape.height; y += rows) {
        if (cancel && *cancel)
            return fail(error, "cancelled");
        const struct rect band = { 0, y, shape.width, min_int(rows, shape.height - y) };
        struct host *exact = rig_exact(rig, band, error);
        if (!exact ||
            !host_draw(exact, pixels + cell_index(0, y, shape.width), (size_t)shape.width, error))
            return false;
    }
    return true;
}

void rig_leave_scene(struct rig *rig)
{
    unit_close(&rig->chosen);
    unit_close(&rig->exact);
    rig->loads_tried = 0;
}

void rig_close(struct rig *rig)
{
    rig_leave_scene(rig);
    program_free(rig->program);
    rig->program = NULL;
}
