#include "language/program.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/maths.h"
#include "base/suggest.h"
#include "base/text.h"
#include "language/parser.h"

static const struct lut_file {
    const char *name, *text;
} LUT_FILES[] = {
#include "luts.inc"
};

const char *builtin_program_name(int place)
{
    for (size_t i = 0; i < COUNT_OF(LUT_FILES); i++)
        if (!strchr(LUT_FILES[i].name, '/') && place-- == 0)
            return LUT_FILES[i].name;
    return NULL;
}

const char *builtin_program_text(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(LUT_FILES); i++)
        if (names_match(LUT_FILES[i].name, name))
            return LUT_FILES[i].text;
    return NULL;
}

void *program_allocate(struct program *program, size_t bytes, struct error *error)
{
    void *memory = arena_take(&program->arena, 1, bytes);
    return memory ? memory
                  : fail_null(error, "there is not enough memory to read the program. Shorten it.");
}

const char *program_keep(struct program *program, const char *text, size_t length,
                         struct error *error)
{
    char *copy = program_allocate(program, length + 1, error);
    return copy ? memcpy(copy, text, length) : NULL;
}

struct program *program_from_text(const char *name, const char *text,
                                  const struct builtins *builtins, struct error *error)
{
    if (strlen(text) > PROGRAM_BYTES_MOST)
        return fail_null(error, "%s is over %d bytes, too long for a program.", name,
                         PROGRAM_BYTES_MOST);
    struct program *program = allocate(1, sizeof *program, error);
    if (!program)
        return NULL;
    program->name = program_keep(program, name, strlen(name), error);
    if (program->name && parse_program(program, text, builtins, error))
        return program;
    program_free(program);
    return NULL;
}

static void complain_of_program(const char *name, struct error *error)
{
    struct suggestion suggestion = suggestion_for(name);
    for (int place = 0; builtin_program_name(place); place++)
        suggestion_offer(&suggestion, "", builtin_program_name(place));
    error_set(error, false,
              "%s is neither a built-in program nor a file.%s terralut luts lists the programs.",
              name, suggestion.text);
}

struct program *program_from_name(const char *name_or_path, const struct builtins *builtins,
                                  struct error *error)
{
    struct stat status;
    const bool unlisted =
        g_str_has_prefix(name_or_path, "analysis/") && stat(name_or_path, &status) != 0;
    const char *builtin =
        strchr(name_or_path, '/') && !unlisted ? NULL : builtin_program_text(name_or_path);
    if (builtin)
        return program_from_text(name_or_path, builtin, builtins, error);
    if (!strpbrk(name_or_path, "./") && stat(name_or_path, &status) != 0) {
        complain_of_program(name_or_path, error);
        return NULL;
    }
    g_autofree char *text = text_read(name_or_path, PROGRAM_BYTES_MOST, error);
    return text ? program_from_text(name_or_path, text, builtins, error) : NULL;
}

void program_free(struct program *program)
{
    if (program)
        arena_free(&program->arena);
    free(program);
}

const char *program_name(const struct program *program)
{
    return program->name;
}

const char *program_summary(const struct program *program)
{
    return program->summary;
}

const struct parameter *program_parameter(const struct program *program, int place)
{
    return place >= 0 && place < program->parameter_count ? &program->parameters[place]->parameter
                                                          : NULL;
}

bool definition_is_seen(const struct definition *definition, enum definition_kind kind,
                        const char *file)
{
    return (definition->kind == DEFINES_PARAMETER ? DEFINES_LET : definition->kind) ==
               (kind == DEFINES_PARAMETER ? DEFINES_LET : kind) &&
           (!definition->is_private || definition->place.file == file);
}

const struct definition *program_find_from(const struct program *program, enum definition_kind kind,
                                           const char *name, const char *file)
{
    const struct definition *known = program->latest;
    while (known && !(definition_is_seen(known, kind, file) && strcmp(known->name, name) == 0))
        known = known->earlier;
    return known;
}

const struct definition *program_find(const struct program *program, enum definition_kind kind,
                                      const char *name)
{
    return program_find_from(program, kind, name, program->name);
}

int function_argument_count(const struct function *function)
{
    int count = 0;
    while (count < FUNCTION_ARGUMENTS_MOST && function->argument_names[count])
        count++;
    return count;
}

const struct function *function_named(const struct builtins *builtins, const char *name)
{
    for (const struct function *const *table = builtins->function_tables; *table; table++)
        for (const struct function *function = *table; function->name; function++)
            if (strcmp(function->name, name) == 0)
                return function;
    return NULL;
}

int choice_place(const struct parameter *parameter, const char *word)
{
    struct suggestion unused = suggestion_for(word);
    return find_word(parameter->choices, word, &unused) - 1;
}
