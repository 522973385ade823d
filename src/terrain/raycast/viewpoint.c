#include "terrain/raycast/viewpoint.h"

enum { PLACES_A_SIDE = 11, ALTITUDES = 5, BEARINGS = 72, SAMPLES = 96 };

#define BEARING_DEG (360.0 / BEARINGS)
#define SHARP_CELLS 330 /* across the picture */
#define WIDE_M 5e3      /* across the picture, even where cells are fine */
#define CLEAR_M 25e3
#define SKY_SHARE 0.3
#define AFTERNOON_SUN_DEG 225.0

/* The ground along one bearing, at distances that grow by a fixed ratio. */
struct profile {
    float height_m[SAMPLES]; /* NaN off the terrain */
    float slope[SAMPLES];    /* of the line of sight that clears this sample and all before it */
    bool cut[SAMPLES];       /* in sight, and the data ends or resumes here */
};

struct surroundings {
    const struct relief *relief;
    double distance_m[SAMPLES];
    double log_distance[SAMPLES];
    double blur[SAMPLES]; /* from cells that show close up, or from haze far away */
    double horizon;       /* the slope of the line of sight to where a plain would end */
    struct profile profiles[BEARINGS];
};

struct camera_candidate {
    struct camera camera;
    double score;
};

double viewpoint_span_m(const struct relief *relief)
{
    return geodesic_cell_m(&relief->terrain) *
           sqrt((double)area(relief->terrain.width, relief->terrain.height));
}

static void sample_profiles(struct surroundings *around, const struct camera *camera)
{
    const struct relief *relief = around->relief;
    struct eye eye;
    eye_init(&eye, relief, camera_place(camera), relief->high_m, 0);
    const double reach_m = eye.leg_m * EYE_LEGS, cell_m = geodesic_cell_m(&relief->terrain);
    const double nearest_m = clamp(cell_m, reach_m / 400, reach_m / 20);
    const double sharp_m = fmin(fmax(cell_m * SHARP_CELLS, WIDE_M), viewpoint_span_m(relief) / 2) /
                           (2 * tan(radians(camera->fov_deg) / 2));
    const double clear_m = fmax(CLEAR_M, sharp_m);
    for (int i = 0; i < SAMPLES; i++) {
        around->distance_m[i] = nearest_m * pow(reach_m / nearest_m, (double)i / SAMPLES);
        around->log_distance[i] = log(around->distance_m[i]);
        around->blur[i] = pow(fmax(0, log(sharp_m) - around->log_distance[i]), 2) +
                          pow(fmax(0, around->log_distance[i] - log(clear_m)), 2);
    }
    for (int bearing = 0; bearing < BEARINGS; bearing++) {
        const struct vector way = direction_towards(camera->heading_deg + bearing * BEARING_DEG, 0);
        struct cell_point knots[EYE_LEGS + 1];
        eye_track(&eye, ray_bearing((struct ray){ way.east, way.north, 0 }), knots);
        for (int i = 0; i < SAMPLES; i++) {
            const double legs = around->distance_m[i] / eye.leg_m;
            const struct cell_point *knot = &knots[(int)clamp(legs, 0, EYE_LEGS - 1)];
            const double share = legs - (double)(knot - knots);
            around->profiles[bearing].height_m[i] = (float)relief_height_m(
                relief, mix(knot[0].x, knot[1].x, share), mix(knot[0].y, knot[1].y, share));
        }
    }
}

static void look_from(struct surroundings *around, double altitude_m)
{
    const struct relief *relief = around->relief;
    const double radius_m = relief->terrain.metric->radius_m;
    around->horizon = -sqrt(2 * fmax(altitude_m - relief->low_m, 0) / radius_m);
    for (int bearing = 0; bearing < BEARINGS; bearing++) {
        struct profile *profile = &around->profiles[bearing];
        double skyline = -1e3;
        for (int i = 0; i < SAMPLES; i++) {
            const double distance_m = around->distance_m[i];
            const double slope =
                (profile->height_m[i] - altitude_m) / distance_m - distance_m / (2 * radius_m);
            const bool in_sight = slope > skyline;
            skyline = in_sight ? slope : skyline;
            profile->slope[i] = (float)skyline;
            profile->cut[i] = in_sight && isnan(profile->height_m[min_int(i + 1, SAMPLES - 1)] +
                                                profile->height_m[max_int(i - 1, 0)]);
        }
    }
}

