#include "cli/job.h"

#include "optics/sun/position.h"

struct prepare_options job_prepare_options(const struct job_options *options)
{
    struct prepare_options prepare = options->prepare;
    prepare.photo.zone = options->aspect.zone; /* one --zone serves --time and --image-time */
    return prepare;
}

bool job_begin(struct job *job, const struct job_options *options, const struct texts *inputs,
               const struct reporter *reporter, struct error *error)
{
    const struct aspect_options *aspect = &options->aspect;
    const struct prepare_options prepare = job_prepare_options(options);
    *job = (struct job){ options, reporter, .request.aspect = ASPECT_DEFAULT };
    job->request.aspect.visibility_km =
        number_or(&aspect->visibility_km, ASPECT_DEFAULT.visibility_km);
    return aspect_options_apply(aspect, error) &&
           (!aspect->sun.count ||
            aspect_set_sun(&job->request.aspect, aspect->sun.at[0], aspect->sun.at[1], error)) &&
           (!aspect->time ||
            aspect_options_day_or_instant(aspect, aspect->time, reporter, &job->time, error)) &&
           (!sensor_is_asked_for(&options->sensor) ||
            (job->sensor = sensor_new(&options->sensor, error))) &&
           (!inputs || recipe_gather(&job->subject.recipe, inputs, &prepare, error));
}

bool job_open(struct job *job, struct error *error)
{
    const struct aspect_options *options = &job->options->aspect;
    struct request *request = &job->request;
    struct aspect aspect = request->aspect;
    job->program = program_load(aspect_options_program(options), error);
    if (!job->program || !subject_open(&job->subject, job->reporter, error))
        return false;
    job->time = instant_or_noon(job->time, job->subject.facts.longitude_deg);
    *request = request_for(&job->subject, job->program);
    request->settings = options->settings;
    request->machine = aspect_options_machine(options);
    request->aspect = aspect;
    request->timed = options->time != NULL;
    request->unix_s = job->time.unix_s;
    request->sensor = job->sensor;
    if (!request_aspect(request, &job->subject.facts, &aspect, error))
        return false;
    request->aspect = aspect;
    job->renderer = renderer_new(&job->subject, job->reporter, error);
    return job->renderer && renderer_configure(job->renderer, request, NULL, error);
}

void job_close(struct job *job)
{
    renderer_free(job->renderer);
    sensor_free(job->sensor);
    program_free(job->program);
    subject_close(&job->subject);
}
