/* A running program's parameters and their values, copied so that another thread can keep them. */
#pragma once

#include "host/host.h"

/* One number, choice or piece of data. A parameter of N numbers has N knobs in a row. */
struct knob {
    char name[64], unit[32], help[200];
    char choices[256]; /* "a|b|c", or the data's default */
    enum parameter_kind kind;
    int element, count;
    double low, high, value;
};

struct outline {
    char name[96], summary[200];
    unsigned edits; /* how many of the user's edits the values include */
    int knob_count;
    struct knob knobs[];
};

/* For free(). */
struct outline *outline_new(const struct program *program, struct host *host, struct error *error);

/* A knob's slider runs from 0 to 1: evenly over a narrow range, and by ratio over a wide one. */
double knob_share(const struct knob *knob);
double knob_value_at(const struct knob *knob, double share);
double knob_value_stepped(const struct knob *knob, int steps);

/* One of the words of "a|b|c", counted from 0. */
void choice_word(const char *choices, int choice, char *word, size_t capacity);

/* The value alone, as --set takes it. */
void knob_format(const struct knob *knob, char *text, size_t capacity);
