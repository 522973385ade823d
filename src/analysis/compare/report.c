#include "analysis/compare/report.h"

#include <string.h>

#include "analysis/compare/markup.h"
#include "analysis/compare/report_charts.h"
#include "analysis/compare/report_pictures.h"
#include "analysis/compare/report_style.h"
#include "analysis/compare/summary.h"
#include "base/output.h"

enum { PASSES_UNFOLDED = 9 };

static void write_head(FILE *page, const struct trial *trial)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" "
          "content=\"default-src 'none';img-src data:;style-src 'unsafe-inline'\">\n<title>",
          page);
    markup_text(page, program_name(trial->request.program));
    fprintf(page, " on %s: error report</title>\n<style>%s</style></head><body>\n",
            machine_name(trial->request.machine.kind), REPORT_STYLE);
}

static void write_headline(FILE *page, const struct comparison *comparison)
{
    const struct difference *gap = &comparison->gaps[GAP_HEADLINE];
    const char *name = machine_name(comparison->trial.request.machine.kind);
    const int bulk = difference_percentile(gap, SMOOTH_SHARE);
    if (gap->all.max == 0)
        fprintf(page, "<h1>On <i>%s</i>, every pixel is exact</h1>\n", name);
    else if (gap->all.max <= SMOOTH_CODES)
        fprintf(page, "<h1>On <i>%s</i>, no pixel is off by more than %.0f in 255</h1>\n", name,
                gap->all.max);
    else
        fprintf(page, "<h1>On <i>%s</i>, %g%% of pixels are within %d in 255</h1>\n", name,
                100 * SMOOTH_SHARE, bulk);
}

static void write_tile(FILE *page, struct phrase figure, const char *meaning)
{
    fprintf(page, "<div><b>%s</b>%s</div>", figure.text, meaning);
}

static void write_tiles(FILE *page, const struct comparison *comparison)
{
    const struct difference *gap = &comparison->gaps[GAP_HEADLINE];
    fputs("<div class=\"tiles\">", page);
    write_tile(page, phrase_psnr(gap->all.psnr_db), "PSNR, in dB");
    write_tile(page, phrase("%.0f", gap->all.max), "largest error, in codes");
    write_tile(page, phrase_share(difference_share_within(gap, 1)), "of pixels within 1 code");
    write_tile(page, phrase("%d", comparison->pass_count),
               comparison->pass_count == 1 ? "pass" : "passes");
    if (comparison->trial.request.machine.kind == MACHINE_CLASSIC)
        write_tile(page, phrase("%.3g", comparison_frames_per_second(comparison)),
                   "frames a second in 1981, or 30 in cascade");
    fputs("</div>", page);
}

static void write_header(FILE *page, const struct comparison *comparison)
{
    const struct trial *trial = &comparison->trial;
    fputs("<header><div><small>terralut error report</small>", page);
    write_headline(page, comparison);
    fputs("<p><b>", page);
    markup_text(page, program_name(trial->request.program));
    fputs("</b> over <b>", page);
    markup_text(page, subject_name(trial->subject));
    fprintf(page, "</b>, %d × %d pixels, %s", comparison->reference.picture.width,
            comparison->reference.picture.height, phrase_aspect(&trial->request.aspect).text);
    for (int i = 0; i < trial->request.settings.count; i++) {
        fputs(", ", page);
        markup_text(page, trial->request.settings.at[i]);
    }
    fprintf(page, ".<br>The machine has %s.</p>\n", phrase_machine(&trial->request.machine).text);
    write_tiles(page, comparison);
    fputs("</div></header>\n", page);
}

static void write_size_cells(FILE *page, const struct error_size *size)
{
    fprintf(page, "<td>%.3g<td>%.3g<td>%.3g<td>%s", size->max, size->mean, size->rms,
            phrase_psnr(size->psnr_db).text);
}

static void write_gap_table(FILE *page, const struct comparison *comparison)
{
    fputs("<div class=\"card wide\"><table><tr><th>error in display codes<th>max<th>mean<th>RMS"
          "<th>PSNR, dB<th>within 1\n",
          page);
    for (enum gap gap = 0; gap < GAP_COUNT; gap++) {
        const struct difference *difference = &comparison->gaps[gap];
        fprintf(page, "<tr><td>%s<small>%s</small>", gap_words(gap).title, gap_words(gap).meaning);
        write_size_cells(page, &difference->all);
        fprintf(page, "<td>%s\n", phrase_share(difference_share_within(difference, 1)).text);
        for (int channel = 0; gap == GAP_HEADLINE && channel < DISPLAY_CHANNELS; channel++) {
            fprintf(page, "<tr class=\"part\"><td><span class=\"%s\">■</span> %s",
                    channel_name(channel), channel_name(channel));
            write_size_cells(page, &difference->channels[channel]);
            fputs("<td>\n", page);
        }
    }
    fputs("</table></div>\n", page);
}