/* Sums over the part of the surroundings that a picture holds. Shares are of the picture's height.
 */
struct picture_sums {
    double bottom, top; /* the picture's, as slopes */
    double ground, height, height2, depth, depth2, blur, steepness;
    double ridges, cuts, gap, worst_blur;
};

static void add_profile(struct picture_sums *sums, const struct surroundings *around,
                        const struct profile *profile)
{
    const struct relief *relief = around->relief;
    const double tall = sums->top - sums->bottom, relief_m = relief->high_m - relief->low_m + 1;
    double ridges = 0;
    for (int i = 1, last_seen = 0; i < SAMPLES; i++) {
        if (profile->slope[i] == profile->slope[i - 1])
            continue;
        const double share = (clamp(profile->slope[i], sums->bottom, sums->top) -
                              clamp(profile->slope[i - 1], sums->bottom, sums->top)) /
                             tall;
        if (share > 0 && isnan(profile->height_m[i - 1])) {
            sums->gap += share;
        } else if (share > 0) {
            const double height = (profile->height_m[i] - relief->low_m) / relief_m;
            const double rise = (profile->height_m[i] - profile->height_m[i - 1]) /
                                (around->distance_m[i] - around->distance_m[i - 1]);
            sums->ground += share;
            sums->height += share * height;
            sums->height2 += share * height * height;
            sums->depth += share * around->log_distance[i];
            sums->depth2 += share * around->log_distance[i] * around->log_distance[i];
            sums->blur += share * around->blur[i];
            if (around->distance_m[i] < CLEAR_M)
                sums->worst_blur = fmax(sums->worst_blur, around->blur[i]);
            sums->steepness += share * sqrt(clamp(fabs(rise), 0, 0.5));
            sums->cuts += profile->cut[i];
            ridges += i - last_seen > 2;
        }
        last_seen = i;
    }
    sums->ridges += sqrt(ridges);
    sums->gap += pow(clamp((around->horizon - profile->slope[SAMPLES - 1]) / tall, 0, 1), 2);
}

static double spread(double sum, double sum2, double weight)
{
    return weight > 0 ? sqrt(fmax(sum2 / weight - sum * sum / (weight * weight), 0)) : 0;
}

/* Sets the pitch unless it is NaN, and returns how good the picture is. Weights are by eye. */
static double score_view(const struct surroundings *around, int bearing, struct camera *camera)
{
    const int side = (int)ceil(camera->fov_deg / 2 / BEARING_DEG), count = 2 * side + 1;
    const double half_tall =
        atan(tan(radians(camera->fov_deg) / 2) * camera->height / camera->width);
    double skyline = 0, skyline2 = 0, summit = -M_PI / 2;
    for (int i = -side; i <= side; i++) {
        const double slope =
            around->profiles[(bearing + i + BEARINGS) % BEARINGS].slope[SAMPLES - 1];
        const double angle = atan(slope > -1e3 ? slope : around->horizon);
        skyline += angle;
        skyline2 += angle * angle;
        summit = fmax(summit, angle);
    }
    if (isnan(camera->pitch_deg))
        camera->pitch_deg =
            round(10 * degrees(fmax(skyline / count - (1 - 2 * SKY_SHARE) * half_tall,
                                    summit - 0.8 * half_tall))) /
            10;
    struct picture_sums sums = { .bottom = tan(fmax(radians(camera->pitch_deg) - half_tall, -1.56)),
                                 .top = tan(fmin(radians(camera->pitch_deg) + half_tall, 1.56)) };
    for (int i = -side; i <= side; i++)
        add_profile(&sums, around, &around->profiles[(bearing + i + BEARINGS) % BEARINGS]);

    const double from_sun = radians(camera->heading_deg - AFTERNOON_SUN_DEG);
    return 5 * spread(sums.height, sums.height2, sums.ground) +
           1.2 * fmin(spread(sums.depth, sums.depth2, sums.ground), 0.5) +
           4 * fmin(spread(skyline, skyline2, count) / half_tall, 0.08) +
           1.2 * pow(sin(from_sun), 2) - 0.2 * cos(from_sun) - 0.5 * sums.worst_blur +
           (0.6 * sums.ridges + 5 * sums.steepness + 6 * fmin(sums.ground, 0.6 * count) -
            7 * sums.blur - 0.7 * sums.cuts - 30 * sums.gap) /
               count;
}

