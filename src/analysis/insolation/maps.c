#include "analysis/insolation/maps.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "analysis/insolation/sun_banks.h"
#include "base/output.h"
#include "render/renderer.h"

enum { STRIP_VALUES = 1 << 24 };

struct map_job {
    struct sun_maps *maps;
    const struct reporter *reporter;
    struct picture picture;
    struct picture_writer *writer; /* or else */
    struct legend_map *map;
    int part;
    int scratch; /* holds the bands of several parts until all are made, or is -1 */
};

static void summarise(struct map_summary *summary, const float *values, size_t count)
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

static off_t scratch_place(const struct picture *picture, int band, int x, int y)
{
    return (off_t)(((size_t)band * area(picture->width, picture->height) +
                    cell_index(x, y, picture->width)) *
                   sizeof(float));
}

static bool set_aside(const struct map_job *job, int band, struct rect rect, const float *values,
                      struct error *error)
{
    const struct period_part *part = &job->maps->periods->at[job->part];
    const int quantities = (int)(job->maps->last - job->maps->first) + 1;
    const bool withheld =
        job->maps->first + (unsigned)band != SUN_HOURS &&
        daylight_coverage(job->maps->daylight, part->start_s, part->end_s) < COVERAGE_LEAST;
    float *blank = withheld ? allocate((size_t)rect.width, sizeof *blank, error) : NULL;
    for (int x = 0; blank && x < rect.width; x++)
        blank[x] = NAN;
    bool ok = blank || !withheld;
    for (int y = 0; ok && y < rect.height; y++)
        ok = (lseek(job->scratch,
                    scratch_place(&job->picture, job->part * quantities + band, rect.x, rect.y + y),
                    SEEK_SET) >= 0 &&
              write_all(job->scratch, blank ? blank : values + area(rect.width, y),
                        (size_t)rect.width * sizeof *values)) ||
             output_failed(job->maps->path, errno, error);
    free(blank);
    return ok;
}

static bool take_piece(void *context, const struct picture *picture, struct rect rect,
                       const void *samples, struct error *error)
{
    const struct map_job *job = context;
    const size_t cells = area(rect.width, rect.height);
    for (int i = 0; i < picture->bands; i++) {
        const float *values = (const float *)samples + (size_t)i * cells;
        summarise(&job->maps->summaries[(int)job->maps->first + i], values, cells);
        if (job->scratch >= 0 && !set_aside(job, i, rect, values, error))
            return false;
    }
    if (job->map)
        legend_map_put(job->map, rect, samples);
    return job->map || job->scratch >= 0 || picture_put(job->writer, rect, samples, error);
}

static bool put_scratch(const struct map_job *job, struct error *error)
{
    const struct picture *picture = &job->picture;
    const int rows =
        clamp_int((int)(STRIP_VALUES / area(picture->width, picture->bands)), 1, picture->height);
    float *values =
        allocate(area(picture->width, rows) * (size_t)picture->bands, sizeof *values, error);
    bool ok = values != NULL;
    for (int y = 0; ok && y < picture->height; y += rows) {
        const struct rect rect = { 0, y, picture->width, min_int(rows, picture->height - y) };
        const size_t cells = area(rect.width, rect.height), bytes = cells * sizeof *values;
        for (int band = 0; ok && band < picture->bands; band++)
            ok = pread(job->scratch, values + (size_t)band * cells, bytes,
                       scratch_place(picture, band, 0, y)) == (ssize_t)bytes ||
                 output_failed(job->maps->path, errno, error);
        ok = ok && picture_put(job->writer, rect, values, error);
    }
    free(values);
    return ok;
}

static bool run_program(struct map_job *job, const struct irradiation *irradiation,
                        struct error *error)
{
    const struct sun_maps *maps = job->maps;
    struct subject sunlit = *maps->subject;
    sunlit.scene =
        sun_banks_new(maps->subject, irradiation, maps->last != SUN_HOURS, job->reporter, error);
    const char *text = builtin_program_text("analysis/insolation");
    struct program *program = sunlit.scene ? program_parse("insolation", text, error) : NULL;
    struct renderer *renderer = program ? renderer_new(&sunlit, job->reporter, error) : NULL;
    char first[24], last[24];
    snprintf(first, sizeof first, "first=%u", maps->first);
    snprintf(last, sizeof last, "last=%u", maps->last);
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

static bool draw_part(struct map_job *job, struct error *error)
{
    const struct sun_maps *maps = job->maps;
    struct sun_period period = maps->period;
    period.start_s = maps->periods->at[job->part].start_s;
    period.end_s = maps->periods->at[job->part].end_s;
    struct irradiation irradiation;
    const bool ok =
        irradiation_init(&irradiation, &period, maps->daylight, &maps->subject->facts, error) &&
        run_program(job, &irradiation, error);
    irradiation_free(&irradiation);
    return ok;
}

static bool name_bands(const struct sun_maps *maps, struct texts *names, struct error *error)
{
    static const char *const NAMES[] = { "direct sun (hours)", "clear-sky energy (Wh/m2)",
                                         "direct (Wh/m2)", "diffuse (Wh/m2)", "reflected (Wh/m2)" };
    for (int part = 0; part < maps->periods->count; part++)
        for (enum quantity i = maps->first; i < QUANTITIES && i <= maps->last; i++) {
            const char *label = maps->periods->at[part].label;
            char name[INSTANT_TEXT_BYTES + 40];
            snprintf(name, sizeof name, "%s%s%s", label, *label ? " " : "",
                     i == SUN_GLOBAL && maps->daylight->spells ? "global (Wh/m2)" : NAMES[i]);
            if (!texts_add(names, name, error))
                return false;
        }
    return true;
}

bool sun_maps_write(struct sun_maps *maps, const struct reporter *reporter, struct error *error)
{
    const struct scene_facts *facts = &maps->subject->scene->facts;
    LOCAL_TEXTS names = { 0 };
    if (!name_bands(maps, &names, error))
        return false;
    struct map_job job = { maps,
                           reporter,
                           { .width = facts->width,
                             .height = facts->height,
                             .type = SAMPLES_FLOAT,
                             .bands = names.count,
                             .band_names = (const char *const *)names.at,
                             .facts = facts },
                           .scratch = -1 };
    if (maps->legend)
        job.map = legend_map_new(facts, error);
    else
        job.writer = picture_begin(maps->path, &job.picture, error);
    bool ok = job.map || job.writer;
    if (ok && maps->periods->count > 1) {
        job.scratch = output_scratch(maps->path, error);
        ok = job.scratch >= 0;
    }
    for (; ok && job.part < maps->periods->count; job.part++)
        ok = draw_part(&job, error);
    if (job.scratch >= 0) {
        ok = ok && put_scratch(&job, error);
        close(job.scratch);
    }
    if (!ok)
        picture_abandon(job.writer);
    ok = ok && (job.map ? legend_map_write(job.map, maps->legend, maps->path, error)
                        : picture_finish(job.writer, error));
    free(job.map);
    return ok;
}
