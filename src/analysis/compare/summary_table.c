#include "analysis/compare/summary.h"
#include "host/inspect.h"

static void write_size(FILE *file, const char *indent, const char *name,
                       const struct error_size *size)
{
    fprintf(file, "%s%-*s %5.0f %8.3f %8.3f %8s", indent, *indent ? 22 : 24, name, size->max,
            size->mean, size->rms, phrase_psnr(size->psnr_db).text);
}

static void write_gaps(FILE *file, const struct comparison *comparison)
{
    fprintf(file, "\n%-24s %5s %8s %8s %8s %9s\n", "Error in display codes", "max", "mean", "RMS",
            "PSNR dB", "within 1");
    for (enum gap gap = 0; gap < GAP_COUNT; gap++) {
        const struct difference *difference = &comparison->gaps[gap];
        write_size(file, "", gap_words(gap).title, &difference->all);
        fprintf(file, " %9s\n", phrase_share(difference_share_within(difference, 1)).text);
        for (int channel = 0; gap == GAP_HEADLINE && channel < DISPLAY_CHANNELS; channel++) {
            write_size(file, "  ", channel_name(channel), &difference->channels[channel]);
            fputc('\n', file);
        }
    }
    fputc('\n', file);
    for (enum gap gap = GAP_CODING; gap < GAP_COUNT; gap++)
        fprintf(file, "  %s: %s\n", gap_words(gap).title, gap_words(gap).meaning);
}

static void write_passes(FILE *file, const struct comparison *comparison, const struct host *host)
{
    if (comparison->pass_count == 0)
        return;
    fprintf(file, "\n%-24s %5s %10s %10s %10s %8s\n", "Error in a pass's units", "line", "max",
            "mean", "RMS", "PSNR dB");
    for (int pass = 0; pass < comparison->pass_count; pass++) {
        const struct pass_view view = inspect_pass(host, pass);
        const struct error_size *size = &comparison->passes[pass];
        fprintf(file, "%-24s %5d %10.3g %10.3g %10.3g %8s\n", view.name, view.line, size->max,
                size->mean, size->rms, phrase_psnr(size->psnr_db).text);
    }
    if (comparison->trial.request.machine.kind == MACHINE_CLASSIC)
        fprintf(file,
                "\nAt 1/30 s a pass: %.3g frames a second on one processor, or 30 on %d in "
                "cascade.\n",
                comparison_frames_per_second(comparison), comparison->pass_count);
}

static void write_sun_sweep(FILE *file, const struct sun_sweep *sweep)
{
    fprintf(file, "\nLargest error over %d azimuths%s\n%-14s", SWEEP_AZIMUTHS,
            sweep->stride > 1 ? ", on a sample of the pixels" : "", "sun elevation");
    for (int elevation = 0; elevation < SWEEP_ELEVATIONS; elevation++)
        fprintf(file, " %4g°", sweep->aspects[sweep_place(0, elevation, 0)].sun_elevation_deg);
    for (int visibility = 0; visibility < SWEEP_VISIBILITIES; visibility++) {
        fprintf(file, "\n%10g km ", sweep->aspects[visibility].visibility_km);
        for (int elevation = 0; elevation < SWEEP_ELEVATIONS; elevation++) {
            double max = 0;
            for (int azimuth = 0; azimuth < SWEEP_AZIMUTHS; azimuth++)
                max =
                    fmax(max, sweep->scores[sweep_place(azimuth, elevation, visibility)].size.max);
            fprintf(file, " %5.0f", max);
        }
    }
    fprintf(file, "\nWorst: %s: max %.0f, PSNR %s on every pixel.\n",
            phrase_aspect(&sweep->aspects[sweep->worst]).text, sweep->worst_score.size.max,
            phrase_psnr(sweep->worst_score.size.psnr_db).text);
}

static void write_bits_sweep(FILE *file, const struct bits_sweep *sweep)
{
    fprintf(file, "\nBits on the classic processor. Smooth: %g%% of pixels within %d codes.\n",
            100 * SMOOTH_SHARE, SMOOTH_CODES);
    for (enum series_name name = 0; name < SERIES_COUNT; name++) {
        const struct bits_series *series = &sweep->series[name];
        fprintf(file, "\n%s: %s\n  %-11s", series_title(name), phrase_smoothness(sweep, name).text,
                "bits");
        for (int place = 0; place < series->count; place++)
            fprintf(file, " %5d", series->bits[place]);
        fprintf(file, "\n  %-11s", "PSNR dB");
        for (int place = 0; place < series->count; place++)
            fprintf(file, " %5s", phrase_psnr(series->scores[place].size.psnr_db).text);
        fprintf(file, "\n  %g%% within ", 100 * SMOOTH_SHARE);
        for (int place = 0; place < series->count; place++)
            fprintf(file, " %5d", series->scores[place].bulk_error);
        fputc('\n', file);
    }
}

void summary_write_table(FILE *file, const struct comparison *comparison, const struct host *host)
{
    const struct trial *trial = &comparison->trial;
    fprintf(file, "scene    %s, %d x %d\nprogram  %s, %d pass%s\nmachine  %s: %s\naspect   %s\n",
            subject_name(trial->subject), comparison->reference.picture.width,
            comparison->reference.picture.height, program_name(trial->request.program),
            comparison->pass_count, comparison->pass_count == 1 ? "" : "es",
            machine_name(trial->request.machine.kind), phrase_machine(&trial->request.machine).text,
            phrase_aspect(&trial->request.aspect).text);
    write_gaps(file, comparison);
    write_passes(file, comparison, host);
    if (comparison->sun_sweep)
        write_sun_sweep(file, comparison->sun_sweep);
    if (comparison->bits_sweep)
        write_bits_sweep(file, comparison->bits_sweep);
}
