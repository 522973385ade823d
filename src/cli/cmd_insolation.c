/* terralut insolation: maps of direct sun and clear-sky energy over a period. */
#include <stdio.h>
#include <stdlib.h>

#include "analysis/insolation/legend_map.h"
#include "analysis/insolation/sun_banks.h"
#include "analysis/sun/spot.h"
#include "cli/aspect_options.h"
#include "cli/command.h"
#include "optics/sun/clear_sky.h"
#include "render/renderer.h"

enum quantity { HOURS, ENERGY, QUANTITIES };
enum { STEP_MOST_S = 2 * 3600, PERIOD_TEXT_BYTES = 2 * INSTANT_TEXT_BYTES + 8 };

static const char *const TITLES[] = { "Hours of direct sun", "Clear-sky solar energy" };
static const char *const UNITS[] = { "hours", "Wh/m²" };

struct insolation_options {
    char *date, *from, *to, *step, *output;
    int quantity; /* 0, or 1 + enum quantity */
    struct numbers turbidity;
    struct aspect_options aspect; /* only its zone and threads */
    struct prepare_options prepare;
};

#define AT(field) offsetof(struct insolation_options, field)

static const struct option OPTIONS[] = {
    { "date", "DATE", "one whole day, as in 2026-12-21", AT(date), .kind = OPTION_TEXT },
    { "from", "T", "the first day of a range, or a time to start at", AT(from),
      .kind = OPTION_TEXT },
    { "to", "T", "the last day, which counts, or a time to stop at", AT(to), .kind = OPTION_TEXT },
    { "zone", "ZONE", "the time zone of a time with no offset, as in Europe/Zurich",
      AT(aspect.zone), .kind = OPTION_TEXT },
    { "step", "SPAN", "the time between suns, up to 2h (1m, or more over months)", AT(step),
      .kind = OPTION_TEXT },
    { "quantity", "hours|energy", "what to write (GeoTIFF: both; a picture: hours)", AT(quantity),
      .kind = OPTION_CHOICE },
    { "turbidity", "LINKE", "2 for clear mountain air, 3 for the country, 5 for a city (3)",
      AT(turbidity), OPTION_NUMBERS, 1, 1, 1, 10 },
    { "threads", "N", "how many cores to use (all)", AT(aspect.threads), OPTION_INTEGER, .low = 1,
      .high = THREADS_MOST },
    { "output", "FILE", "values as GeoTIFF, or a map with a legend as PNG or JPEG", AT(output),
      .kind = OPTION_TEXT },
    { 0 },
};

struct summary {
    double least, most, sum, cells;
};

struct insolation_task {
    const struct insolation_options *options;
    const struct reporter *reporter;
    struct instant first, last;
    struct sun_period period;
    enum quantity first_quantity, last_quantity;
    bool as_values;
    struct subject subject;
    struct irradiation irradiation;
    struct picture_writer *writer; /* or else */
    struct legend_map *map;
    struct summary summaries[QUANTITIES];
};

/* A whole day needs no zone: it runs from one solar midnight to the next. */
static bool read_times(struct insolation_task *job, struct error *error)
{
    const struct insolation_options *options = job->options;
    if (options->date ? options->from || options->to : !options->from || !options->to)
        return fail_usage(error,
                          "insolation needs a period. Pass either --date 2026-12-21, or both "
                          "--from and --to.");
    const char *from = options->date ? options->date : options->from;
    const char *to = options->date ? options->date : options->to;
    if (!aspect_options_day_or_instant(&options->aspect, from, job->reporter, &job->first, error) ||
        !aspect_options_day_or_instant(&options->aspect, to, job->reporter, &job->last, error) ||
        (options->step && !duration_parse(options->step, &job->period.step_s, error)))
        return false;
    if (options->date && !job->first.date_only)
        return fail_usage(error, "--date takes a day with no time. For part of a day, pass --from "
                                 "and --to.");
    return job->period.step_s <= STEP_MOST_S ||
           fail_usage(error,
                      "--step %s would miss most of the sun's path. Give at most 2h, or leave "
                      "it out: long periods are quick without it.",
                      options->step);
}

