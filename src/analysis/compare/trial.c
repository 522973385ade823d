#include "analysis/compare/trial.h"

bool trial_draw(const struct trial *trial, const struct machine *machine,
                struct trial_picture *picture, struct error *error)
{
    struct request request = trial->request;
    struct frame frame = { .samples = picture->pixels,
                           .capacity_bytes = area(picture->width, picture->height) * 4 };
    request.machine = *machine;
    const bool ok = renderer_draw_frame(trial->renderer, &request, &frame, error);
    *picture = (struct trial_picture){ frame.picture.width, frame.picture.height, frame.samples };
    return ok;
}

void frames_compare(struct difference *difference, const struct trial_picture *frame,
                    const struct trial_picture *truth)
{
    difference_measure(difference, frame->pixels, truth->pixels, area(frame->width, frame->height));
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
