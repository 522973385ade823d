/* The frames of a sequence, and their instants. */
#pragma once

#include "cli/aspect_options.h"

enum { FRAMES_MOST = 100000 };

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

bool timetable_make(const struct timetable_options *options, const struct aspect_options *aspect,
                    const struct reporter *reporter, struct timetable *timetable,
                    struct error *error);

/* On the clocks of --zone, or else on the first instant's. */
struct instant timetable_instant(const struct timetable *timetable, int frame);
