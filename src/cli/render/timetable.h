/* The frames of a sequence, and their instants. */
#pragma once

#include "cli/job.h"

struct timetable_options {
    char *from, *to, *step;
    int frames;
};

extern const struct option timetable_option_table[];

struct timetable {
    bool sequence; /* or else a single picture */
    bool timed;    /* or else the sun is given by its angles */
    int frames;
    struct instant first;
    double step_s;
    const char *zone;
};

/* With --time, the caller sets `first` once the job is open, as a bare date means local noon. */
bool timetable_make(const struct timetable_options *options, const struct job *job,
                    struct timetable *timetable, struct error *error);

struct request timetable_request(const struct timetable *timetable, const struct job *job,
                                 int frame);

/* On the clocks of --zone, or else on the first instant's. */
struct instant timetable_instant(const struct timetable *timetable, int frame);