static void write_gaps(FILE *page, const struct comparison *comparison)
{
    const struct difference *gaps = comparison->gaps;
    const bool coding = gaps[GAP_CODING].all.rms > gaps[GAP_ARITHMETIC].all.rms;
    fputs("<h2>Where the error comes from</h2>\n<p>Normals, albedo and depth are rounded to the "
          "machine's codes before any table sees them. Then each table rounds again.",
          page);
    if (gaps[GAP_TOTAL].all.max > 0)
        fprintf(page, " Here <b>%s costs more</b>.", coding ? "the coding" : "the arithmetic");
    fputs("</p>\n", page);
    write_gap_table(page, comparison);
    fputs("<div class=\"row\">", page);
    for (enum gap gap = 0; gap < GAP_TOTAL; gap++) {
        fprintf(page, "<figure class=\"card\"><figcaption><b>%s</b>share of pixels</figcaption>",
                gap_words(gap).title);
        svg_histogram(page, &gaps[gap], max_int(2, (int)gaps[gap].all.max));
        fputs("</figure>", page);
    }
    fputs("</div>\n", page);
}

static bool write_table_cell(FILE *page, const struct host *host, int pass, enum port port,
                             struct error *error)
{
    const struct table_view table = inspect_pass(host, pass).tables[port];
    fputs("<td class=\"lut\">", page);
    if (!table.present)
        return true;
    fputs("<div>", page);
    if (!svg_table(page, host, pass, port, error))
        return false;
    fputs("<small><b>", page);
    markup_text(page, table.source);
    fprintf(page, "</b><br>%d codes<br>%s</small></div>", table.input.high - table.input.low + 1,
            strcmp(table.form, "flat") == 0 ? "all stored" : table.form);
    return true;
}

static bool write_pass(FILE *page, const struct host *host, int pass, const struct error_size *size,
                       struct error *error)
{
    const struct pass_view view = inspect_pass(host, pass);
    const char *const after[PORT_COUNT] = { *view.alu == '*' ? "×" : view.alu, "→", NULL };
    fputs("<tr><td>", page);
    markup_text(page, view.name);
    fprintf(page, "<small>line %d</small>", view.line);
    for (enum port port = 0; port < PORT_COUNT; port++) {
        if (!write_table_cell(page, host, pass, port, error))
            return false;
        if (after[port])
            fprintf(page, "<td class=\"alu\">%s", after[port]);
    }
    write_size_cells(page, size);
    fputc('\n', page);
    return true;
}

static bool write_pass_table(FILE *page, const struct comparison *comparison, int first, int end,
                             struct error *error)
{
    const struct host *host = comparison_host(comparison, error);
    if (!host)
        return false;
    fputs(
        "<table class=\"passes\"><tr><th>pass<th class=\"lut\">table A<th><th class=\"lut\">table B"
        "<th><th class=\"lut\">output table<th>max<th>mean<th>RMS<th>PSNR, dB\n",
        page);
    for (int pass = first; pass < end; pass++)
        if (!write_pass(page, host, pass, &comparison->passes[pass], error))
            return false;
    fputs("</table>", page);
    return true;
}

static bool write_passes(FILE *page, const struct comparison *comparison, struct error *error)
{
    const int count = comparison->pass_count, unfolded = min_int(count, PASSES_UNFOLDED);
    if (count == 0)
        return true;
    fputs("<h2>Pass by pass</h2>\n<p>Each curve is a table as it ran, code in against code out. A "
          "table of packed normals is drawn as a reflectance map, with north up. Errors are taken "
          "at the "
          "ALU, in the pass's own units, and include those of earlier passes.",
          page);
    if (comparison->trial.request.machine.kind == MACHINE_CLASSIC)
        fputs(" This ALU cannot multiply, so a product is a sum of logarithms.", page);
    fputs("</p>\n<div class=\"card wide\">", page);
    if (!write_pass_table(page, comparison, 0, unfolded, error))
        return false;
    if (count > unfolded) {
        fprintf(page, "<details><summary>%d more</summary>", count - unfolded);
        if (!write_pass_table(page, comparison, unfolded, count, error))
            return false;
        fputs("</details>", page);
    }
    fputs("</div>\n", page);
    return true;
}

