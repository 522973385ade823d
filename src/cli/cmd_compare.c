#include <string.h>

#include "analysis/compare/report.h"
#include "analysis/compare/summary.h"
#include "base/output.h"
#include "cli/command.h"
#include "cli/job.h"

enum sweeps { SWEEP_SUN = 1, SWEEP_BITS = 2 }; /* "all" is the third choice, and so has both bits */

struct compare_options {
    struct job_options job;
    bool json;
    char *report;
    int sweeps, word_bits, normal_bits;
    struct numbers max_error, min_psnr;
};

#define AT(field) offsetof(struct compare_options, field)

static const struct option OPTIONS[] = {
    { "json", NULL, "print JSON in place of the table", AT(json), .kind = OPTION_FLAG },
    { "report", "FILE.html", "also write a page with pictures, charts and both sweeps", AT(report),
      .kind = OPTION_TEXT },
    { "sweep", "sun|bits|all",
      "find the worst sun and visibility, or the bits at which contouring goes", AT(sweeps),
      .kind = OPTION_CHOICE },
    { "word-bits", "N", "give classic words of 4 to 16 bits (8)", AT(word_bits), OPTION_INTEGER,
      .low = 4, .high = 16 },
    { "normal-bits", "N", "give each of a normal's components 2 to 8 bits (4 on classic, else 8)",
      AT(normal_bits), OPTION_INTEGER, .low = 2, .high = 8 },
    { "max-error", "CODES", "exit with 1 if any pixel is further off than this", AT(max_error),
      OPTION_NUMBERS, 1, 1, 0, DISPLAY_TOP },
    { "min-psnr", "DB", "exit with 1 if PSNR is lower than this", AT(min_psnr), OPTION_NUMBERS, 1,
      1, 0, PSNR_OF_EQUALS_DB },
    { 0 },
};

static bool check_flags(const struct compare_options *options, struct error *error)
{
    if (options->word_bits && aspect_options_machine(&options->job.aspect).kind != MACHINE_CLASSIC)
        return fail_usage(error, "--word-bits needs --machine classic.");
    const char *extension = options->report ? strrchr(options->report, '.') : ".html";
    if (!extension || (strcasecmp(extension, ".html") != 0 && strcasecmp(extension, ".htm") != 0))
        return fail_usage(error, "%s: the report is a web page. End its name in .html.",
                          options->report);
    return true;
}

static bool run_sweeps(const struct compare_options *options, struct comparison *comparison,
                       const struct reporter *reporter, struct error *error)
{
    const int sweeps = options->report ? SWEEP_SUN | SWEEP_BITS : options->sweeps;
    /* A sample could pass what the whole would fail. */
    const bool every_pixel =
        (options->max_error.count || options->min_psnr.count) && options->sweeps & SWEEP_SUN;
    if (sweeps & SWEEP_SUN) {
        comparison->sun_sweep = sweep_sun(&comparison->trial, every_pixel, reporter, error);
        if (!comparison->sun_sweep)
            return false;
    }
    if (sweeps & SWEEP_BITS)
        comparison->bits_sweep = sweep_bits(&comparison->trial, reporter, error);
    return !(sweeps & SWEEP_BITS) || comparison->bits_sweep;
}

static bool meets_thresholds(const struct compare_options *options, const struct error_size *size,
                             const struct aspect *aspect, struct error *error)
{
    if (size->max > number_or(&options->max_error, DISPLAY_TOP))
        return fail(error, "the largest error is %.0f codes, over --max-error %g (%s).", size->max,
                    options->max_error.at[0], phrase_aspect(aspect).text);
    if (size->psnr_db < number_or(&options->min_psnr, 0))
        return fail(error, "PSNR is %.2f dB, under --min-psnr %g (%s).", size->psnr_db,
                    options->min_psnr.at[0], phrase_aspect(aspect).text);
    return true;
}

static bool judge(const struct compare_options *options, const struct comparison *comparison,
                  struct error *error)
{
    const struct sun_sweep *sweep = comparison->sun_sweep;
    bool ok = meets_thresholds(options, &comparison->gaps[GAP_HEADLINE].all,
                               &comparison->trial.request.aspect, error);
    for (int place = 0; ok && options->sweeps & SWEEP_SUN && place < SWEEP_ASPECTS; place++)
        ok = meets_thresholds(options, &sweep->scores[place].size, &sweep->aspects[place], error);
    return ok;
}

static bool compare(const struct compare_options *options, struct trial trial,
                    const struct reporter *reporter, struct error *error)
{
    if (options->word_bits)
        trial.request.machine.word_bits = options->word_bits;
    if (options->normal_bits)
        trial.request.machine.normal_bits = options->normal_bits;
    struct comparison *comparison = comparison_new(&trial, reporter, error);
    bool ok = comparison && run_sweeps(options, comparison, reporter, error) &&
              (!options->report || report_write(comparison, options->report, error));
    const struct host *host = ok ? comparison_host(comparison, error) : NULL;
    if ((ok = host != NULL)) {
        report_progress(reporter, "comparing", 1);
        (options->json ? summary_write_json : summary_write_table)(stdout, comparison, host);
        fflush(stdout); /* before a threshold's message */
        ok = judge(options, comparison, error);
    }
    comparison_free(comparison);
    return ok;
}

static bool run(void *given, const struct texts *operands, const struct reporter *reporter,
                struct error *error)
{
    const struct compare_options *options = given;
    if (!check_flags(options, error))
        return false;
    struct job job;
    const char *report = options->report;
    bool ok = job_begin(&job, &options->job, operands, reporter, error) &&
              (!report || output_check(report, error)) && job_open(&job, error);
    if (ok) {
        camera_warn_of_idle_size(&options->job.prepare.camera, &job.subject.facts, reporter);
        job.request.labels = NULL; /* the machines are compared with nothing in the way */
        ok = compare(options, (struct trial){ &job.subject, job.renderer, job.request }, reporter,
                     error);
    }
    job_close(&job);
    return ok;
}

const struct command compare_command = {
    .name = "compare",
    .rank = 40,
    .summary = "measure how far table arithmetic is from the real maths",
    .usage = "[SCENE] [options]",
    .details = "Draws a picture on a machine and in double precision, and measures the difference\n"
               "in 8-bit display codes: for each channel, for each pass, and split into what\n"
               "coding the banks costs and what the tables cost. With a sensor, every\n"
               "picture passes through it, with the same noise.\n\n"
               "With --sweep sun, a threshold must hold at every pixel under every sun.",
    .examples = "terralut compare --machine classic --report classic.html\n"
                "terralut compare dem.tif --program shade --sun 315,20 --sweep bits\n"
                "terralut compare valley.tif --program mine.lut --sweep sun --max-error 2",
    .options_bytes = sizeof(struct compare_options),
    .groups = { { "Comparing", OPTIONS, 0 },
                JOB_OPTION_GROUPS(AT(job)),
                SENSOR_OPTION_GROUP(AT(job)) },
    .run = run,
};
