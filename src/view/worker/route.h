/* The poses that the user kept, as a flight that stays above the ground. */
#pragma once

#include "render/flight.h"
#include "view/roaming.h"

/* A zeroed route is empty. It must stay where it is. */
struct kept_route {
    unsigned edits; /* of the tour that it was made from */
    struct path path;
    struct flight flight;
};

/* Makes it again if the tour has changed. */
bool route_follow(struct kept_route *route, const struct tour *tour, const struct subject *subject,
                  struct error *error);
void route_free(struct kept_route *route);

/* As CSV. `offset_s` is that of the clock in which to write times. */
bool route_write(const struct kept_route *route, const char *path, int offset_s,
                 struct error *error);

/* The subject's camera in a pose, and never under the ground. */
struct camera camera_in_pose(const struct subject *subject, const struct pose *pose);
