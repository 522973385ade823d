/* What insolation gives, in the order of a map's bands. All but the hours are in Wh/m2. */
#pragma once

enum quantity { SUN_HOURS, SUN_GLOBAL, SUN_DIRECT, SUN_DIFFUSE, SUN_REFLECTED, QUANTITIES };

struct sun_sums {
    double of[QUANTITIES];
};
