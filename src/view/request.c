#include "view/request.h"

bool orbits_equal(const struct orbit *a, const struct orbit *b)
{
    return a->target.column == b->target.column && a->target.row == b->target.row &&
           a->target.altitude_m == b->target.altitude_m &&
           a->target.distance_m == b->target.distance_m && a->heading_deg == b->heading_deg &&
           a->pitch_deg == b->pitch_deg && a->fov_deg == b->fov_deg;
}

bool shots_equal(const struct shot *a, const struct shot *b)
{
    if (a->orbiting != b->orbiting || a->window.out_width != b->window.out_width ||
        a->window.out_height != b->window.out_height)
        return false;
    if (a->roaming || b->roaming)
        return a->roaming == b->roaming && a->played_frames == b->played_frames &&
               (a->played_frames > 0 || poses_equal(&a->pose, &b->pose));
    if (a->orbiting)
        return orbits_equal(&a->orbit, &b->orbit);
    return a->window.x == b->window.x && a->window.y == b->window.y &&
           a->window.width == b->window.width && a->window.height == b->window.height;
}

/* A timed sun follows from the instant and the shot. */
static bool suns_equal(const struct view_settings *a, const struct view_settings *b)
{
    if (a->timed || b->timed)
        return a->timed == b->timed && a->instant.unix_s == b->instant.unix_s;
    return a->aspect.sun_azimuth_deg == b->aspect.sun_azimuth_deg &&
           a->aspect.sun_elevation_deg == b->aspect.sun_elevation_deg;
}

static bool settings_equal(const struct view_settings *a, const struct view_settings *b)
{
    return a->generation == b->generation && shots_equal(&a->shot, &b->shot) &&
           lookouts_equal(&a->lookout, &b->lookout) && a->machine == b->machine &&
           a->loads == b->loads && a->edits == b->edits && suns_equal(a, b) &&
           a->aspect.visibility_km == b->aspect.visibility_km;
}

unsigned request_changes(const struct view_request *before, const struct view_request *after)
{
    if (!settings_equal(&before->settings, &after->settings) ||
        before->with_reference != after->with_reference || before->playing != after->playing)
        return CHANGE_ALL;
    unsigned changes = 0;
    if (before->first_pass != after->first_pass || before->pass_rows != after->pass_rows)
        changes |= CHANGE_DIAGRAM;
    if (before->probing != after->probing || before->probe_x != after->probe_x ||
        before->probe_y != after->probe_y)
        changes |= CHANGE_PROBE;
    return changes;
}
