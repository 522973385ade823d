/* What happens to light before the detector: blur, and pointing that is a little off. Beyond a
 * plane's edge, the edge's pixels repeat. */
#pragma once

#include "base/maths.h"
#include "sensor/options.h"

enum { BLUR_RUN_MOST = 1024, BLUR_TAPS_MOST = 2 * 4 * BLUR_MOST_PX + 4 };

/* The scene turns clockwise about the picture's centre, and then moves right and down. */
struct pointing {
    double x_px, y_px, roll_deg;
};

/* The same shift along the axes that the scene had before it turned. */
static inline struct pointing pointing_unturned(struct pointing pointing)
{
    const double sine = sin(radians(pointing.roll_deg)), cosine = cos(radians(pointing.roll_deg));
    return (struct pointing){ cosine * pointing.x_px + sine * pointing.y_px,
                              cosine * pointing.y_px - sine * pointing.x_px, 0 };
}

/* Along one axis: out[i] is the sum of weights[tap] * in[i + first + tap]. */
struct blur_kernel {
    int first, taps;
    float weights[BLUR_TAPS_MOST];
};

struct blur {
    int width, height;
    struct blur_kernel across, down;
};

/* Takes the pointing's shift. Its roll is roll_plane()'s job. */
void blur_init(struct blur *blur, int width, int height, double blur_px, struct pointing pointing);

/* The light on `count` pixels of a row. */
void blur_run(const struct blur *blur, const float *plane, int column, int row, int count,
              float *light);

void roll_plane(const struct blur *blur, const float *plane, double roll_deg, float *turned);
