#include "cli/render/timetable.h"

#include "optics/sun/position.h"

#define FIELD(name) offsetof(struct timetable_options, name)

static const double DEFAULT_STEP_S = 3600, SPAN_MOST_S = 1000 * 365.25 * DAY_S;

const struct option timetable_option_table[] = {
    { "from", "T", "the first frame's time", FIELD(from), .kind = OPTION_TEXT },
    { "to", "T", "the last frame's time at the latest; a bare date includes that whole day",
      FIELD(to), .kind = OPTION_TEXT },
    { "step", "SPAN", "between frames, as in 30s, 10m, 2h or 7d (1h)", FIELD(step),
      .kind = OPTION_TEXT },
    { "frames", "N", "how many, in place of --to or --step; without --from, the sun stands still",
      FIELD(frames), OPTION_INTEGER, .low = 1, .high = FRAMES_MOST },
    { 0 },
};

static bool check_flags(const struct timetable_options *options,
                        const struct aspect_options *aspect, struct error *error)
{
    if (!options->from && (options->to || options->step))
        return fail_usage(error, "--%s needs --from, the first frame's time.",
                          options->to ? "to" : "step");
    if (options->from && (aspect->sun.count || aspect->time))
        return fail_usage(error, "--from and --%s both place the sun. Give one of them.",
                          aspect->time ? "time" : "sun");
    if (options->from && !options->to && !options->frames)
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
    if (options->frames) {
        timetable->step_s = span_s / max_int(options->frames - 1, 1);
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

bool timetable_make(const struct timetable_options *options, const struct job *job,
                    struct timetable *timetable, struct error *error)
{
    const struct aspect_options *aspect = &job->options->aspect;
    const struct reporter *reporter = job->reporter;
    *timetable = (struct timetable){ .sequence = options->from || options->frames,
                                     .timed = options->from || aspect->time,
                                     .frames = max_int(options->frames, 1),
                                     .zone = aspect->zone };
    if (!check_flags(options, aspect, error))
        return false;
    if (!options->from)
        return true;
    timetable->step_s = DEFAULT_STEP_S;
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

struct request timetable_request(const struct timetable *timetable, const struct job *job,
                                 int frame)
{
    struct request request = job->request;
    request.frame_number = frame;
    request.timed = timetable->timed;
    request.unix_s = timetable->first.unix_s + frame * timetable->step_s;
    return request;
}

struct instant timetable_instant(const struct timetable *timetable, int frame)
{
    struct instant instant = timetable->first;
    struct error unused; /* the zone has been read before */
    instant.unix_s += frame * timetable->step_s;
    instant_in_zone(&instant, timetable->zone, &unused);
    return instant;
}
