#include "view/worker/running.h"

#include <stdio.h>
#include <string.h>

/* A setting that the program refuses is dropped, and the window is told. */
static const struct rendering *update(struct running *running, struct renderer *renderer,
                                      struct assignments *assignments, struct request *request,
                                      struct error *error)
{
    for (;;) {
        struct refusal refusal;
        int refused = -1;
        request->settings = (struct texts){ 0, running->setting_texts };
        for (char *text = assignments->texts; *text; text += strlen(text) + 1)
            request->settings.at[request->settings.count++] = text;
        if (renderer_configure(renderer, request, &refused, &refusal.error) || refused < 0)
            return renderer_update(renderer, request, error);
        const char *text = request->settings.at[refused];
        snprintf(refusal.reset, sizeof refusal.reset, "%.*s=", (int)strcspn(text, "="), text);
        message_send_copy(running->queue, MESSAGE_REFUSAL, &refusal, sizeof refusal);
        assignments_put(assignments, refusal.reset);
    }
}

static void try_program(struct running *running, struct renderer *renderer,
                        struct view_settings wanted, struct request request)
{
    struct program *program = program_load(wanted.program, &running->fault), *unused = program;
    request.program = program;
    request.cancel = NULL; /* or the program would be blamed */
    running->loads_tried = wanted.loads;
    if (program && update(running, renderer, &wanted.assignments, &request, &running->fault)) {
        unused = running->program;
        running->program = program;
        running->settings = wanted;
        running->fault.message[0] = '\0';
    }
    renderer_forget(renderer, unused);
    program_free(unused);
}

const struct rendering *running_follow(struct running *running, struct renderer *renderer,
                                       const struct view_settings *wanted, struct request *request,
                                       struct error *error)
{
    struct view_settings *settings = &running->settings;
    const bool loads = running->loads_tried != wanted->loads;
    if (loads)
        try_program(running, renderer, *wanted, *request);
    if (!running->program) {
        *error = running->fault;
        return NULL;
    }
    struct view_settings next = *wanted;
    if (strcmp(wanted->program, settings->program) != 0 || (loads && !running->fault.message[0])) {
        memcpy(next.program, settings->program, sizeof next.program);
        next.assignments = settings->assignments;
    }
    *settings = next;
    request->program = running->program;
    return update(running, renderer, &settings->assignments, request, error);
}