static bool choose_output(struct insolation_task *job, const struct texts *inputs,
                          struct error *error)
{
    const struct insolation_options *options = job->options;
    if (!options->output)
        return fail_usage(error, "insolation needs a file to write. Pass -o sun.tif for values, or "
                                 "-o sun.png for a map.");
    job->as_values = picture_check_path(options->output, SAMPLES_FLOAT, error);
    job->first_quantity = options->quantity == 1 + ENERGY ? ENERGY : HOURS;
    job->last_quantity = job->as_values && !options->quantity ? ENERGY : job->first_quantity;
    return picture_check_path(options->output, SAMPLES_DISPLAY, error) &&
           recipe_gather(&job->subject.recipe, inputs, &options->prepare, error) &&
           recipe_spares_inputs(&job->subject.recipe, options->output, error);
}

static double end_s(const struct insolation_task *job, const struct instant *instant,
                    double days_from_noon)
{
    if (!instant->date_only)
        return instant->unix_s;
    return instant_solar_noon(instant, job->subject.scene->facts.longitude_deg) +
           days_from_noon * DAY_S;
}

static bool place_period(struct insolation_task *job, struct error *error)
{
    struct sun_period *period = &job->period;
    period->start_s = end_s(job, &job->first, -0.5);
    period->end_s = end_s(job, &job->last, 0.5);
    period->turbidity = number_or(&job->options->turbidity, TURBIDITY_DEFAULT);
    const double span_s = period->end_s - period->start_s;
    if (span_s <= 0 || (job->last.date_only && job->first.date_only && span_s < DAY_S / 2.0))
        return fail_usage(error, "--to %s is not after --from %s.", job->options->to,
                          job->options->from);
    if (span_s > (double)PERIOD_DAYS_MOST * DAY_S)
        return fail_usage(error, "the period is longer than ten years. Clear skies repeat, so sum "
                                 "one year and multiply.");
    return period->step_s == 0 || span_s / period->step_s <= PERIOD_SUNS_MOST ||
           fail_usage(error, "--step %s makes more than %d suns. Lengthen it, or leave it out.",
                      job->options->step, PERIOD_SUNS_MOST);
}

static void summarise(struct summary *summary, const float *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!isnan(values[i])) {
            summary->least =
                summary->cells && summary->least < values[i] ? summary->least : values[i];
            summary->most = summary->most > values[i] ? summary->most : values[i];
            summary->sum += values[i];
            summary->cells++;
        }
}

static bool take_piece(void *context, const struct picture *picture, struct rect rect,
                       const void *samples, struct error *error)
{
    struct insolation_task *job = context;
    const size_t cells = area(rect.width, rect.height);
    for (size_t i = 0; i < (size_t)picture->bands; i++)
        summarise(&job->summaries[job->first_quantity + i], (const float *)samples + i * cells,
                  cells);
    if (job->map)
        legend_map_put(job->map, rect, samples);
    return job->map || picture_put(job->writer, rect, samples, error);
}

static bool begin_output(struct insolation_task *job, struct error *error)
{
    static const char *const BAND_NAMES[] = { "direct sun (hours)", "clear-sky energy (Wh/m2)" };
    const struct scene_facts *facts = &job->subject.scene->facts;
    const struct picture picture = { .width = facts->width,
                                     .height = facts->height,
                                     .type = SAMPLES_FLOAT,
                                     .bands = (int)(job->last_quantity - job->first_quantity) + 1,
                                     .band_names = BAND_NAMES + job->first_quantity,
                                     .facts = facts };
    if (job->as_values)
        job->writer = picture_begin(job->options->output, &picture, error);
    else
        job->map = legend_map_new(facts, error);
    return job->writer || job->map;
}

static bool write_map(const struct insolation_task *job, struct error *error)
{
    char ends[2][INSTANT_TEXT_BYTES], subtitle[PERIOD_TEXT_BYTES + 64];
    for (int i = 0; i < 2; i++) {
        const struct instant *instant = i ? &job->last : &job->first;
        instant_format(instant, ends[i]);
        if (instant->date_only)
            ends[i][sizeof "2026-12-21" - 1] = '\0';
    }
    const int length = snprintf(subtitle, PERIOD_TEXT_BYTES, job->options->date ? "%s" : "%s to %s",
                                ends[0], ends[1]);
    if (job->first_quantity == ENERGY)
        snprintf(subtitle + length, sizeof subtitle - (size_t)length,
                 "  ·  on the sloping ground, Linke turbidity %g", job->period.turbidity);
    const struct legend_texts texts = { TITLES[job->first_quantity], subtitle,
                                        UNITS[job->first_quantity] };
    return legend_map_write(job->map, &texts, job->options->output, error);
}

