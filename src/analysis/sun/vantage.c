#include "analysis/sun/vantage.h"

#include <stdlib.h>

#include "prepare/plan/plan.h"
#include "scene/surround.h"
#include "terrain/horizon/far.h"

enum { CELLS_MOST = 600000000, UNCROPPED_CELLS_MOST = 100000000 };

/* An edge is in doubt when it is this near, or when terrain as high as the known could stand there
 * this far over the skyline. */
static const double NEAR_EDGE_M = 2000, DOUBT_DEG = 3;

/* An eye above the ground sees the terrain around a crop otherwise than its horizons do. */
static struct scene *uncropped(const struct subject *subject)
{
    struct prepare_options options = subject->recipe.options;
    struct error ignored;
    options.ground.extent.count = 0;
    struct scene *whole = plan_open(&subject->recipe.dtms, &options, NULL, &ignored);
    if (whole && whole->facts.placed &&
        area(whole->facts.width, whole->facts.height) <= UNCROPPED_CELLS_MOST)
        return whole;
    scene_release(whole);
    return NULL;
}

bool vantage_open(struct vantage *vantage, const struct subject *subject, double above_ground_m,
                  const struct reporter *reporter, struct error *error)
{
    const bool stored = !scene_is_plan_in_the_making(subject->scene);
    const bool cropped = subject->recipe.options.ground.extent.count;
    vantage->name = subject_name(subject);
    vantage->facts = &subject->scene->facts;
    vantage->scene = cropped && !stored ? uncropped(subject) : NULL;
    if (!vantage->scene) {
        vantage->scene = scene_hold(subject->scene);
        vantage->stored_horizons = (cropped || stored) && !vantage->facts->surround &&
                                   scene_has_bank(subject->scene, "horizon");
    }
    if (vantage->stored_horizons && above_ground_m > 2)
        report_remark(reporter, REMARK_WARNING,
                      "any terrain around %s is known only as seen from the ground. For an eye "
                      "above it, pass the whole DTM or --surround.",
                      vantage->name);
    const struct scene_facts *facts = &vantage->scene->facts;
    if (area(facts->width, facts->height) > CELLS_MOST)
        return fail(error,
                    "%s has over %d million cells, too many to hold for a skyline. Pass "
                    "--extent with a box around the spot: the terrain outside it still counts.",
                    vantage->name, CELLS_MOST / 1000000);
    vantage->height_m = allocate(area(facts->width, facts->height), sizeof(float), error);
    if (!vantage->height_m || !scene_read_heights(vantage->scene, vantage->height_m, error))
        return false;
    vantage->anywhere = observer_of(&(struct terrain){
        facts->width, facts->height, vantage->height_m, .metric = &facts->metric });
    return true;
}

void vantage_close(struct vantage *vantage)
{
    free(vantage->height_m);
    scene_release(vantage->scene);
}

bool vantage_stand(const struct vantage *vantage, struct grid_point cell, double above_ground_m,
                   struct observer *observer)
{
    const struct scene_facts *held = &vantage->scene->facts;
    if (vantage->facts != held)
        cells_carry(vantage->facts->transform, held->transform, &cell.x, &cell.y);
    *observer = vantage->anywhere;
    return cell.x >= 0 && cell.y >= 0 && cell.x <= held->width && cell.y <= held->height &&
           observer_stand(observer, cell.x - 0.5, cell.y - 0.5, above_ground_m);
}

bool vantage_skyline(const struct vantage *vantage, const struct observer *observer, int every,
                     struct skyline *skyline, struct error *error)
{
    const struct far_site far = far_site_of(&vantage->scene->facts);
    const int rays = SKYLINE_AZIMUTHS / every;
    float traced_deg[SKYLINE_AZIMUTHS];
#pragma omp parallel for schedule(dynamic, 16)
    for (int i = 0; i < rays; i++)
        traced_deg[i] = (float)observer_trace(observer, 360.0 * i / rays, NULL, NULL);
    far_raise_skyline(&far, observer->column + 0.5, observer->row + 0.5, observer->eye_m,
                      traced_deg, rays);
    for (int i = 0; i < rays; i++)
        for (int j = 0; j < every; j++)
            skyline->elevation_deg[i * every + j] =
                mix_float(traced_deg[i], traced_deg[(i + 1) % rays], (float)j / (float)every);
    return !vantage->stored_horizons ||
           observer_add_surroundings(observer, vantage->scene, skyline, error);
}

struct edge_doubt vantage_doubt(const struct vantage *vantage, const struct observer *observer,
                                const struct skyline *skyline)
{
    struct edge_doubt doubt = { INFINITY, 0 };
    const double relief_m = observer->highest_m - observer->lowest_m;
    const double rise_m = fmax(observer->highest_m - observer->eye_m, relief_m / 4);
    const double latitude_deg = vantage->facts->latitude_deg;
    if (vantage->facts->surround || relief_m < 1)
        return doubt;
    for (int azimuth_deg = 0; azimuth_deg < 360; azimuth_deg += 5) {
        const double poleward = cos(radians(azimuth_deg)) * (latitude_deg < 0 ? -1 : 1);
        const double reach_m = observer_reach_m(observer, azimuth_deg);
        const double could_deg = degrees(atan2(rise_m, reach_m)) - reach_m / 222e3;
        const bool sunward = poleward * cos(radians(latitude_deg)) < sin(radians(24));
        const bool open = could_deg > skyline_at(skyline, azimuth_deg) + DOUBT_DEG;
        if (sunward && reach_m < doubt.reach_m &&
            (open || (reach_m < NEAR_EDGE_M && !vantage->stored_horizons)))
            doubt = (struct edge_doubt){ reach_m, (azimuth_deg + 22) / 45 % 8 };
    }
    return doubt;
}

void vantage_warn_of_edge(const struct vantage *vantage, struct edge_doubt doubt, const char *who,
                          const struct reporter *reporter)
{
    static const char *const OCTANTS[] = { "north", "north-east", "east", "south-east",
                                           "south", "south-west", "west", "north-west" };
    const bool km = doubt.reach_m >= 1000;
    if (isfinite(doubt.reach_m))
        report_remark(reporter, REMARK_WARNING,
                      "%s reaches only %.*f %s to the %s of %s, so shadows from beyond that edge "
                      "may be missing. Pass a wider terrain, or --surround FILE.",
                      vantage->name, km, doubt.reach_m / (km ? 1000 : 1), km ? "km" : "m",
                      OCTANTS[doubt.octant], who);
}
