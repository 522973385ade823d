#include "analysis/compare/passes.h"

#include <glib.h>

#include "host/inspect.h"
#include "scene/sample.h"

enum { PIXELS_MOST = 1 << 16, TRACES_AT_ONCE = 1 << 15 };

struct pass_sum {
    struct error_sum errors;
    double peak;
};

static size_t choose_pixels(const struct frame *frame, const struct scene_facts *facts,
                            size_t *pixels)
{
    const int stride = sample_stride(facts, PIXELS_MOST), supersample = facts->supersample;
    size_t count = 0;
    for (int y = 0; y < frame->picture.height; y += stride)
        for (int x = 0; x < frame->picture.width; x += stride)
            if (frame_pixel(frame, x, y) >> 24 == 0xff)
                pixels[count++] = cell_index(x * supersample, y * supersample, facts->width);
    return count;
}

static bool add_pixels(struct host *host, const size_t *pixels, size_t count, struct pass_sum *sums,
                       struct error *error)
{
    const size_t passes = (size_t)inspect_pass_count(host);
    const size_t batch = TRACES_AT_ONCE / passes + 1;
    g_autofree struct pass_trace *traces = allocate(batch * passes, sizeof *traces, error);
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
    return ok;
}

struct error_size *passes_measure(const struct rendering *rendering, const struct frame *frame,
                                  struct error *error)
{
    const struct scene_facts *facts = rendering->picture.facts;
    const size_t passes = (size_t)inspect_pass_count(rendering->host);
    g_autofree struct pass_sum *sums = allocate(passes, sizeof *sums, error);
    g_autofree size_t *pixels = allocate(PIXELS_MOST, sizeof *pixels, error);
    if (!sums || !pixels ||
        (passes > 0 &&
         !add_pixels(rendering->host, pixels, choose_pixels(frame, facts, pixels), sums, error)))
        return NULL;
    struct error_size *sizes = allocate(passes, sizeof *sizes, error);
    for (size_t pass = 0; sizes && pass < passes; pass++)
        sizes[pass] = error_size_of(&sums[pass].errors, sums[pass].peak);
    return sizes;
}
