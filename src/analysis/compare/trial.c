#include "analysis/compare/trial.h"

bool trial_draw(const struct trial *trial, const struct machine *machine, struct frame *frame,
                struct error *error)
{
    struct request request = trial->request;
    request.machine = *machine;
    return renderer_draw_frame(trial->renderer, &request, frame, error);
}

void frames_compare(struct difference *difference, const struct frame *frame,
                    const struct frame *truth)
{
    difference_measure(difference, frame->samples, truth->samples,
                       area(frame->picture.width, frame->picture.height));
}

struct machine trial_machine(const struct trial *trial, enum machine_kind kind)
{
    struct machine machine = machine_default(kind);
    machine.threads = trial->request.machine.threads;
    return machine;
}

struct machine trial_exact_machine(const struct trial *trial)
{
    struct machine machine = trial_machine(trial, MACHINE_REFERENCE);
    machine.normal_bits = 16;
    machine.fit_slopes = false;
    return machine;
}
