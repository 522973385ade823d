#include "analysis/bench/timing.h"

#include <stdlib.h>

#include "base/report.h"

enum { SWING_FRAMES = 25 };

static struct aspect timing_aspect(const struct aspect *start, int frame)
{
    const double swing = (double)(frame % SWING_FRAMES) / SWING_FRAMES - 0.5;
    return (struct aspect){ fmod(start->sun_azimuth_deg + 8 * swing + 360, 360),
                            clamp(start->sun_elevation_deg + 4 * swing, -90, 90),
                            start->visibility_km * exp(swing / 2) };
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double timing_median(double *numbers, int count)
{
    qsort(numbers, (size_t)count, sizeof *numbers, ascending);
    return (numbers[(count - 1) / 2] + numbers[count / 2]) / 2;
}

bool timing_measure(struct renderer *renderer, struct request request, int frames,
                    struct timing *timing, struct error *error)
{
    const struct aspect start = request.aspect;
    request.timed = false;
    request.quality = QUALITY_DRAFT;
    for (int frame = min_int(frames, SWING_FRAMES); frame >= 0; frame--) {
        request.aspect = timing_aspect(&start, frame);
        if (!renderer_update(renderer, &request, error))
            return false;
    }
    struct frame drawn = { 0 };
    double *spans_ms = allocate(2 * (size_t)frames, sizeof *spans_ms, error);
    bool ok = spans_ms && renderer_draw_frame(renderer, &request, &drawn, error);
    for (int frame = 0; ok && frame < frames; frame++) {
        request.aspect = timing_aspect(&start, frame + 1);
        const double begin_s = clock_now_s();
        ok = renderer_update(renderer, &request, error);
        spans_ms[frames + frame] = 1000 * (clock_now_s() - begin_s);
        ok = ok && renderer_draw_frame(renderer, &request, &drawn, error);
        spans_ms[frame] = 1000 * (clock_now_s() - begin_s);
    }
    if (ok)
        *timing = (struct timing){ timing_median(spans_ms, frames),
                                   timing_median(spans_ms + frames, frames) };
    free(spans_ms);
    free(drawn.samples);
    return ok;
}
