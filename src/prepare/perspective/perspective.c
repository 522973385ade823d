#include "prepare/perspective/perspective.h"

#include "prepare/perspective/camera.h"
#include "prepare/perspective/plan.h"

bool perspective_camera(const struct perspective *perspective, const struct camera_options *options,
                        struct camera *camera, struct error *error)
{
    if (!camera_from_options(&perspective->plan->facts, &perspective->relief, options, camera,
                             error))
        return false;
    *camera = camera_rounded(*camera);
    return camera_check(&perspective->relief, camera, error);
}

bool perspective_pick(const struct perspective *perspective, const struct camera *camera, double x,
                      double y, struct target *target)
{
    const struct lens lens = lens_of(camera);
    struct eye eye;
    eye_init(&eye, &perspective->relief, camera_place(camera), camera->altitude_m,
             camera->heading_deg);
    const struct ray ray = lens_ray(&lens, x * camera->supersample, y * camera->supersample);
    struct ray_hit sighting;
    if (eye_cast(&eye, ray, 0, &sighting) != MEETS_GROUND)
        return false;
    *target = (struct target){ sighting.place.x + 0.5, sighting.place.y + 0.5, sighting.altitude_m,
                               sighting.depth_m };
    return true;
}

void perspective_orbit(const struct perspective *perspective, const struct target *target,
                       struct camera *camera)
{
    camera_orbit(&perspective->relief, target, camera);
}
