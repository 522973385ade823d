#include "cli/render/timetable.h"

#include "optics/sun/position.h"

#define FIELD(name) offsetof(struct timetable_options, name)

static const double DEFAULT_STEP_S = 3600, SPAN_MOST_S = 1000 * 365.25 * DAY_S;

/* A path that takes longer than this, or has no times, is shown in SHORTENED_S. */
static const double REAL_TIME_MOST_S = 120, SHORTENED_S = 10;

/* In a longer step the sun leaves the stored azimuths about as often as it needs its own. */
static const double DRAFT_STEP_MOST_S = 600;

const struct option timetable_option_table[] = {
    { "path", "FILE", "fly the camera through key poses from CSV, or along a GPX track",
      FIELD(path), .kind = OPTION_TEXT },
    { "from", "T", "the first frame's time", FIELD(from), .kind = OPTION_TEXT },
    { "to", "T", "the last frame's time at the latest; a bare date includes that whole day",
      FIELD(to), .kind = OPTION_TEXT },
    { "step", "SPAN", "between frames, as in 30s, 10m, 2h or 7d (1h)", FIELD(step),
      .kind = OPTION_TEXT },
    { "frames", "N", "how many, spread evenly along --path, or in place of --to or --step",
      FIELD(frames), OPTION_INTEGER, .low = 1, .high = FRAMES_MOST },
    { 0 },
};

static bool check_flags(const struct timetable_options *options,
                        const struct aspect_options *aspect, struct error *error)
{
    if (!options->from && (options->to || (options->step && !options->path)))
        return fail_usage(error, "--%s needs --from, the first frame's time.",
                          options->to ? "to" : "step");
    if (options->from && (aspect->sun.count || aspect->time))
        return fail_usage(error, "--from and --%s both place the sun. Give one of them.",
                          aspect->time ? "time" : "sun");
    if (options->from && !options->to && !options->frames && !options->path)
        return fail_usage(error, "--from needs an end: give --to or --frames.");
    if (options->to && options->step && options->frames)
        return fail_usage(error, "give two of --to, --step and --frames. The third follows.");
    return true;
}

/* A bare date is on the first instant's clock, and runs to its end. */
static bool read_end(const char *text, const struct timetable *timetable,
                     const struct reporter *reporter, double *end_s, struct error *error)
{
    struct instant end;
    if (!instant_parse(text, timetable->zone, &end, error))
        return false;
    if (end.zone_assumed && !end.date_only && timetable->first.offset_s)
        report_remark(reporter, REMARK_NOTE, "%s has no offset, so it takes that of --from.", text);
    if (end.zone_assumed)
        end.unix_s -= timetable->first.offset_s;
    *end_s = end.unix_s;
    if (!end.date_only)
        return true;
    /* The day on which clocks change is not 24 hours long. */
    struct instant next = { .unix_s = end.unix_s + DAY_S, .offset_s = end.offset_s };
    if (!instant_in_zone(&next, timetable->zone, error))
        return false;
    *end_s = next.unix_s + end.offset_s - next.offset_s - 1;
    return true;
}

static bool fit_frames(const struct timetable_options *options, double span_s,
                       struct timetable *timetable, struct error *error)
{
    if (span_s < 0)
        return fail_usage(error, "--to %s comes before --from %s.", options->to, options->from);
    if (options->frames || (options->path && !options->step)) {
        timetable->step_s = span_s / max_int(timetable->frames - 1, 1);
        return true;
    }
    const double frames = floor(span_s / timetable->step_s + 1e-6) + 1;
    if (frames > FRAMES_MOST)
        return fail_usage(error,
                          "that makes %.9g frames, and the limit is %d. Take a longer --step.",
                          frames, FRAMES_MOST);
    timetable->frames = (int)frames;
    return true;
}

/* Frames or seconds from the path's first key to its last, as seconds. NaN if it has neither. */
static double length_s(const struct path *path)
{
    const struct key_pose *first = path->keys, *last = first + path->count - 1;
    return isnan(first->frame) ? last->time_s - first->time_s
                               : (last->frame - first->frame) / FRAMES_A_SECOND;
}

static bool count_path_frames(struct timetable *timetable, const struct reporter *reporter,
                              struct error *error)
{
    const struct path *path = &timetable->path;
    double film_s = length_s(path);
    if (isnan(film_s) || (film_s > REAL_TIME_MOST_S && path->dated && isnan(path->keys->frame))) {
        film_s = SHORTENED_S;
        report_remark(reporter, REMARK_NOTE,
                      "%s is flown in %g seconds. --frames sets another pace.", path->name, film_s);
    }
    const double frames = round(film_s * FRAMES_A_SECOND) + 1;
    timetable->frames = (int)fmin(frames, FRAMES_MOST);
    return frames <= FRAMES_MOST ||
           fail(error, "%s makes %.9g frames, and the limit is %d. Give fewer with --frames.",
                path->name, frames, FRAMES_MOST);
}

