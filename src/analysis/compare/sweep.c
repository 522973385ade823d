#include "analysis/compare/sweep.h"

#include "scene/sample.h"

enum { SAMPLE_PIXELS = 1 << 16, NORMAL_BITS_LEAST = 2, NORMAL_BITS_MOST = 8, WORD_BITS_MOST = 16 };

struct score score_of(const struct difference *difference)
{
    return (struct score){ difference->all, difference_share_within(difference, 1),
                           difference_percentile(difference, SMOOTH_SHARE) };
}

static int stride_of_sweeps(const struct scene_facts *facts)
{
    return sample_stride(facts, SAMPLE_PIXELS / area(facts->supersample, facts->supersample));
}

static struct score score_frames(const struct trial_picture *frame,
                                 const struct trial_picture *truth)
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

static bool score_aspects(const struct subject *subject, const struct aspect *aspects, int count,
                          struct score *scores, const struct reporter *reporter,
                          struct error *error)
{
    const struct machine reference = subject_machine(subject, MACHINE_REFERENCE);
    struct trial tried = { .renderer = NULL }, truth = { .renderer = NULL };
    bool ok = trial_open(&tried, subject, &subject->machine, error) &&
              trial_open(&truth, subject, &reference, error);
    for (int place = 0; ok && place < count; place++) {
        ok = trial_draw(&tried, &aspects[place], error) &&
             trial_draw(&truth, &aspects[place], error);
        if (ok)
            scores[place] = score_frames(&tried.frame, &truth.frame);
        report_progress(reporter, "sweeping the sun", (place + 1.0) / count);
    }
    trial_close(&tried);
    trial_close(&truth);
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

struct sun_sweep *sweep_sun(const struct subject *subject, bool every_pixel,
                            const struct reporter *reporter, struct error *error)
{
    struct sun_sweep *sweep = allocate(1, sizeof *sweep, error);
    if (!sweep)
        return NULL;
    for (int place = 0; place < SWEEP_ASPECTS; place++)
        sweep->aspects[place] = aspect_at(place);
    sweep->stride = every_pixel ? 1 : stride_of_sweeps(&subject->scene->facts);
    struct subject sampled = *subject;
    sampled.scene = sample_scene_new(subject->scene, sweep->stride, error);
    const bool ok = sampled.scene && score_aspects(&sampled, sweep->aspects, SWEEP_ASPECTS,
                                                   sweep->scores, reporter, error);
    scene_release(sampled.scene);
    find_worst(sweep);
    if (ok &&
        score_aspects(subject, &sweep->aspects[sweep->worst], 1, &sweep->worst_score, NULL, error))
        return sweep;
    free(sweep);
    return NULL;
}

static struct machine machine_of_length(const struct subject *subject, enum series_name name,
                                        int bits)
{
    struct machine machine = subject_machine(subject, MACHINE_CLASSIC);
    machine.word_bits = name == SERIES_WORDS ? bits : WORD_BITS_MOST;
    machine.normal_bits = name == SERIES_WORDS ? NORMAL_BITS_MOST : bits;
    machine.fit_slopes = name != SERIES_UNFITTED_NORMALS;
    return machine;
}

static bool add_length(const struct subject *subject, enum series_name name, int bits,
                       const struct trial_picture *truth, struct bits_series *series,
                       struct error *error)
{
    const int place = series->count;
    struct trial_picture frame;
    series->bits[place] = bits;
    series->machines[place] = machine_of_length(subject, name, bits);
    const bool ok = trial_frame(subject, &series->machines[place], &frame, error);
    if (ok) {
        series->scores[series->count++] = score_frames(&frame, truth);
        if (series->scores[place].bulk_error > SMOOTH_CODES)
            series->smooth_from_bits = 0;
        else if (series->smooth_from_bits == 0)
            series->smooth_from_bits = bits;
    }
    free(frame.pixels);
    return ok;
}

/* A word too short for the scene's classes is left out: only the longest has to run. */
static bool run_series(const struct subject *subject, enum series_name name,
                       struct bits_series *series, const struct reporter *reporter,
                       struct error *error)
{
    static const int WORD_BITS[SWEEP_WORD_LENGTHS] = { 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16 };
    const bool words = name == SERIES_WORDS;
    const int count = words ? SWEEP_WORD_LENGTHS : SWEEP_NORMAL_LENGTHS;
    const struct machine truth_machine =
        words ? subject_machine(subject, MACHINE_REFERENCE) : subject_exact_machine(subject);
    struct trial_picture truth;
    bool ok = trial_frame(subject, &truth_machine, &truth, error);
    for (int place = 0; ok && place < count; place++) {
        const int bits = words ? WORD_BITS[place] : NORMAL_BITS_LEAST + place;
        ok = add_length(subject, name, bits, &truth, series, error) ||
             (words && bits < WORD_BITS_MOST);
        report_progress(reporter, "sweeping the bits",
                        (name + (place + 1.0) / count) / SERIES_COUNT);
    }
    free(truth.pixels);
    return ok;
}

struct bits_sweep *sweep_bits(const struct subject *subject, const struct reporter *reporter,
                              struct error *error)
{
    struct bits_sweep *sweep = allocate(1, sizeof *sweep, error);
    if (!sweep)
        return NULL;
    sweep->stride = stride_of_sweeps(&subject->scene->facts);
    struct subject sampled = *subject;
    sampled.scene = sample_scene_new(subject->scene, sweep->stride, error);
    bool ok = sampled.scene != NULL;
    for (enum series_name name = 0; ok && name < SERIES_COUNT; name++)
        ok = run_series(&sampled, name, &sweep->series[name], reporter, error);
    scene_release(sampled.scene);
    if (ok)
        return sweep;
    free(sweep);
    return NULL;
}
