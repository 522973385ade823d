/* The true outlines of a plan's buildings, which its cells only approximate. */
#pragma once

enum { WALLS_MOST = 1 << 24 };

/* On the plan's map, with the building on its left. */
struct wall {
    double from_x, from_y, to_x, to_y;
    double foot_m, roof_m; /* above the datum; the foot is under the ground */
};

struct walls {
    int count;
    struct wall at[];
};
