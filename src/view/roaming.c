#include "view/roaming.h"

#include "render/flight.h"
#include "terrain/terrain.h"
#include "view/rounding.h"

static const double SLOWEST_M_S = 25, HEIGHTS_PER_S = 0.8, TURN_DEG_PER_S = 60, EASE_S = 0.12;
static const double USUAL_FOV_DEG = 50, STILL_BELOW = 0.01;
static const double LEG_LEAST_S = 2, LEG_MOST_S = 20, LEG_TURN_DEG_PER_S = 25;

void roaming_place(struct roaming *roaming, const struct scene_facts *plan)
{
    *roaming = (struct roaming){ .plan_width = plan->width,
                                 .plan_height = plan->height,
                                 .metric = plan->metric };
}

void roaming_land(struct roaming *roaming, double column, double row)
{
    roaming->on = true;
    roaming->pose = (struct pose){ column, row, .fov_deg = USUAL_FOV_DEG, .walking = true };
}

void roaming_see(struct roaming *roaming, const struct pose *asked, const struct camera *camera,
                 double ground_m)
{
    struct pose *pose = &roaming->pose;
    roaming->clearance_m = camera->altitude_m - ground_m;
    roaming->seen =
        (struct pose){ camera->column,    camera->row,     camera->altitude_m, camera->heading_deg,
                       camera->pitch_deg, camera->fov_deg, pose->walking,      true };
    if (!asked || !roaming->on)
        return;
    if (roaming->playing || (!pose->aimed && asked->column == pose->column))
        *pose = roaming->seen;
    else if (pose->aimed && asked->altitude_m != camera->altitude_m && !isnan(ground_m))
        pose->altitude_m = pose->walking ? camera->altitude_m
                                         : fmax(pose->altitude_m, ground_m + WALKING_HEIGHT_M);
}

/* The ground passes at about the same rate from any height. */
double roaming_speed_m_s(const struct roaming *roaming)
{
    const double height_m = isnan(roaming->clearance_m) ? 1000 : roaming->clearance_m;
    return (SLOWEST_M_S + HEIGHTS_PER_S * height_m) * exp2(roaming->pace_doublings);
}

static struct cell_axes axes_at(const struct roaming *roaming, const struct pose *pose)
{
    return metric_at(&roaming->metric, pose->column / roaming->plan_width,
                     pose->row / roaming->plan_height)
        .axes;
}

/* A walker stays on the terrain. A flyer may back away from it, to see it whole. */
static double confined(double place, int side, bool walking)
{
    return walking ? clamp(place, 0.5, side - 0.5) : clamp(place, -side, 2.0 * side);
}

void roaming_move(struct roaming *roaming, double ahead_m, double right_m, double up_m)
{
    struct pose *pose = &roaming->pose;
    if (!pose->aimed)
        return;
    roaming->playing = false;
    pose->walking &= up_m <= 0;
    const struct vector ahead =
        direction_towards(pose->heading_deg, pose->walking ? 0 : pose->pitch_deg);
    const struct vector right = direction_towards(pose->heading_deg + 90, 0);
    const struct grid_step step =
        grid_step_of(axes_at(roaming, pose), ahead.east * ahead_m + right.east * right_m,
                     ahead.north * ahead_m + right.north * right_m);
    pose->column = confined(pose->column + step.columns, roaming->plan_width, pose->walking);
    pose->row = confined(pose->row + step.rows, roaming->plan_height, pose->walking);
    pose->altitude_m = clamp(pose->altitude_m + ahead.up * ahead_m + up_m, -2e4, 2e6);
}

void roaming_look(struct roaming *roaming, double right_deg, double up_deg)
{
    struct pose *pose = &roaming->pose;
    roaming->playing = false;
    pose->heading_deg = wrap(pose->heading_deg + right_deg, 360);
    pose->pitch_deg = clamp(pose->pitch_deg + up_deg, -90, 90);
}

