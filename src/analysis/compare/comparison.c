#include "analysis/compare/comparison.h"

#include "analysis/compare/passes.h"
#include "host/inspect.h"
#include "prepare/plan/pieces.h"
#include "scene/sample.h"

/* A pixel is in four frames, and its banks are held beside the piece that they are read from. */
enum { PIXELS_MOST = 1 << 25, PIXEL_BYTES = 85 };

static struct machine reference_on_own_banks(const struct trial *trial)
{
    struct machine machine = trial->request.machine;
    machine.coarse_banks = machine.kind == MACHINE_CLASSIC;
    machine.kind = MACHINE_REFERENCE;
    machine.write_back = false;
    return machine;
}

static bool read_same_banks(const struct machine *a, const struct machine *b)
{
    return a->coarse_banks == b->coarse_banks && a->normal_bits == b->normal_bits &&
           a->fit_slopes == b->fit_slopes;
}

static bool measure_gaps(struct comparison *comparison, const struct reporter *reporter,
                         struct error *error)
{
    const struct trial *trial = &comparison->trial;
    const struct machine reference = trial_machine(trial, MACHINE_REFERENCE);
    const struct machine exact_machine = trial_exact_machine(trial);
    const struct machine own_machine = reference_on_own_banks(trial);
    struct frame exact = { 0 }, own = { 0 };
    report_progress(reporter, "comparing", 0.1);
    bool ok = trial_draw(trial, &reference, &comparison->reference, error);
    report_progress(reporter, "comparing", 0.4);
    ok = ok && trial_draw(trial, &exact_machine, &exact, error);
    report_progress(reporter, "comparing", 0.7);
    ok = ok && (read_same_banks(&own_machine, &reference) ||
                trial_draw(trial, &own_machine, &own, error));
    const struct frame *tried = &comparison->tried;
    const struct frame *coded = own.samples ? &own : &comparison->reference;
    if (ok) {
        frames_compare(&comparison->gaps[GAP_HEADLINE], tried, &comparison->reference);
        frames_compare(&comparison->gaps[GAP_CODING], coded, &exact);
        frames_compare(&comparison->gaps[GAP_ARITHMETIC], tried, coded);
        frames_compare(&comparison->gaps[GAP_TOTAL], tried, &exact);
    }
    free(exact.samples);
    free(own.samples);
    return ok;
}

static bool measure(struct comparison *comparison, const struct reporter *reporter,
                    struct error *error)
{
    const struct trial *trial = &comparison->trial;
    const struct rendering *rendering =
        trial_draw(trial, &trial->request.machine, &comparison->tried, error)
            ? renderer_update(trial->renderer, &trial->request, error)
            : NULL;
    if (!rendering)
        return false;
    comparison->pass_count = inspect_pass_count(rendering->host);
    comparison->passes = passes_measure(rendering, &comparison->tried, error);
    if (!comparison->passes || !measure_gaps(comparison, reporter, error))
        return false;
    return comparison->gaps[GAP_HEADLINE].pixels > 0 ||
           fail(error, "%s has no pixel with data, so there is nothing to compare.",
                subject_name(trial->subject));
}

struct comparison *comparison_new(const struct trial *trial, const struct reporter *reporter,
                                  struct error *error)
{
    struct comparison *comparison = allocate(1, sizeof *comparison, error);
    if (!comparison)
        return NULL;
    comparison->trial = *trial;
    const double pixels_most =
        memory_for_cells_bytes(&trial->subject->recipe.options.ground) / PIXEL_BYTES;
    const int stride =
        sample_stride(&trial->subject->facts, (size_t)fmin(pixels_most, PIXELS_MOST));
    comparison->trial.request.view.stride = stride;
    if (stride > 1)
        report_remark(
            reporter, REMARK_NOTE,
            "%s is large for this --memory, so only one row and column in %d are compared.",
            subject_name(trial->subject), stride);
    if (measure(comparison, reporter, error))
        return comparison;
    comparison_free(comparison);
    return NULL;
}

void comparison_free(struct comparison *comparison)
{
    if (!comparison)
        return;
    free(comparison->tried.samples);
    free(comparison->reference.samples);
    free(comparison->passes);
    free(comparison->sun_sweep);
    free(comparison->bits_sweep);
    free(comparison);
}

struct host *comparison_host(const struct comparison *comparison, struct error *error)
{
    const struct trial *trial = &comparison->trial;
    const struct rendering *rendering = renderer_update(trial->renderer, &trial->request, error);
    return rendering ? rendering->host : NULL;
}

struct gap_words gap_words(enum gap gap)
{
    static const struct gap_words WORDS[GAP_COUNT] = {
        [GAP_HEADLINE] = { "against reference",
                           "the machine against double precision on the banks of wide" },
        [GAP_CODING] = { "coding", "storing the attributes in the machine's bits" },
        [GAP_ARITHMETIC] = { "arithmetic", "tables and ALU, on those same banks" },
        [GAP_TOTAL] = { "total", "both together, against exact normals" },
    };
    return WORDS[gap];
}

double comparison_frames_per_second(const struct comparison *comparison)
{
    return CLASSIC_PASSES_PER_SECOND / max_int(1, comparison->pass_count);
}