/* Among the summits, or on gentle ground high enough to see across it. NaN to skip a choice. */
static double altitude_choice(const struct relief *relief,
                              const struct viewpoint_constraints *fixed, double ground_m,
                              int choice)
{
    if (!isnan(fixed->altitude_m))
        return choice == 0 ? fixed->altitude_m : NAN;
    if (!isnan(fixed->above_m))
        return choice == 0 ? ground_m + fixed->above_m : NAN;
    const double span_m = viewpoint_span_m(relief);
    const double among_m = mix(relief->low_m, relief->high_m, 0.55 + 0.2 * choice);
    return ceil(fmax(among_m, fmax(ground_m, relief->low_m) + span_m * 0.003 * pow(2.3, choice)));
}

static struct camera_candidate best_at(struct surroundings *around,
                                       const struct viewpoint_constraints *fixed,
                                       struct camera camera)
{
    struct camera_candidate best = { .score = -INFINITY };
    const struct cell_point place = camera_place(&camera);
    const double ground_m = relief_height_m(around->relief, place.x, place.y);
    sample_profiles(around, &camera);
    for (int choice = 0; choice < ALTITUDES; choice++) {
        camera.altitude_m = altitude_choice(around->relief, fixed, ground_m, choice);
        if (isnan(camera.altitude_m))
            continue;
        look_from(around, camera.altitude_m);
        for (int bearing = 0; bearing < (isnan(fixed->heading_deg) ? BEARINGS : 1); bearing++) {
            struct camera_candidate candidate = { .camera = camera };
            candidate.camera.heading_deg += bearing * BEARING_DEG;
            candidate.score = score_view(around, bearing, &candidate.camera);
            best = candidate.score > best.score ? candidate : best;
        }
    }
    return best;
}

/* A lattice whose outer ring lies off the grid, from where a small terrain is seen whole. Inside,
 * it moves on to the first whole patch, so that thin or ragged data has places too. */
static struct cell_point place_choice(const struct relief *relief, int choice)
{
    const int width = relief->terrain.width - 1, height = relief->terrain.height - 1;
    const int spans = PLACES_A_SIDE - 2, lattice_row = choice / PLACES_A_SIDE;
    const int row = (int)floor(height * (lattice_row - 0.5) / spans);
    const int column = (int)floor(width * (choice % PLACES_A_SIDE - 0.5) / spans);
    for (int y = row; min_int(row, column) >= 0 && y < min_int(height, row + 1 + height / spans);
         y++)
        for (int x = column; x < min_int(width, column + 1 + width / spans); x++)
            if (!isnan(relief_height_m(relief, x, y)))
                return (struct cell_point){ x, y };
    return (struct cell_point){ column, row };
}

bool viewpoint_choose(const struct relief *relief, const struct viewpoint_constraints *fixed,
                      struct camera *camera, struct error *error)
{
    camera->heading_deg = isnan(fixed->heading_deg) ? 0 : fixed->heading_deg;
    camera->pitch_deg = fixed->pitch_deg;
    const int count = isnan(fixed->place.x) ? PLACES_A_SIDE * PLACES_A_SIDE : 1;
    struct camera_candidate candidates[PLACES_A_SIDE * PLACES_A_SIDE],
        best = { .score = -INFINITY };
#pragma omp parallel for schedule(dynamic) if (count > 1)
    for (int choice = 0; choice < count; choice++) {
        const struct cell_point place = count > 1 ? place_choice(relief, choice) : fixed->place;
        struct camera placed = *camera;
        placed.column = place.x + 0.5;
        placed.row = place.y + 0.5;
        candidates[choice] = best_at(&(struct surroundings){ .relief = relief }, fixed, placed);
    }
    for (int choice = 0; choice < count; choice++)
        best = candidates[choice].score > best.score ? candidates[choice] : best;
    *camera = best.camera;
    return isfinite(best.score) ||
           fail(error, "found no ground to put a camera over. Give --camera and --look-at.");
}
