#include "analysis/compare/summary.h"
#include "base/json.h"
#include "host/inspect.h"

static void put_size(json_object *object, const struct error_size *size)
{
    json_put_number(object, "psnr", size->psnr_db);
    json_put_number(object, "max_error", size->max);
    json_put_number(object, "mean_error", size->mean);
    json_put_number(object, "rms_error", size->rms);
}

static void put_score(json_object *object, struct score score)
{
    put_size(object, &score.size);
    json_put_number(object, "within_1", score.share_within_1);
    json_put_integer(object, "p99_error", score.bulk_error);
}

static void put_difference(json_object *object, const struct difference *difference)
{
    put_score(object, score_of(difference));
    json_object *channels = json_put_object(object, "channels");
    for (int channel = 0; channel < DISPLAY_CHANNELS; channel++)
        put_size(json_put_object(channels, channel_name(channel)), &difference->channels[channel]);
}

static void put_aspect(json_object *object, const struct aspect *aspect)
{
    json_put_number(object, "azimuth", aspect->sun_azimuth_deg);
    json_put_number(object, "elevation", aspect->sun_elevation_deg);
    json_put_number(object, "visibility", aspect->visibility_km);
}

static void put_bits(json_object *object, const struct machine *machine)
{
    json_put_integer(object, "word_bits", machine->word_bits);
    json_put_integer(object, "normal_bits", machine->normal_bits);
}

static void put_passes(json_object *root, const struct comparison *comparison,
                       const struct host *host)
{
    json_put_integer(root, "pass_count", comparison->pass_count);
    if (comparison->trial.request.machine.kind == MACHINE_CLASSIC) {
        json_object *rates = json_put_object(root, "frames_per_second");
        json_put_number(rates, "write_back", comparison_frames_per_second(comparison));
        json_put_number(rates, "cascade", CLASSIC_PASSES_PER_SECOND);
    }
    json_object *passes = json_put_array(root, "passes");
    for (int pass = 0; pass < comparison->pass_count; pass++) {
        const struct pass_view view = inspect_pass(host, pass);
        json_object *object = json_put_object(passes, NULL);
        json_put_text(object, "name", view.name);
        json_put_integer(object, "line", view.line);
        put_size(object, &comparison->passes[pass]);
    }
}

static void put_case(json_object *object, const struct aspect *aspect, struct score score)
{
    put_aspect(object, aspect);
    put_score(object, score);
}

static void put_sun_sweep(json_object *object, const struct sun_sweep *sweep)
{
    json_put_integer(object, "stride", sweep->stride);
    put_case(json_put_object(object, "worst"), &sweep->aspects[sweep->worst], sweep->worst_score);
    json_object *cases = json_put_array(object, "cases");
    for (int place = 0; place < SWEEP_ASPECTS; place++)
        put_case(json_put_object(cases, NULL), &sweep->aspects[place], sweep->scores[place]);
}

static void put_bits_sweep(json_object *object, const struct bits_sweep *sweep)
{
    static const char *const KEYS[SERIES_COUNT] = { "words", "fitted_normals", "unfitted_normals" };
    json_put_integer(object, "stride", sweep->stride);
    for (enum series_name name = 0; name < SERIES_COUNT; name++) {
        const struct bits_series *series = &sweep->series[name];
        json_object *child = json_put_object(object, KEYS[name]);
        json_put_number(child, "smooth_from_bits",
                        series->smooth_from_bits ? (double)series->smooth_from_bits : NAN);
        json_object *cases = json_put_array(child, "cases");
        for (int place = 0; place < series->count; place++) {
            json_object *item = json_put_object(cases, NULL);
            put_bits(item, &series->machines[place]);
            put_score(item, series->scores[place]);
        }
    }
}

void summary_write_json(FILE *file, const struct comparison *comparison, const struct host *host)
{
    const struct trial *trial = &comparison->trial;
    json_object *root = json_object_new_object();
    json_put_text(root, "scene", subject_name(trial->subject));
    json_put_text(root, "program", program_name(trial->request.program));
    json_put_text(root, "machine", machine_name(trial->request.machine.kind));
    put_bits(root, &trial->request.machine);
    put_aspect(root, &trial->request.aspect);
    json_put_integer(root, "pixels", (int64_t)comparison->gaps[GAP_HEADLINE].pixels);
    json_put_integer(root, "stride", trial->request.view.stride);
    put_difference(root, &comparison->gaps[GAP_HEADLINE]);
    for (enum gap gap = GAP_CODING; gap < GAP_COUNT; gap++)
        put_difference(json_put_object(root, gap_words(gap).title), &comparison->gaps[gap]);
    put_passes(root, comparison, host);
    if (comparison->sun_sweep)
        put_sun_sweep(json_put_object(root, "sun_sweep"), comparison->sun_sweep);
    if (comparison->bits_sweep)
        put_bits_sweep(json_put_object(root, "bits_sweep"), comparison->bits_sweep);
    json_print(file, root);
}
