#include <float.h>
#include <string.h>

#include "analysis/compare/tables_csv.h"
#include "analysis/compare/tables_plot.h"
#include "base/json.h"
#include "base/output.h"
#include "base/suggest.h"
#include "cli/command.h"
#include "cli/job.h"
#include "raster/write/picture.h"

enum { SPREADSHEET_ROWS_MOST = 1 << 20 };

struct luts_options {
    struct job_options job;
    bool source, json;
    char *output;
    int entries;
};

#define AT(field) offsetof(struct luts_options, field)

static const struct option OPTIONS[] = {
    { "json", NULL, "list as JSON", AT(json), .kind = OPTION_FLAG },
    { "source", NULL, "print a built-in program's text, to copy and edit", AT(source),
      .kind = OPTION_FLAG },
    { "output", "FILE", "write the compiled tables as CSV, or plot them in a PNG, JPEG or TIFF",
      AT(output), .kind = OPTION_TEXT },
    { "entries", "N", "write at most N evenly spread entries of each table (all)", AT(entries),
      OPTION_INTEGER, .low = 4, .high = 65536 },
    { 0 },
};

/* A parameter without a range takes every finite number. */
static bool has_range(const struct parameter *parameter)
{
    return parameter->low > -DBL_MAX;
}

static void print_parameter(const struct parameter *parameter)
{
    int width = printf("  %s", parameter->name);
    if (parameter->count > 1)
        width += printf("[%d]", parameter->count);
    printf("%*s = %s", max_int(0, 18 - width), "", parameter->default_text);
    if (parameter->kind != PARAMETER_NUMBERS)
        printf("  (%s)", parameter->choices);
    else if (has_range(parameter))
        printf("  (%g to %g%s%s)", parameter->low, parameter->high, *parameter->unit ? " " : "",
               parameter->unit);
    else if (*parameter->unit)
        printf("  (%s)", parameter->unit);
    if (*parameter->help)
        printf("\n%21s%s", "", parameter->help);
    putchar('\n');
}

static void put_parameter(json_object *object, const struct parameter *parameter)
{
    json_put_text(object, "name", parameter->name);
    json_put_text(object, "default", parameter->default_text);
    json_put_text(object, "help", parameter->help);
    if (parameter->kind != PARAMETER_NUMBERS) {
        json_put_text(object, parameter->kind == PARAMETER_CHOICE ? "choices" : "data",
                      parameter->choices);
        return;
    }
    json_put_integer(object, "count", parameter->count);
    json_put_number(object, "low", has_range(parameter) ? parameter->low : NAN);
    json_put_number(object, "high", has_range(parameter) ? parameter->high : NAN);
    json_put_text(object, "unit", parameter->unit);
}

static void put_program(json_object *object, const struct program *program)
{
    json_put_text(object, "name", program_name(program));
    json_put_text(object, "summary", program_summary(program));
    json_object *parameters = json_put_array(object, "parameters");
    for (int place = 0; program_parameter(program, place); place++)
        put_parameter(json_put_object(parameters, NULL), program_parameter(program, place));
}

/* Into `programs`, or printed when that is NULL. */
static bool list_program(const char *name, bool first, json_object *programs, struct error *error)
{
    struct program *program = program_load(name, error);
    if (!program)
        return false;
    if (programs)
        put_program(json_put_object(programs, NULL), program);
    else
        printf("%s%s: %s\n", first ? "" : "\n", program_name(program), program_summary(program));
    for (int place = 0; !programs && program_parameter(program, place); place++)
        print_parameter(program_parameter(program, place));
    program_free(program);
    return true;
}

static bool list(const char *only, bool json, struct error *error)
{
    json_object *root = json_object_new_object();
    json_object *programs = json ? json_put_array(root, "programs") : NULL;
    bool ok = !only || list_program(only, true, programs, error);
    for (int place = 0; ok && !only && builtin_program_name(place); place++)
        ok = list_program(builtin_program_name(place), place == 0, programs, error);
    if (ok && json)
        json_print(stdout, root);
    else
        json_object_put(root);
    return ok;
}

