#include "analysis/bench/timing.h"

#include <stdlib.h>

#include "base/report.h"

enum { SWING_FRAMES = 25 };

struct aspect timing_aspect(const struct aspect *start, int frame)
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

static bool draw(struct host *renderer, bool values, void *frame, struct error *error)
{
    return values ? host_draw_values(renderer, frame, error)
                  : host_draw(renderer, frame, (size_t)host_shape(renderer).width, error);
}

bool timing_measure(struct host *renderer, const struct aspect *start, int frames, bool values,
                    struct timing *timing, struct error *error)
{
    for (int frame = min_int(frames, SWING_FRAMES); frame >= 0; frame--) {
        const struct aspect aspect = timing_aspect(start, frame);
        if (!host_update(renderer, &aspect, error))
            return false;
    }
    const struct frame_shape shape = host_shape(renderer);
    void *picture =
        allocate_aligned(area(shape.width, shape.height) *
                             (values ? (size_t)shape.channels * sizeof(float) : sizeof(uint32_t)),
                         error);
    double *spans_ms = picture ? allocate(2 * (size_t)frames, sizeof *spans_ms, error) : NULL;
    bool ok = spans_ms && draw(renderer, values, picture, error);
    for (int frame = 0; ok && frame < frames; frame++) {
        const struct aspect aspect = timing_aspect(start, frame + 1);
        const double begin_s = clock_now_s();
        ok = host_update(renderer, &aspect, error);
        spans_ms[frames + frame] = 1000 * (clock_now_s() - begin_s);
        ok = ok && draw(renderer, values, picture, error);
        spans_ms[frame] = 1000 * (clock_now_s() - begin_s);
    }
    if (ok)
        *timing = (struct timing){ timing_median(spans_ms, frames),
                                   timing_median(spans_ms + frames, frames) };
    free(spans_ms);
    free(picture);
    return ok;
}
