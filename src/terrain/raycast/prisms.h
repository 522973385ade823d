/* Where a camera's rays meet upright walls under flat roofs. */
#pragma once

#include "scene/walls.h"
#include "terrain/raycast/lens.h"

struct prism_hit {
    float depth_m; /* 0 where no prism is seen */
    float column, row, altitude_m, roof_m;
    float east, north; /* a wall's normal; 0 on a roof */
};

/* Both arrays cover the camera's bank pixels. `hits` starts zeroed, and gets what is nearer than
 * `ground_m`, which is infinite on the sky. */
bool prisms_cast(const struct scene_facts *plan, const struct camera *camera, const float *ground_m,
                 struct prism_hit *hits, struct error *error);
