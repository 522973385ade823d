#include "analysis/compare/trial.h"

bool trial_open(struct trial *trial, const struct subject *subject, const struct machine *machine,
                struct error *error)
{
    *trial =
        (struct trial){ .scene = subject->scene,
                        .renderer = host_new(subject->scene, subject->program, machine, error) };
    bool ok = trial->renderer != NULL;
    for (int i = 0; ok && i < subject->settings->count; i++)
        ok = host_set(trial->renderer, subject->settings->at[i], error);
    return ok;
}

bool trial_update(struct trial *trial, const struct aspect *aspect, struct error *error)
{
    host_aim(trial->renderer, true);
    return host_update(trial->renderer, aspect, error);
}

bool trial_draw(struct trial *trial, const struct aspect *aspect, struct error *error)
{
    if (!trial_update(trial, aspect, error))
        return false;
    const struct frame_shape shape = host_shape(trial->renderer);
    struct trial_picture *frame = &trial->frame;
    if (!frame->pixels)
        *frame = (struct trial_picture){ shape.width, shape.height,
                                         allocate(area(shape.width, shape.height), 4, error) };
    return frame->pixels && host_draw(trial->renderer, frame->pixels, (size_t)frame->width, error);
}

void trial_close(struct trial *trial)
{
    host_free(trial->renderer);
    free(trial->frame.pixels);
    *trial = (struct trial){ .renderer = NULL };
}

bool trial_frame(const struct subject *subject, const struct machine *machine,
                 struct trial_picture *frame, struct error *error)
{
    struct trial trial;
    const bool ok =
        trial_open(&trial, subject, machine, error) && trial_draw(&trial, &subject->aspect, error);
    *frame = trial.frame;
    trial.frame.pixels = NULL;
    trial_close(&trial);
    return ok;
}

void frames_compare(struct difference *difference, const struct trial_picture *frame,
                    const struct trial_picture *truth)
{
    difference_measure(difference, frame->pixels, truth->pixels, area(frame->width, frame->height));
}

struct machine subject_machine(const struct subject *subject, enum machine_kind kind)
{
    struct machine machine = machine_default(kind);
    machine.threads = subject->machine.threads;
    return machine;
}

struct machine subject_exact_machine(const struct subject *subject)
{
    struct machine machine = subject_machine(subject, MACHINE_REFERENCE);
    machine.normal_bits = 16;
    machine.fit_slopes = false;
    return machine;
}
