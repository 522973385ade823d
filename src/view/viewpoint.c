#include "view/viewpoint.h"

#include "terrain/terrain.h"
#include "view/rounding.h"

static const double ZOOM_MOST = 32, FILL_SHOWS_LEAST = 0.7;
static const double NEAREST_M = 10, FARTHEST_M = 2e6;
static const double TURN_DEG_PER_SCREEN = 140, PITCH_LOWEST_DEG = -89, PITCH_HIGHEST_DEG = 30;

static double framed_zoom(const struct viewpoint *viewpoint, enum framing framing)
{
    const double across = (double)viewpoint->screen_width / max_int(viewpoint->scene_width, 1);
    const double down =
        viewpoint->screen_height / fmax(viewpoint->scene_height * viewpoint->cell_shape, 1);
    return framing == FRAMING_FILL ? fmax(across, down) : fmin(across, down);
}

static void keep_framing(struct viewpoint *viewpoint)
{
    if (viewpoint->framing == FRAMING_FREE)
        return;
    viewpoint->zoom = framed_zoom(viewpoint, viewpoint->framing);
    viewpoint->centre_x = viewpoint->scene_width / 2.0;
    viewpoint->centre_y = viewpoint->scene_height / 2.0;
}

/* A grid in degrees is shown in the ground's proportions. Nearly square cells count as square. */
static double cell_shape(struct cell_axes axes)
{
    const double shape =
        hypot(axes.row_east_m, axes.row_north_m) / hypot(axes.column_east_m, axes.column_north_m);
    return isnormal(shape) && fabs(shape - 1) > 0.02 ? clamp(shape, 0.05, 20) : 1;
}

void viewpoint_place(struct viewpoint *viewpoint, const struct scene_facts *facts)
{
    *viewpoint = (struct viewpoint){ .screen_width = viewpoint->screen_width,
                                     .screen_height = viewpoint->screen_height,
                                     .scene_width = facts->width / facts->supersample,
                                     .scene_height = facts->height / facts->supersample,
                                     .can_orbit = !facts->perspective,
                                     .axes = metric_at(&facts->metric, 0.5, 0.5).axes };
    viewpoint->cell_shape = facts->perspective ? 1 : cell_shape(viewpoint->axes);
    if (framed_zoom(viewpoint, FRAMING_WHOLE) <
        FILL_SHOWS_LEAST * framed_zoom(viewpoint, FRAMING_FILL))
        viewpoint->framing = FRAMING_WHOLE;
    keep_framing(viewpoint);
}

void viewpoint_resize(struct viewpoint *viewpoint, int width, int height)
{
    viewpoint->screen_width = max_int(width, 1);
    viewpoint->screen_height = max_int(height, 1);
    keep_framing(viewpoint);
}

static void move_target(struct viewpoint *viewpoint, double azimuth_deg, double distance_m)
{
    const struct vector way = direction_towards(azimuth_deg, 0);
    const struct grid_step step =
        grid_step_of(viewpoint->axes, way.east * distance_m, way.north * distance_m);
    struct target *target = &viewpoint->orbit.target;
    target->column = clamp(target->column + step.columns, 0, viewpoint->scene_width);
    target->row = clamp(target->row + step.rows, 0, viewpoint->scene_height);
}

static void centre_on(struct viewpoint *viewpoint, double x, double y)
{
    viewpoint->framing = FRAMING_FREE;
    viewpoint->centre_x = clamp(x, 0, viewpoint->scene_width);
    viewpoint->centre_y = clamp(y, 0, viewpoint->scene_height);
}

void viewpoint_slide(struct viewpoint *viewpoint, double right, double down)
{
    if (!viewpoint->orbiting) {
        centre_on(viewpoint, viewpoint->centre_x - right / viewpoint->zoom,
                  viewpoint->centre_y - down / (viewpoint->zoom * viewpoint->cell_shape));
        return;
    }
    const double heading_deg = viewpoint->orbit.heading_deg;
    const double pixel_m = viewpoint->orbit.target.distance_m / viewpoint->screen_width;
    move_target(viewpoint, heading_deg - 90, right * pixel_m);
    move_target(viewpoint, heading_deg, 2 * down * pixel_m);
}

void viewpoint_turn(struct viewpoint *viewpoint, double right, double down)
{
    if (!viewpoint->orbiting) {
        viewpoint_slide(viewpoint, right, down);
        return;
    }
    struct orbit *orbit = &viewpoint->orbit;
    const double pixel_deg = TURN_DEG_PER_SCREEN / viewpoint->screen_width;
    orbit->heading_deg = wrap(orbit->heading_deg + right * pixel_deg, 360);
    orbit->pitch_deg =
        clamp(orbit->pitch_deg - down * pixel_deg, PITCH_LOWEST_DEG, PITCH_HIGHEST_DEG);
}

void viewpoint_zoom(struct viewpoint *viewpoint, double doublings, double x, double y)
{
    if (viewpoint->orbiting) {
        double *distance_m = &viewpoint->orbit.target.distance_m;
        if (orbit_is_set(&viewpoint->orbit))
            *distance_m = clamp(*distance_m / exp2(doublings), NEAREST_M, FARTHEST_M);
        return;
    }
    const double before = viewpoint->zoom;
    viewpoint->zoom =
        clamp(before * exp2(doublings), fmin(1, framed_zoom(viewpoint, FRAMING_WHOLE) / 2),
              fmax(ZOOM_MOST, framed_zoom(viewpoint, FRAMING_FILL)));
    const double pull = 1 / before - 1 / viewpoint->zoom;
    centre_on(viewpoint, viewpoint->centre_x + (x - viewpoint->screen_width / 2.0) * pull,
              viewpoint->centre_y +
                  (y - viewpoint->screen_height / 2.0) * pull / viewpoint->cell_shape);
}

void viewpoint_reset(struct viewpoint *viewpoint)
{
    if (viewpoint->orbiting) {
        viewpoint->orbit = viewpoint->home;
        return;
    }
    viewpoint->framing = viewpoint->framing == FRAMING_FILL ? FRAMING_WHOLE : FRAMING_FILL;
    keep_framing(viewpoint);
}

struct window viewpoint_window(const struct viewpoint *viewpoint)
{
    const double width = viewpoint->screen_width / viewpoint->zoom;
    const double height = viewpoint->screen_height / (viewpoint->zoom * viewpoint->cell_shape);
    /* At full size, whole pixels are copied and stay sharp. */
    const int decimals = fabs(viewpoint->zoom - 1) < 1e-9 ? 0 : 3;
    return (struct window){ round_to_decimals(viewpoint->centre_x - width / 2, decimals),
                            round_to_decimals(viewpoint->centre_y - height / 2, decimals),
                            round_to_decimals(width, decimals),
                            round_to_decimals(height, decimals),
                            viewpoint->screen_width,
                            viewpoint->screen_height };
}