static bool finish_output(struct insolation_task *job, struct error *error)
{
    struct picture_writer *writer = job->writer;
    job->writer = NULL;
    if (!(writer ? picture_finish(writer, error) : write_map(job, error)))
        return false;
    for (enum quantity i = job->first_quantity; i < QUANTITIES && i <= job->last_quantity; i++) {
        const struct summary summary = job->summaries[i];
        const int decimals = i == HOURS ? 2 : 0;
        printf("%s: %.*f to %.*f, mean %.*f %s\n", TITLES[i], decimals, summary.least, decimals,
               summary.most, decimals, summary.sum / fmax(summary.cells, 1), UNITS[i]);
    }
    return true;
}

static bool draw_maps(struct insolation_task *job, struct error *error)
{
    struct subject sunlit = job->subject;
    sunlit.scene = sun_banks_new(&job->subject, &job->irradiation, job->last_quantity == ENERGY,
                                 job->reporter, error);
    const char *text = builtin_program_text("analysis/insolation");
    struct program *program = sunlit.scene ? program_parse("insolation", text, error) : NULL;
    struct renderer *renderer = program ? renderer_new(&sunlit, job->reporter, error) : NULL;
    char first[16], last[16];
    snprintf(first, sizeof first, "first=%u", job->first_quantity);
    snprintf(last, sizeof last, "last=%u", job->last_quantity);
    /* One frame would not repay tables, and without them a night sums to exactly 0. */
    const struct request request = { program,
                                     { .at = (char *[]){ first, last }, .count = 2 },
                                     machine_default(MACHINE_REFERENCE),
                                     ASPECT_DEFAULT,
                                     .samples = SAMPLES_FLOAT,
                                     .in_pieces = true };
    const bool ok = renderer && renderer_stream(renderer, &request,
                                                (struct piece_taker){ take_piece, job }, error);
    renderer_free(renderer);
    program_free(program);
    scene_release(sunlit.scene);
    return ok;
}

static bool run(void *parsed, const struct texts *inputs, const struct reporter *reporter,
                struct error *error)
{
    const struct insolation_options *options = parsed;
    struct insolation_task job = { .options = options, .reporter = reporter };
    const bool ok =
        aspect_options_apply(&options->aspect, error) && read_times(&job, error) &&
        choose_output(&job, inputs, error) && subject_open_scene(&job.subject, reporter, error) &&
        scene_has_sun(job.subject.scene, subject_name(&job.subject), error) &&
        place_period(&job, error) &&
        irradiation_init(&job.irradiation, &job.period, &job.subject.facts, error) &&
        begin_output(&job, error) && draw_maps(&job, error) && finish_output(&job, error);
    picture_abandon(job.writer);
    free(job.map);
    irradiation_free(&job.irradiation);
    subject_close(&job.subject);
    return ok;
}

const struct command insolation_command = {
    .name = "insolation",
    .rank = 61,
    .summary = "map the hours of direct sun and the clear-sky energy of a day or a season",
    .usage = "[SCENE] --date DATE | --from T --to T [options] -o FILE",
    .details = "A GeoTIFF gets two Float32 bands: hours of direct sun, and Wh/m2 on the sloping\n"
               "ground from the sun, the sky and the terrain around. Both are totals for the\n"
               "period, with cast shadows and without clouds.",
    .examples = "terralut insolation --date 2026-12-21 -o winter.png\n"
                "terralut insolation dem.tif --from 2026-01-01 --to 2026-12-31 -o year.tif\n"
                "terralut insolation dem.tif --date 2026-04-15 --quantity energy -o april.png\n",
    .options_bytes = sizeof(struct insolation_options),
    .groups = { { "Options", OPTIONS, 0 }, { "Terrain", ground_option_table, AT(prepare.ground) } },
    .run = run,
};
