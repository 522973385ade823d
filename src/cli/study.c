#include "cli/study.h"

#include "base/output.h"

static bool check_output(const struct study_options *options, const struct texts *inputs,
                         const char *output, struct error *error)
{
    return scene_inputs_spared(inputs, &options->prepare, output, error) &&
           aspect_options_spared(&options->aspect, output, error) && output_check(output, error);
}

bool study_open(struct study *study, const struct study_options *options,
                const struct texts *inputs, const char *output, const struct reporter *reporter,
                struct error *error)
{
    const struct aspect_options *aspect = &options->aspect;
    struct subject *subject = &study->subject;
    *study =
        (struct study){ .subject = {
                            .scene_name = inputs->count ? inputs->at[0] : "the built-in landscape",
                            .settings = &aspect->settings,
                            .machine = aspect_options_machine(aspect),
                        } };
    if (!aspect_options_apply(aspect, error) ||
        (output && !check_output(options, inputs, output, error)))
        return false;
    subject->program = study->program = program_load(aspect_options_program(aspect), error);
    struct prepare_options prepare = options->prepare;
    prepare.photo.zone = aspect->zone;
    if (study->program)
        subject->scene = scene_open(inputs, &prepare, reporter, error);
    if (!subject->scene)
        return false;
    camera_warn_of_idle_size(&prepare.camera, &subject->scene->facts, reporter);
    return aspect_options_resolve(aspect, &subject->scene->facts, reporter, &subject->aspect,
                                  error);
}

void study_close(struct study *study)
{
    scene_release(study->subject.scene);
    program_free(study->program);
}
