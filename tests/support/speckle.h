/* A scene of unrelated pixels, which between them try every mix of slope, albedo and depth. */
#pragma once

#include "scene/scene.h"

/* What a pixel holds, worked out without the codings. */
struct speck {
    struct vector normal;
    double albedo[3], depth_m;
    int material;
};

struct speck speck_at(size_t pixel);

/* Its banks are normal, albedo, depth and material (0 to 199). NULL only without memory. */
struct scene *speckle_scene(int width, int height);
