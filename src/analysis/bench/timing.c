#include "analysis/bench/timing.h"

#include <stdlib.h>

#include "base/report.h"

enum { SWING_FRAMES = 25, FLIGHT_FRAMES = 100 };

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

/* A quarter of a cell and a tenth of a degree a frame, there and back, and never into the ground.
 */
static struct camera timing_camera(const struct perspective *perspective, struct camera camera,
                                   int frame)
{
    const int step = frame % (2 * FLIGHT_FRAMES), gone = FLIGHT_FRAMES - abs(step - FLIGHT_FRAMES);
    camera.column += 0.25 * gone * sin(radians(camera.heading_deg));
    camera.row -= 0.25 * gone * cos(radians(camera.heading_deg));
    camera.heading_deg += 0.1 * gone;
    /* The way back is a little higher, or a renderer would still have the views of the turn. */
    camera.altitude_m =
        fmax(camera.altitude_m, perspective_ground_m(perspective, camera.column, camera.row) + 2) +
        0.01 * step;
    return camera;
}

/* Without a perspective, the sun moves. */
static struct request request_at(const struct perspective *perspective, struct request request,
                                 int frame)
{
    if (perspective)
        request.view.camera = timing_camera(perspective, request.view.camera, frame);
    else
        request.aspect = timing_aspect(&request.aspect, frame);
    return request;
}

bool timing_measure_flight(struct renderer *renderer, const struct perspective *perspective,
                           struct request start, int frames, struct timing *timing,
                           struct error *error)
{
    struct frame drawn = { 0 };
    double *spans_ms = allocate(2 * (size_t)frames, sizeof *spans_ms, error);
    bool ok = spans_ms && renderer_draw_frame(renderer, &start, &drawn, error);
    for (int frame = 0; ok && frame < frames; frame++) {
        const struct request request = request_at(perspective, start, frame + 1);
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

bool timing_measure(struct renderer *renderer, struct request request, int frames,
                    struct timing *timing, struct error *error)
{
    request.timed = false;
    request.quality = QUALITY_DRAFT;
    for (int frame = min_int(frames, SWING_FRAMES); frame >= 0; frame--) {
        const struct request ahead = request_at(NULL, request, frame);
        if (!renderer_update(renderer, &ahead, error))
            return false;
    }
    return timing_measure_flight(renderer, NULL, request, frames, timing, error);
}
