/* The chosen program, and what the user has set in each program. */
#pragma once

#include <limits.h>

#include "view/worker/outline.h"

enum { PROGRAMS_MOST = 48, ASSIGNMENTS_BYTES = 8192 };

/* "NAME=VALUE" texts one after another, each with its zero, and then an empty one. */
struct assignments {
    char texts[ASSIGNMENTS_BYTES];
};

/* Replaces any for the same name, and "NAME=" only removes. False when there is no room. */
bool assignments_put(struct assignments *assignments, const char *assignment);
const char *assignments_value(const struct assignments *assignments, const char *name);
const char *assignment_after(const char *assignment);

struct tuning {
    int place;           /* 0 for the file, or 1 + the place among the built-in programs */
    char file[PATH_MAX]; /* or empty */
    unsigned loads;      /* rises whenever the program has to be read */
    unsigned edits;      /* rises with each change of an assignment */
    struct assignments assignments[PROGRAMS_MOST];
    struct outline *outline; /* of the program that runs, or NULL; owned */
    bool holds_exposure[PROGRAMS_MOST];
    int knob; /* the selected one */
};

void tuning_choose(struct tuning *tuning, const char *name_or_path);
void tuning_cycle(struct tuning *tuning, int step);
const char *tuning_program(const struct tuning *tuning);

/* Takes a new outline, unless its values are older than the user's edits. */
void tuning_take_outline(struct tuning *tuning, struct outline *outline);

/* Keeps the program's exposure as its outline has it, unless that is held or set already. */
void tuning_hold_exposure(struct tuning *tuning);
void tuning_release_exposure(struct tuning *tuning);

int tuning_knob_count(const struct tuning *tuning);
struct knob *tuning_selected(const struct tuning *tuning); /* or NULL */
void tuning_select(struct tuning *tuning, int knob);

/* These change the selected knob. An empty text goes back to the program's default. */
void tuning_turn(struct tuning *tuning, double value);
void tuning_assign(struct tuning *tuning, const char *text);
