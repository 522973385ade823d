/* A program as the parser leaves it, with every name resolved. */
#pragma once

#include "base/arena.h"
#include "language/function.h"
#include "language/program.h"
#include "machine/kernels/arithmetic.h"

enum {
    PROGRAM_BYTES_MOST = 1 << 20,
    PROGRAM_NAMES_MOST = 2000,
    PROGRAM_PARAMETERS_MOST = 128,
    FORMULA_NESTING_MOST = 200,
    PARAMETER_VALUES_MOST = 16,
    PASS_INDICES_MOST = 2,
    LOCALS_MOST = 12,
    CHOICES_MOST = 64, /* and arguments of pick() */
    CHANNELS_MOST = 16,
};

struct source_line {
    const char *file; /* NULL inside the prelude, whose faults belong to the caller */
    int line;
};

enum formula_kind {
    FORMULA_NUMBER,
    FORMULA_INPUT,      /* x */
    FORMULA_LOCAL,      /* `which` is its place among the indices or a function's arguments */
    FORMULA_PARAMETER,  /* `definition`, with the element as an argument if it has one */
    FORMULA_LET,        /* `definition` */
    FORMULA_FACT,       /* `which` is an enum fact */
    FORMULA_BANK_FACT,  /* `which` is an enum bank_fact, about `bank` */
    FORMULA_ARITHMETIC, /* `which` is an enum arithmetic */
    FORMULA_POWER,
    FORMULA_FUNCTION, /* `function` */
    FORMULA_IF,
    FORMULA_PICK,
    FORMULA_VECTOR,
    FORMULA_COMPONENT, /* `which` is 0, 1 or 2 */
};

enum fact {
    FACT_SUN_AZIMUTH,
    FACT_SUN_ELEVATION,
    FACT_VISIBILITY,
    FACT_PERSPECTIVE,
    FACT_LATITUDE,
    FACT_OBSERVER_ALTITUDE,
    FACT_WORD_BITS,
    FACT_REFERENCE,
    FACT_LEGEND,
};

enum bank_fact { BANK_HAS, BANK_COUNT, BANK_LOW, BANK_HIGH, BANK_BULK_LOW, BANK_BULK_HIGH };

struct formula {
    enum formula_kind kind;
    struct source_line place;
    int which, count;
    double number;
    const char *bank;
    const struct definition *definition;
    const struct function *function;
    const struct formula *arguments[];
};

enum operation {
    OPERATION_NONE,
    OPERATION_ADD,
    OPERATION_SUBTRACT,
    OPERATION_MULTIPLY,
    OPERATION_AND,
    OPERATION_OR,
    OPERATION_XOR,
};

/* A selector and its table. */
struct input {
    struct source_line place;
    const char *name;
    const struct definition *pass; /* NULL for a scene's bank */
    const struct formula *indices[PASS_INDICES_MOST];
    const struct formula *table;
};

enum definition_kind { DEFINES_PARAMETER, DEFINES_LET, DEFINES_BANK, DEFINES_PASS };

struct definition {
    enum definition_kind kind;
    struct source_line place;
    const char *name;
    bool is_private;    /* seen only in its own file */
    int argument_count; /* of a function, or a pass's indices */
    const char *argument_names[LOCALS_MOST];
    const struct formula *formula; /* of a let or bank; a pass's output table */
    const struct definition *earlier;

    /* A record has no formula. Each field is a let with the record's arguments, and `earlier` leads
     * to the next. */
    const struct definition *fields;

    struct input a, b;
    enum operation operation;
    bool reads_itself;
    const struct formula *condition;    /* NULL unless the pass is a choice */
    const struct definition *otherwise; /* the pass to run where `condition` is 0 */

    struct parameter parameter;
    int parameter_place;
    const struct formula *defaults[PARAMETER_VALUES_MOST]; /* also of a let's arguments */
    const struct data_kind *data_kind;
};

struct program {
    const char *name, *summary;
    const struct definition *latest;
    const struct definition *parameters[PROGRAM_PARAMETERS_MOST];
    int parameter_count;
    const struct definition *display;
    const struct formula *channels; /* may be NULL */
    struct input show;              /* its table is NULL when the program has none */
    bool paints_sky;
    struct arena arena;
};

/* Zeroed memory that lives as long as the program. */
void *program_allocate(struct program *program, size_t bytes, struct error *error);
const char *program_keep(struct program *program, const char *text, size_t length,
                         struct error *error);

/* Whether `file` can name it as a `kind`. Parameters and lets share one set of names. */
bool definition_is_seen(const struct definition *definition, enum definition_kind kind,
                        const char *file);

/* The latest definition of a name that `file` sees, or that the program's own file sees. */
const struct definition *program_find_from(const struct program *program, enum definition_kind kind,
                                           const char *name, const char *file);
const struct definition *program_find(const struct program *program, enum definition_kind kind,
                                      const char *name);

/* The place of a word among a parameter's choices, or -1. */
int choice_place(const struct parameter *parameter, const char *word);