static bool is_driven(const struct roaming *roaming)
{
    for (int drive = 0; drive < DRIVES; drive++)
        if (roaming->motion[drive] != 0)
            return true;
    return false;
}

void roaming_tick(struct roaming *roaming, const double drives[DRIVES], double span_s)
{
    double *motion = roaming->motion;
    for (int drive = 0; drive < DRIVES; drive++) {
        motion[drive] = mix(drives[drive], motion[drive], exp(-span_s / EASE_S));
        if (drives[drive] == 0 && fabs(motion[drive]) < STILL_BELOW)
            motion[drive] = 0;
    }
    if (is_driven(roaming)) {
        const double way_m = roaming_speed_m_s(roaming) * span_s;
        const double turn_deg = TURN_DEG_PER_S * span_s * roaming->pose.fov_deg / USUAL_FOV_DEG;
        roaming_look(roaming, motion[DRIVE_TURN] * turn_deg, motion[DRIVE_TILT] * turn_deg);
        roaming_move(roaming, motion[DRIVE_AHEAD] * way_m, motion[DRIVE_RIGHT] * way_m,
                     motion[DRIVE_UP] * way_m);
    }
    if (!roaming->playing)
        return;
    const struct kept_pose *last = &roaming->tour.at[roaming->tour.count - 1];
    roaming->played_frames = fmin(roaming->played_frames + span_s * FRAMES_A_SECOND, last->frame);
    if (roaming->played_frames == last->frame) {
        roaming->playing = false;
        roaming->pose = last->pose;
    }
}

bool roaming_is_moving(const struct roaming *roaming)
{
    return roaming->on && (roaming->playing || is_driven(roaming));
}

static double leg_s(const struct roaming *roaming, const struct pose *from, const struct pose *to)
{
    const struct cell_axes axes = axes_at(roaming, to);
    const double columns = to->column - from->column, rows = to->row - from->row;
    const struct vector way = { columns * axes.column_east_m + rows * axes.row_east_m,
                                columns * axes.column_north_m + rows * axes.row_north_m,
                                to->altitude_m - from->altitude_m };
    const double turn_deg =
        hypot(remainder(to->heading_deg - from->heading_deg, 360), to->pitch_deg - from->pitch_deg);
    return clamp(
        fmax(sqrt(dot(way, way)) / roaming_speed_m_s(roaming), turn_deg / LEG_TURN_DEG_PER_S),
        LEG_LEAST_S, LEG_MOST_S);
}

bool roaming_keep(struct roaming *roaming, double unix_s)
{
    struct tour *tour = &roaming->tour;
    if (tour->count == POSES_MOST)
        return false;
    struct kept_pose *kept = &tour->at[tour->count];
    *kept = (struct kept_pose){ roaming->pose, 0, unix_s };
    if (tour->count)
        kept->frame = kept[-1].frame +
                      (int)lround(FRAMES_A_SECOND * leg_s(roaming, &kept[-1].pose, &kept->pose));
    tour->count++;
    tour->edits++;
    return true;
}

bool tour_moves_sun(const struct tour *tour)
{
    bool moves = false;
    for (int i = 0; i < tour->count; i++) {
        if (isnan(tour->at[i].unix_s))
            return false;
        moves |= tour->at[i].unix_s != tour->at->unix_s;
    }
    return moves;
}

double tour_unix_s(const struct tour *tour, double frame)
{
    const struct kept_pose *to = tour->at + 1;
    while (to < tour->at + tour->count - 1 && to->frame < frame)
        to++;
    return mix(to[-1].unix_s, to->unix_s, (frame - to[-1].frame) / (to->frame - to[-1].frame));
}

bool poses_equal(const struct pose *a, const struct pose *b)
{
    return a->column == b->column && a->row == b->row && a->walking == b->walking &&
           a->altitude_m == b->altitude_m && a->heading_deg == b->heading_deg &&
           a->pitch_deg == b->pitch_deg && a->fov_deg == b->fov_deg && a->aimed == b->aimed;
}