static void write_sun_sweep(FILE *page, const struct sun_sweep *sweep)
{
    const int top_codes = max_int(SCALE_CODES_LEAST, (int)sweep->scores[sweep->worst].size.max);
    fprintf(page,
            "<h2>Under other skies</h2>\n<p>The largest error for each place of the sun%s, from "
            "%g° at the rim to %g° at the centre. The worst case is marked: <b>%s</b>. Over all "
            "its pixels, the largest error is %.0f.</p>\n<div class=\"row\">",
            sweep->stride > 1 ? ", on a sample of the pixels" : "",
            sweep->aspects[0].sun_elevation_deg,
            sweep->aspects[SWEEP_ASPECTS - 1].sun_elevation_deg,
            phrase_aspect(&sweep->aspects[sweep->worst]).text, sweep->worst_score.size.max);
    for (int visibility = 0; visibility < SWEEP_VISIBILITIES; visibility++) {
        fprintf(page, "<figure class=\"card\"><figcaption><b>visibility %g km</b></figcaption>",
                sweep->aspects[visibility].visibility_km);
        svg_sky(page, sweep, visibility, top_codes);
        fputs("</figure>", page);
    }
    fputs("</div><figcaption>&nbsp;", page);
    markup_error_scale(page, top_codes, false);
    fputs("</figcaption>\n", page);
}

static bool write_bits_sweep(FILE *page, const struct comparison *comparison, struct error *error)
{
    const struct bits_sweep *sweep = comparison->bits_sweep;
    fprintf(page,
            "<h2>How many bits it takes</h2>\n<p>The paper's processor, with one length varied and "
            "the other at its longest. A filled point is <b>smooth</b>: %g%% of its pixels are "
            "within %d codes, so contouring has gone. The paper fits the normals' codes to the "
            "slopes that occur.</p>\n<div class=\"row\"><figure class=\"card\"><figcaption>"
            "<b>words</b>against the reference<br><span class=\"shade0\">●</span> %s</figcaption>",
            100 * SMOOTH_SHARE, SMOOTH_CODES, phrase_smoothness(sweep, SERIES_WORDS).text);
    svg_series(page, &sweep->series[SERIES_WORDS], 1, "bits in a word");
    fprintf(page,
            "</figure><figure class=\"card\"><figcaption><b>normals</b>against exact normals<br>"
            "<span class=\"shade0\">●</span> fitted: %s &nbsp; <span class=\"shade1\">●</span> not "
            "fitted: %s</figcaption>",
            phrase_smoothness(sweep, SERIES_FITTED_NORMALS).text,
            phrase_smoothness(sweep, SERIES_UNFITTED_NORMALS).text);
    svg_series(page, &sweep->series[SERIES_FITTED_NORMALS], 2, "bits in each component");
    fputs("</figure></div>\n", page);
    return pictures_write_series(page, comparison, SERIES_WORDS, error) &&
           pictures_write_series(page, comparison, SERIES_FITTED_NORMALS, error);
}

static bool write_page(FILE *page, const struct comparison *comparison, struct error *error)
{
    write_head(page, &comparison->trial);
    write_header(page, comparison);
    fputs("<main><h2>The pictures</h2>\n<p>The reference works the same formulas in double "
          "precision, with no tables. The close-ups show the outlined part, where the two differ "
          "most.</p>\n",
          page);
    if (!pictures_write_comparison(page, comparison, error))
        return false;
    write_gaps(page, comparison);
    if (!write_passes(page, comparison, error))
        return false;
    write_sun_sweep(page, comparison->sun_sweep);
    if (!write_bits_sweep(page, comparison, error))
        return false;
    fputs("</main><footer>Made by terralut " TERRALUT_VERSION ". A display code is one of the 255 "
          "steps of 8-bit sRGB.</footer></body></html>\n",
          page);
    return true;
}

bool report_write(const struct comparison *comparison, const char *path, struct error *error)
{
    struct output output;
    FILE *page = output_open(&output, path, error);
    return page && output_close(&output, page, write_page(page, comparison, error), error);
}
