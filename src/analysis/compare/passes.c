#include "analysis/compare/passes.h"

#include "host/inspect.h"
#include "scene/sample.h"

enum { PIXELS_MOST = 1 << 16, TRACES_AT_ONCE = 1 << 15 };

struct pass_sum {
    struct error_sum errors;
    double peak;
};

static size_t choose_pixels(const struct trial_picture *frame, const struct scene_facts *facts,
                            size_t *pixels)
{
    const int stride = sample_stride(facts, PIXELS_MOST), supersample = facts->supersample;
    size_t count = 0;
    for (int y = 0; y < frame->height; y += stride)
        for (int x = 0; x < frame->width; x += stride)
            if (frame->pixels[cell_index(x, y, frame->width)] >> 24 == 0xff)
                pixels[count++] = cell_index(x * supersample, y * supersample, facts->width);
    return count;
}

static bool add_pixels(struct host *host, const size_t *pixels, size_t count, struct pass_sum *sums,
                       struct error *error)
{
    const size_t passes = (size_t)inspect_pass_count(host);
    const size_t batch = TRACES_AT_ONCE / passes + 1;
    struct pass_trace *traces = allocate(batch * passes, sizeof *traces, error);
    bool ok = traces != NULL;
    for (size_t done = 0; ok && done < count; done += batch) {
        const size_t now = count - done < batch ? count - done : batch;
        ok = inspect_pixels(host, pixels + done, now, traces, error);
        for (size_t i = 0; ok && i < now * passes; i++) {
            struct pass_sum *sum = &sums[i % passes];
            error_sum_add(&sum->errors, traces[i].value - traces[i].exact, 1);
            sum->peak = fmax(sum->peak, fabs(traces[i].exact));
        }
    }
    free(traces);
    return ok;
}

struct error_size *passes_measure(const struct rendering *rendering,
                                  const struct trial_picture *frame, struct error *error)
{
    const struct scene_facts *facts = rendering->picture.facts;
    const size_t passes = (size_t)inspect_pass_count(rendering->host);
    struct error_size *sizes = allocate(passes + 1, sizeof *sizes, error);
    struct pass_sum *sums = allocate(passes + 1, sizeof *sums, error);
    size_t *pixels = allocate(PIXELS_MOST, sizeof *pixels, error);
    const bool ok = sizes && sums && pixels &&
                    (passes == 0 || add_pixels(rendering->host, pixels,
                                               choose_pixels(frame, facts, pixels), sums, error));
    for (size_t pass = 0; ok && pass < passes; pass++)
        sizes[pass] = error_size_of(&sums[pass].errors, sums[pass].peak);
    free(pixels);
    free(sums);
    if (ok)
        return sizes;
    free(sizes);
    return NULL;
}