static bool read_path(const struct timetable_options *options, const struct job *job,
                      struct timetable *timetable, struct error *error)
{
    const struct camera_options *camera = &job->options->prepare.camera;
    const struct path *path = &timetable->path;
    if (camera->place.count || camera->look_at.count || camera->view == VIEW_PLAN)
        return fail_usage(error, "--path places the camera. Leave out %s.",
                          camera->place.count ? "--camera"
                                              : (camera->look_at.count ? "--look-at" : "--view"));
    if (!path_read(&timetable->path, options->path, timetable->zone, error))
        return false;
    timetable->follows_path = path->dated && !timetable->timed && !job->options->aspect.sun.count;
    if (options->step && !options->from && (!timetable->follows_path || options->frames))
        return fail_usage(error, "with --path, --step needs --from, or else the path's own dates "
                                 "and no --frames.");
    if (!options->frames && !(options->step && (options->to || !options->from)) &&
        !count_path_frames(timetable, job->reporter, error))
        return false;
    if (!timetable->follows_path)
        return true;
    if (path->first.zone_assumed)
        report_remark(job->reporter, REMARK_WARNING,
                      "the times in %s have no offset, so they are read as UTC. For local time, "
                      "add one or pass --zone.",
                      path->name);
    const double span_s = fabs(path->keys[path->count - 1].time_s - path->keys->time_s);
    timetable->timed = true;
    timetable->first = path->first;
    if (options->step && !(duration_parse(options->step, &timetable->step_s, error) &&
                           fit_frames(options, span_s, timetable, error)))
        return false;
    timetable->step_s = span_s / max_int(timetable->frames - 1, 1);
    return true;
}

bool timetable_make(const struct timetable_options *options, const struct job *job,
                    struct timetable *timetable, struct error *error)
{
    const struct aspect_options *aspect = &job->options->aspect;
    const struct reporter *reporter = job->reporter;
    *timetable = (struct timetable){ .sequence = options->from || options->frames || options->path,
                                     .timed = options->from || aspect->time,
                                     .frames = max_int(options->frames, 1),
                                     .zone = aspect->zone };
    if (!check_flags(options, aspect, error) ||
        (options->path && !read_path(options, job, timetable, error)))
        return false;
    if (!options->from)
        return true;
    timetable->step_s = options->path ? 1.0 / FRAMES_A_SECOND : DEFAULT_STEP_S;
    double end_s = 0;
    if (!aspect_options_instant(aspect, options->from, reporter, &timetable->first, error) ||
        (options->step && !duration_parse(options->step, &timetable->step_s, error)) ||
        (options->to && !(read_end(options->to, timetable, reporter, &end_s, error) &&
                          fit_frames(options, end_s - timetable->first.unix_s, timetable, error))))
        return false;
    return timetable->step_s * (timetable->frames - 1) <= SPAN_MOST_S ||
           fail_usage(error,
                      "a sequence may span 1000 years at most. Check --from, --to and --step.");
}

void timetable_free(struct timetable *timetable)
{
    texts_free(&timetable->settings);
    flight_free(&timetable->flight);
    path_free(&timetable->path);
}

/* Gives the subject a camera of the right size and lens, far above whatever the terrain is. */
static bool mount_camera(struct subject *subject, struct camera_options options,
                         struct error *error)
{
    const struct scene_facts *plan = &subject->scene->facts;
    const double *t = plan->transform;
    options.place = (struct place){ 3, .at = { plan->georeferenced ? t[0] : 0,
                                               plan->georeferenced ? t[3] : 0, 1e6 } };
    options.heading_deg = options.pitch_deg = (struct numbers){ 1, { 0 } };
    options.look_at.count = options.above_m.count = 0;
    return subject_place_camera(subject, &options, error);
}

static void warn_if_astray(const struct timetable *timetable, const struct job *job)
{
    for (int frame = 0; frame < timetable->frames; frame++) {
        const struct camera camera = timetable_camera(timetable, job, frame);
        if (!isnan(subject_ground_m(&job->subject, camera.column, camera.row)))
            return;
    }
    report_remark(
        job->reporter, REMARK_WARNING,
        "no frame of %s is over the terrain. If they show nothing, check its coordinates.",
        timetable->path.name);
}

