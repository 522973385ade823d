/* What happens to light before the detector: blur, and pointing that is a little off. Beyond a
 * plane's edge, the edge's pixels repeat. */
#pragma once

#include "sensor/options.h"

enum { LENS_RUN_MOST = 1024, LENS_TAPS_MOST = 2 * 4 * BLUR_MOST_PX + 4 };

/* The scene turns clockwise about the picture's centre, and then moves right and down. */
struct pointing {
    double x_px, y_px, roll_deg;
};

/* Along one axis: out[i] is the sum of weights[tap] * in[i + first + tap]. */
struct lens_kernel {
    int first, taps;
    float weights[LENS_TAPS_MOST];
};

struct lens_blur {
    int width, height;
    struct lens_kernel across, down;
};

/* Takes the pointing's shift. Its roll is lens_roll()'s job. */
void lens_focus(struct lens_blur *lens, int width, int height, double blur_px,
                struct pointing pointing);

/* The light on `count` pixels of a row. */
void lens_run(const struct lens_blur *lens, const float *plane, int column, int row, int count,
              float *light);

void lens_roll(const struct lens_blur *lens, const float *plane, double roll_deg, float *turned);
