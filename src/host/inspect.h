/* A look inside a host, after an update: its passes, tables and banks. */
#pragma once

#include "host/host.h"

enum port { PORT_A, PORT_B, PORT_OUT, PORT_COUNT };

struct table_view {
    bool present;       /* a pass with one input has no table B */
    const char *source; /* the bank that the selector picks, such as "albedo[1]" */
    const char *form;   /* "identity", "line", "even segments", "octave segments" or "flat" */
    struct code_range input;
    int output_top;
    int direction_bits; /* above 0, an input code is north << direction_bits | east */
};

struct pass_view {
    const char *name; /* of the bank it writes, such as "lit[0]" */
    const char *alu;  /* "+", "-", "*", "and", "or", "xor", or "" with one input */
    int line;         /* in the program */
    int channel;      /* the display channel that it drives, or -1 for write-back */
    struct table_view tables[PORT_COUNT];
};

/* `reference` has no passes. */
int inspect_pass_count(const struct host *host);
struct pass_view inspect_pass(const struct host *host, int pass);

struct table_entry {
    int input_code, output_code;
    double input_value, output_value; /* physical; NaN for a direction */
    struct vector direction;          /* of a direction's input code */
};

struct table_entry inspect_entry(const struct host *host, int pass, enum port port, int input_code);

/* One pixel on its way through one pass. The ALU's result is the input of PORT_OUT. */
struct pass_trace {
    struct table_entry tables[PORT_COUNT];
    double value; /* what the ALU's result stands for */
    double exact; /* the same in double precision, from the same loaded banks */
};

/* Follows `count` bank pixels, given as row * width + column. Pass p of pixel i goes to
 * traces[i * inspect_pass_count() + p]. */
bool inspect_pixels(struct host *host, const size_t *bank_pixels, size_t count,
                    struct pass_trace *traces, struct error *error);

/* A loaded bank plane, as the machine reads it. NULL codes past the last. */
struct plane_view {
    const void *codes;
    int code_bytes;
};

struct plane_view inspect_plane(const struct host *host, int place);

int inspect_tables_rebuilt(const struct host *host); /* by the last update */
const char *inspect_isa(const struct host *host);
int inspect_threads(const struct host *host);
