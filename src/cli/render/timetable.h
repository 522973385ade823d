/* The frames of a sequence, with their instants and their cameras. */
#pragma once

#include "cli/job.h"
#include "render/flight.h"

struct timetable_options {
    char *path, *from, *to, *step;
    int frames;
};

extern const struct option timetable_option_table[];

struct timetable {
    bool sequence; /* or else a single picture */
    bool timed;    /* or else the sun is given by its angles */
    int frames;
    struct instant first;
    double step_s; /* on average, if the path's times are followed */
    const char *zone;
    bool follows_path; /* the sun is that of the path's own times */
    struct path path;  /* has no keys without --path */
    struct flight flight;
    struct texts settings; /* of a flight: the job's, and the exposure that is held */
};

/* The quick part, before the job opens. Free the timetable either way, and do not move it. */
bool timetable_make(const struct timetable_options *options, const struct job *job,
                    struct timetable *timetable, struct error *error);
void timetable_free(struct timetable *timetable);

/* Opens the job, and lays the path over its terrain. */
bool timetable_open(struct timetable *timetable, struct job *job, struct error *error);

/* Once the job's window is chosen: makes the first frame's exposure that of a whole flight. */
bool timetable_hold_exposure(struct timetable *timetable, struct job *job, struct error *error);

/* In a flight, the camera is the one that the sensor's jitter has turned. */
struct request timetable_request(const struct timetable *timetable, const struct job *job,
                                 int frame);

/* In a flight, shows the sensor all views of a frame's exposure but the frame's own, which must be
 * drawn next. `room` is for a picture of `samples`. */
bool timetable_gather(const struct timetable *timetable, const struct job *job, int frame,
                      enum sample_type samples, struct frame *room, struct error *error);

/* Without jitter. */
struct camera timetable_camera(const struct timetable *timetable, const struct job *job, int frame);

/* On the clocks of --zone, or else on the first instant's. */
struct instant timetable_instant(const struct timetable *timetable, int frame);
