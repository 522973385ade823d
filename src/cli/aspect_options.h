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

/* The aspect that the flags ask for over this scene, with defaults for the rest. */
bool aspect_options_resolve(const struct aspect_options *options, const struct scene_facts *facts,
                            const struct reporter *reporter, struct aspect *aspect,
                            struct error *error);

/* Fails when `output_path` is the program's file, or one that --set names. */
bool aspect_options_spared(const struct aspect_options *options, const char *output_path,
                           struct error *error);

/* A renderer with every --set applied. */
struct host *aspect_options_renderer(const struct aspect_options *options, struct scene *scene,
                                     const struct program *program, const struct machine *machine,
                                     struct error *error);
