#include "analysis/compare/sweep.h"

#include <glib.h>

#include "scene/sample.h"

enum { SAMPLE_PIXELS = 1 << 16, NORMAL_BITS_LEAST = 2, NORMAL_BITS_MOST = 8, WORD_BITS_MOST = 16 };

struct score score_of(const struct difference *difference)
{
    return (struct score){ difference->all, difference_share_within(difference, 1),
                           difference_percentile(difference, SMOOTH_SHARE) };
}

static struct trial sample_of(const struct trial *trial)
{
    const struct scene_facts *facts = &trial->subject->facts;
    struct trial sample = *trial;
    sample.request.view.stride =
        sample_stride(facts, SAMPLE_PIXELS / area(facts->supersample, facts->supersample));
    return sample;
}

static struct score score_frames(const struct frame *frame, const struct frame *truth)
{
    struct difference difference;
    frames_compare(&difference, frame, truth);
    return score_of(&difference);
}

static struct aspect aspect_at(int place)
{
    static const double ELEVATIONS_DEG[SWEEP_ELEVATIONS] = { -3, 3, 10, 25, 45, 75 };
    static const double VISIBILITIES_KM[SWEEP_VISIBILITIES] = { 3, 20, 150 };
    const int sun = place / SWEEP_VISIBILITIES, azimuth = sun / SWEEP_ELEVATIONS;
    return (struct aspect){ 360.0 / SWEEP_AZIMUTHS * azimuth,
                            ELEVATIONS_DEG[sun % SWEEP_ELEVATIONS],
                            VISIBILITIES_KM[place % SWEEP_VISIBILITIES] };
}

static bool score_aspects(struct trial trial, const struct aspect *aspects, int count,
                          struct score *scores, const struct reporter *reporter,
                          struct error *error)
{
    const struct machine reference = trial_machine(&trial, MACHINE_REFERENCE);
    struct frame tried = { 0 }, truth = { 0 };
    bool ok = true;
    trial.request.timed = false;
    for (int place = 0; ok && place < count; place++) {
        trial.request.aspect = aspects[place];
        ok = trial_draw(&trial, &trial.request.machine, &tried, error) &&
             trial_draw(&trial, &reference, &truth, error);
        if (ok)
            scores[place] = score_frames(&tried, &truth);
        report_progress(reporter, "sweeping the sun", (place + 1.0) / count);
    }
    free(tried.samples);
    free(truth.samples);
    return ok;
}

static void find_worst(struct sun_sweep *sweep)
{
    for (int place = 0; place < SWEEP_ASPECTS; place++) {
        const struct score *score = &sweep->scores[place], *worst = &sweep->scores[sweep->worst];
        if (score->size.max > worst->size.max ||
            (score->size.max == worst->size.max && score->size.rms > worst->size.rms))
            sweep->worst = place;
    }
}

struct sun_sweep *sweep_sun(const struct trial *trial, bool every_pixel,
                            const struct reporter *reporter, struct error *error)
{
    g_autofree struct sun_sweep *sweep = allocate(1, sizeof *sweep, error);
    if (!sweep)
        return NULL;
    for (int place = 0; place < SWEEP_ASPECTS; place++)
        sweep->aspects[place] = aspect_at(place);
    const struct trial sampled = every_pixel ? *trial : sample_of(trial);
    sweep->stride = sampled.request.view.stride;
    if (!score_aspects(sampled, sweep->aspects, SWEEP_ASPECTS, sweep->scores, reporter, error))
        return NULL;
    find_worst(sweep);
    if (!score_aspects(*trial, &sweep->aspects[sweep->worst], 1, &sweep->worst_score, NULL, error))
        return NULL;
    return g_steal_pointer(&sweep);
}

static struct machine machine_of_length(const struct trial *trial, enum series_name name, int bits)
{
    struct machine machine = trial_machine(trial, MACHINE_CLASSIC);
    machine.word_bits = name == SERIES_WORDS ? bits : WORD_BITS_MOST;
    machine.normal_bits = name == SERIES_WORDS ? NORMAL_BITS_MOST : bits;
    machine.fit_slopes = name != SERIES_UNFITTED_NORMALS;
    return machine;
}

static bool add_length(const struct trial *trial, enum series_name name, int bits,
                       const struct frame *truth, struct bits_series *series, struct error *error)
{
    const int place = series->count;
    struct frame frame = { 0 };
    series->bits[place] = bits;
    series->machines[place] = machine_of_length(trial, name, bits);
    const bool ok = trial_draw(trial, &series->machines[place], &frame, error);
    if (ok) {
        series->scores[series->count++] = score_frames(&frame, truth);
        if (series->scores[place].bulk_error > SMOOTH_CODES)
            series->smooth_from_bits = 0;
        else if (series->smooth_from_bits == 0)
            series->smooth_from_bits = bits;
    }
    free(frame.samples);
    return ok;
}

/* A word too short for the scene's classes is left out: only the longest has to run. */
static bool run_series(const struct trial *trial, enum series_name name, struct bits_series *series,
                       const struct reporter *reporter, struct error *error)
{
    static const int WORD_BITS[SWEEP_WORD_LENGTHS] = { 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16 };
    const bool words = name == SERIES_WORDS;
    const int count = words ? SWEEP_WORD_LENGTHS : SWEEP_NORMAL_LENGTHS;
    const struct machine truth_machine =
        words ? trial_machine(trial, MACHINE_REFERENCE) : trial_exact_machine(trial);
    struct frame truth = { 0 };
    bool ok = trial_draw(trial, &truth_machine, &truth, error);
    for (int place = 0; ok && place < count; place++) {
        const int bits = words ? WORD_BITS[place] : NORMAL_BITS_LEAST + place;
        ok = add_length(trial, name, bits, &truth, series, error) ||
             (words && bits < WORD_BITS_MOST);
        report_progress(reporter, "sweeping the bits",
                        (name + (place + 1.0) / count) / SERIES_COUNT);
    }
    free(truth.samples);
    return ok;
}

struct bits_sweep *sweep_bits(const struct trial *trial, const struct reporter *reporter,
                              struct error *error)
{
    g_autofree struct bits_sweep *sweep = allocate(1, sizeof *sweep, error);
    if (!sweep)
        return NULL;
    const struct trial sampled = sample_of(trial);
    sweep->stride = sampled.request.view.stride;
    for (enum series_name name = 0; name < SERIES_COUNT; name++)
        if (!run_series(&sampled, name, &sweep->series[name], reporter, error))
            return NULL;
    return g_steal_pointer(&sweep);
}
