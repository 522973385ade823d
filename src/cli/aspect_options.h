/* The flags that choose a sun, a haze, a program and a machine. */
#pragma once

#include "base/option.h"
#include "base/report.h"
#include "host/host.h"
#include "time/instant.h"

struct aspect_options {
    struct numbers sun, visibility_km;
    char *time, *zone, *program;
    struct texts settings;
    int machine; /* 0, or 1 + enum machine_kind */
    int threads;
    bool write_back;
};

extern const struct option aspect_option_table[];

/* Call first: checks the flags against each other, and sets the process's thread count. */
bool aspect_options_apply(const struct aspect_options *options, struct error *error);

const char *aspect_options_program(const struct aspect_options *options);
struct machine aspect_options_machine(const struct aspect_options *options);

/* Reads a time in --zone, and says so when UTC had to be assumed. */
bool aspect_options_instant(const struct aspect_options *options, const char *text,
                            const struct reporter *reporter, struct instant *instant,
                            struct error *error);

/* The same where a bare date means a day by the sun, which needs no zone. */
bool aspect_options_day_or_instant(const struct aspect_options *options, const char *text,
                                   const struct reporter *reporter, struct instant *instant,
                                   struct error *error);
