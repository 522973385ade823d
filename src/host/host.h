/* The host: compiles a program into tables and passes for one machine, and runs it on one scene. */
#pragma once

#include "host/aspect.h"
#include "host/program.h"

enum { THREADS_MOST = 1024 };

enum machine_kind { MACHINE_CLASSIC, MACHINE_WIDE, MACHINE_REFERENCE };

struct machine {
    enum machine_kind kind; /* classic has no multiplier; reference has no tables */
    int word_bits;          /* 4 to 16 on classic, otherwise 16 */
    int normal_bits;        /* for each of two components: 2 to 8, or 16 on reference only */
    bool fit_slopes;        /* the paper's trick: spend normal codes on the slopes that occur */
    bool coarse_banks;      /* reference only: read banks as a classic of these bits would */
    bool write_back;        /* whole banks, pass after pass, in place of a cascade over strips */
    int threads;            /* 0 for all cores */
    const char *isa;        /* a cap as TERRALUT_ISA takes it, or NULL to read that variable */
};

struct machine machine_default(enum machine_kind kind);
const char *machine_name(enum machine_kind kind);

/* Whether f(dot(v, x)) reads 16-bit banks of east, north and up in place of a packed direction. */
bool machine_has_components(const struct machine *machine);

struct host;

/* Holds the scene. The program must outlive the host. */
struct host *host_new(struct scene *scene, const struct program *program,
                      const struct machine *machine, struct error *error);
void host_free(struct host *host);

/* Moves to another scene, such as another window, and keeps parameters and tables. Update before
 * the next frame. */
void host_set_scene(struct host *host, struct scene *scene);

/* "NAME=VALUE[,VALUE...]". "NAME=" goes back to the default. */
bool host_set(struct host *host, const char *assignment, struct error *error);

/* Whether updates aim the banks that allow it at the sun, which is exact, but makes a plane for
 * each new azimuth. At first they do not. */
void host_aim(struct host *host, bool aims);

/* Loads the banks that this aspect reads, and rebuilds the tables that changed. Everything below
 * describes the last update that succeeded, and needs one. */
bool host_update(struct host *host, const struct aspect *aspect, struct error *error);

/* Whether aiming may change the frame. */
bool host_reads_aimable(const struct host *host);

/* A parameter's value, whether set or by default. A choice gives its place, from 0. */
double host_parameter(const struct host *host, int place, int element);

struct frame_shape {
    int width, height; /* of the picture, after supersampled banks are averaged */
    int channels;      /* of linear values */
    bool grey;         /* the display's three channels are equal */
    bool alpha;        /* some pixels may have no data */
};

struct frame_shape host_shape(const struct host *host);

/* 0xAARRGGBB in sRGB. A pixel with no data is 0. Only writes to `pixels`. */
bool host_draw(struct host *host, uint32_t *pixels, size_t pixels_per_row, struct error *error);

/* The program's linear values, as whole planes one after another, with NaN for no data. */
bool host_draw_values(struct host *host, float *values, struct error *error);
