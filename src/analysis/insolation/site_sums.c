#include "analysis/insolation/site_sums.h"

#include <string.h>

enum { FINE_STEP_S = 60, COARSE_STEP_S = 600, FINE_DAYS_MOST = 32, VIEW_AZIMUTHS = 720 };

/* It ends where the next one starts. The last one is only that end. */
struct time_step {
    struct sun_fix fix; /* at its start */
    double middle_s;
    float hours;
    int part;
    struct sky_light measured;
};

static size_t steps_in(const struct period_part *part, double step_s)
{
    return (size_t)ceil((part->end_s - part->start_s) / step_s);
}

bool timeline_init(struct timeline *timeline, const struct periods *periods, double step_s,
                   const struct daylight *daylight, struct error *error)
{
    const double end_s = periods->at[periods->count - 1].end_s;
    if (step_s == 0)
        step_s =
            end_s - periods->at[0].start_s < FINE_DAYS_MOST * DAY_S ? FINE_STEP_S : COARSE_STEP_S;
    *timeline = (struct timeline){ daylight, .parts = periods->count };
    for (int i = 0; i < periods->count; i++)
        timeline->count += steps_in(&periods->at[i], step_s);
    struct time_step *step = timeline->steps = allocate(timeline->count + 1, sizeof *step, error);
    if (!step)
        return false;
    struct solar_day day = { .noon_s = NAN };
    for (int i = 0; i < periods->count; i++) {
        const struct period_part *part = &periods->at[i];
        const size_t count = steps_in(part, step_s);
        const double span_s = (part->end_s - part->start_s) / (double)count;
        for (size_t j = 0; j < count; j++) {
            const double start_s = part->start_s + (double)j * span_s;
            *step++ = (struct time_step){ solar_day_follow(&day, start_s), start_s + span_s / 2,
                                          (float)(span_s / 3600), i,
                                          daylight_measured(daylight, start_s, start_s + span_s) };
        }
    }
    step->fix = solar_day_follow(&day, end_s);
    return true;
}

/* The cosine-weighted share of the sky above the skyline, above level and in front of the plane. */
static double sky_view_of(const struct solar_plane *plane)
{
    double sum = 0;
    for (int i = 0; i < VIEW_AZIMUTHS; i++) {
        const double azimuth_deg = 360.0 * i / VIEW_AZIMUTHS, up = plane->normal.up;
        const double outward = dot(plane->normal, direction_towards(azimuth_deg, 0));
        const double low =
            fmax(radians(fmax(0, skyline_at(plane->skyline, azimuth_deg))), atan2(-outward, up));
        sum += up * cos(low) * cos(low) + outward * (M_PI / 2 - low - sin(2 * low) / 2);
    }
    return fmin(sum / VIEW_AZIMUTHS, 1);
}

/* The sun at one end of a step. */
struct sighting {
    struct sun sun;
    double clearance_deg, cosine; /* of its centre over the skyline, and on the plane */
    bool night;
};

static struct sighting sight(const struct solar_plane *plane, const struct station *station,
                             const struct sun_fix *fix)
{
    if (station_is_in_night(station, fix))
        return (struct sighting){ { 0, -6, -6, 1 }, -6, 0, true };
    const struct sun sun = station_sun(station, fix);
    return (struct sighting){
        sun, sun.elevation_deg - skyline_at(plane->skyline, sun.azimuth_deg),
        dot(plane->normal, direction_towards(sun.azimuth_deg, sun.elevation_deg)), false
    };
}

/* Narrows a stretch of a step to where a value that changes evenly through it is above zero. */
static void keep_positive(double stretch[2], double before, double after)
{
    if (before <= 0 && after <= 0)
        stretch[1] = 0;
    else if (before < 0)
        stretch[0] = fmax(stretch[0], before / (before - after));
    else if (after < 0)
        stretch[1] = fmin(stretch[1], before / (before - after));
}

void plane_sums(const struct solar_plane *plane, const struct timeline *timeline,
                struct sun_sums *sums)
{
    const struct station station = station_at(plane->latitude_deg, plane->longitude_deg);
    const double sky_view = sky_view_of(plane), low_view = band_view(sky_view, plane->normal.up);
    struct sky_table table = { plane->latitude_deg, .altitude_m = plane->altitude_m };
    struct sighting after = sight(plane, &station, &timeline->steps[0].fix);
    memset(sums, 0, (size_t)timeline->parts * sizeof *sums);
    for (const struct time_step *step = timeline->steps; step < timeline->steps + timeline->count;
         step++) {
        const struct sighting before = after;
        after = sight(plane, &station, &step[1].fix);
        if (before.night && after.night && step->measured.w_m2[LIGHT_DOME] == 0)
            continue;
        const struct sun sun = { 0, (before.sun.elevation_deg + after.sun.elevation_deg) / 2,
                                 (before.sun.true_elevation_deg + after.sun.true_elevation_deg) / 2,
                                 after.sun.distance_au };
        const struct sky_light light =
            timeline->daylight->spells
                ? step->measured
                : daylight_clear(timeline->daylight, &table, sun, step->middle_s);
        double lit[2] = { 0, 1 };
        keep_positive(lit, before.clearance_deg, after.clearance_deg);
        const double over_skyline = fmax(0, lit[1] - lit[0]);
        keep_positive(lit, before.cosine, after.cosine);
        const double on_plane = fmax(0, lit[1] - lit[0]);
        const double share = on_plane * mix(before.cosine, after.cosine, (lit[0] + lit[1]) / 2);
        const double far_sky =
            light.w_m2[LIGHT_DOME] * sky_view + light.w_m2[LIGHT_BAND] * low_view;
        double *sum = sums[step->part].of;
        sum[SUN_HOURS] += step->hours * (plane->shades_itself ? on_plane : over_skyline);
        sum[SUN_DIRECT] += step->hours * light.w_m2[LIGHT_BEAM] * share;
        sum[SUN_DIFFUSE] += step->hours * (light.w_m2[LIGHT_HALO] * share + fmax(0, far_sky));
        sum[SUN_REFLECTED] += step->hours * light.w_m2[LIGHT_GROUND] * (1 - sky_view);
    }
    for (struct sun_sums *sum = sums; sum < sums + timeline->parts; sum++)
        sum->of[SUN_GLOBAL] = sum->of[SUN_DIRECT] + sum->of[SUN_DIFFUSE] + sum->of[SUN_REFLECTED];
}