static bool open_flight(struct timetable *timetable, struct job *job, struct error *error)
{
    struct subject *subject = &job->subject;
    struct request *request = &job->request;
    if (!mount_camera(subject, subject->recipe.options.camera, error) ||
        !flight_plan(&timetable->flight, &timetable->path, subject, &job->options->prepare.camera,
                     error) ||
        !flight_check(&timetable->flight, timetable->frames, error))
        return false;
    warn_if_astray(timetable, job);
    subject->camera = flight_camera(&timetable->flight, 0);
    subject->facts = perspective_facts(&subject->scene->facts, &subject->camera);
    if (job->sensor)
        sensor_mount(job->sensor);
    request->view.has_camera = true;
    request->view.camera = subject->camera;
    if (timetable->step_s > 0 && timetable->step_s < DRAFT_STEP_MOST_S)
        request->quality = QUALITY_DRAFT;
    /* One instant gives one sun, and so one horizon, however far the camera goes. */
    return !timetable->timed ||
           aspect_set_time(&request->aspect, &subject->facts, timetable->first.unix_s, error);
}

bool timetable_open(struct timetable *timetable, struct job *job, struct error *error)
{
    if (timetable->path.count)
        job->subject.recipe.options.camera.view = VIEW_PLAN; /* until the path gives a camera */
    if (!job_open(job, error))
        return false;
    if (job->request.timed)
        timetable->first = job->time;
    return !timetable->path.count || open_flight(timetable, job, error);
}

bool timetable_hold_exposure(struct timetable *timetable, struct job *job, struct error *error)
{
    if (!timetable->path.count)
        return true;
    const struct request first = timetable_request(timetable, job, 0);
    bool ok = true;
    for (int i = 0; ok && i < first.settings.count; i++)
        ok = texts_add(&timetable->settings, first.settings.at[i], error);
    ok = ok && flight_hold_exposure(job->renderer, &first, &timetable->settings, error);
    job->request.settings = timetable->settings;
    return ok;
}

struct camera timetable_camera(const struct timetable *timetable, const struct job *job, int frame)
{
    return timetable->path.count
               ? flight_camera(&timetable->flight, flight_share(frame, timetable->frames))
               : job->request.view.camera;
}

struct request timetable_request(const struct timetable *timetable, const struct job *job,
                                 int frame)
{
    struct request request = job->request;
    request.frame_number = frame;
    request.timed = timetable->timed && (!timetable->path.count || timetable->step_s != 0);
    request.unix_s = timetable_instant(timetable, frame).unix_s;
    request.view.camera = timetable_camera(timetable, job, frame);
    if (timetable->path.count && job->sensor)
        request.view.camera = flight_shaken(&request.view, sensor_pointing(job->sensor, frame));
    return request;
}

/* The time from one frame to the next, by the path's own clock if it has one that runs. */
static double frame_span_s(const struct timetable *timetable, int frame)
{
    const int next = max_int(frame, 1);
    const double span_s =
        fabs(flight_time_s(&timetable->flight, flight_share(next, timetable->frames)) -
             flight_time_s(&timetable->flight, flight_share(next - 1, timetable->frames)));
    return span_s > 0 ? span_s : 1.0 / FRAMES_A_SECOND;
}

bool timetable_gather(const struct timetable *timetable, const struct job *job, int frame,
                      enum sample_type samples, struct frame *room, struct error *error)
{
    if (!timetable->path.count || !job->sensor || sensor_views(job->sensor) == 1)
        return true;
    struct request request = timetable_request(timetable, job, frame);
    request.samples = samples;
    request.labels = NULL;
    sensor_open_shutter(job->sensor);
    for (int view = 0; view + 1 < sensor_views(job->sensor); view++) {
        const double moment = sensor_view_moment(job->sensor, view, frame_span_s(timetable, frame));
        const double share =
            flight_share(frame, timetable->frames) + moment * flight_share(1, timetable->frames);
        request.view.camera = flight_camera(&timetable->flight, clamp(share, 0, 1));
        request.view.camera =
            flight_shaken(&request.view, sensor_pointing_during(job->sensor, frame, moment));
        if (!renderer_draw_frame(job->renderer, &request, room, error))
            return false;
    }
    return true;
}

struct instant timetable_instant(const struct timetable *timetable, int frame)
{
    struct instant instant = timetable->first;
    struct error unused; /* the zone has been read before */
    instant.unix_s = timetable->follows_path
                         ? flight_time_s(&timetable->flight, flight_share(frame, timetable->frames))
                         : instant.unix_s + frame * timetable->step_s;
    instant_in_zone(&instant, timetable->zone, &unused);
    return instant;
}