static bool print_source(const char *name, struct error *error)
{
    const char *text = name ? builtin_program_text(name) : NULL;
    if (!text)
        return fail_usage(error, "--source needs the name of a built-in program, or of a part such "
                                 "as parts/haze. terralut luts lists the programs.");
    fputs(text, stdout);
    return true;
}

static bool write_tables(const struct luts_options *options, const struct host *host,
                         const struct reporter *reporter, struct error *error)
{
    struct output output;
    FILE *file = output_open(&output, options->output, error);
    if (!file)
        return false;
    const size_t rows = tables_write_csv(file, host, options->entries);
    if (rows > SPREADSHEET_ROWS_MOST)
        report_remark(reporter, REMARK_WARNING,
                      "%s has %zu rows, more than a spreadsheet holds. --entries 1024 makes fewer.",
                      options->output, rows);
    return output_close(&output, file, true, error);
}

static bool names_picture(const char *path)
{
    const char *extension = strrchr(basename(path), '.');
    struct suggestion unused = suggestion_for("");
    return extension && find_word(".png|.jpg|.jpeg|.tif|.tiff", extension, &unused);
}

static bool export(const struct luts_options *options, const struct texts *inputs,
                   const struct reporter *reporter, struct error *error)
{
    if (aspect_options_machine(&options->job.aspect).kind == MACHINE_REFERENCE)
        return fail_usage(error, "reference has no tables. Use --machine classic or wide.");
    const char *path = options->output;
    const bool plot = names_picture(path);
    struct job job;
    const bool ok =
        job_begin(&job, &options->job, inputs, reporter, error) &&
        (plot ? picture_check_path(path, SAMPLES_DISPLAY, error) : output_check(path, error)) &&
        job_open(&job, error);
    if (ok)
        camera_warn_of_idle_size(&options->job.prepare.camera, &job.subject.facts, reporter);
    const struct rendering *rendering =
        ok ? renderer_update(job.renderer, &job.request, error) : NULL;
    const bool written =
        rendering && (plot ? tables_plot(path, rendering->host, program_name(job.program), error)
                           : write_tables(options, rendering->host, reporter, error));
    job_close(&job);
    return written;
}

static bool run(void *given, const struct texts *operands, const struct reporter *reporter,
                struct error *error)
{
    struct luts_options options = *(const struct luts_options *)given;
    char **program = &options.job.aspect.program;
    struct texts scene = *operands;
    if (!*program && scene.count) {
        *program = *scene.at++;
        scene.count--;
    }
    if (options.output && (options.json || options.source))
        return fail_usage(error, "--json and --source print to the terminal. Leave out -o.");
    if (options.output)
        return export(&options, &scene, reporter, error);
    if (scene.count || options.entries)
        return fail_usage(error, "name a file for the tables, with -o FILE.csv or -o FILE.png.");
    return options.source ? print_source(*program, error) : list(*program, options.json, error);
}

const struct command luts_command = {
    .name = "luts",
    .rank = 70,
    .summary = "list the programs, or write or plot a program's tables",
    .usage = "[PROGRAM [SCENE]] [options]",
    .details = "Lists the built-in programs, or one program, with the parameters that --set\n"
               "takes. With -o it compiles the program for a scene, a machine and an aspect,\n"
               "and writes every table, one entry a row. A picture's name gets a plot of them.",
    .examples = "terralut luts\n"
                "terralut luts aspect --source > mine.lut\n"
                "terralut luts shade dem.tif --machine classic --sun 315,30 -o tables.csv\n"
                "terralut luts aspect -o tables.png",
    .options_bytes = sizeof(struct luts_options),
    .groups = { { "Listing and writing", OPTIONS, 0 }, JOB_OPTION_GROUPS(AT(job)) },
    .run = run,
};
