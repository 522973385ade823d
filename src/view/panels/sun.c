/* The sun card: a map of the sky with the day's path, the clock, and the visibility. */
#include <stdlib.h>
#include <time.h>

#include "view/panels/overlay.h"

static const uint32_t NIGHT_SKY = 0xff141c30, DUSK_SKY = 0xff4b3a55, DAY_SKY = 0xff27507f;

static struct point on_dial(struct box dial, struct vector direction)
{
    return dial_point(dial, degrees(atan2(direction.east, direction.north)),
                      degrees(asin(clamp(direction.up, -1, 1))));
}

static uint32_t sky_colour(double elevation_deg)
{
    return elevation_deg < 0 ? colour_mix(DUSK_SKY, NIGHT_SKY, -elevation_deg / 10)
                             : colour_mix(DUSK_SKY, DAY_SKY, elevation_deg / 12);
}

static void draw_dial(struct canvas *canvas, struct box dial, double elevation_deg)
{
    const struct point centre = box_centre(dial);
    const double horizon = centre.y - dial_point(dial, 0, 0).y;
    canvas_disc(canvas, centre, dial.width / 2 + 2, COLOUR_INSET);
    canvas_disc(canvas, centre, horizon, sky_colour(elevation_deg));
    canvas_ring(canvas, centre, horizon, 1, 0x60ffffff);
    canvas_ring(canvas, centre, horizon * 2 / 3, 1, COLOUR_RULE);
    canvas_ring(canvas, centre, horizon / 3, 1, COLOUR_RULE);
    for (int quarter = 0; quarter < 4; quarter++)
        canvas_text(canvas, box_around(dial_point(dial, 90 * quarter, -11), 14, 14),
                    STYLE(SMALL, DIM, CENTRE), "%c", "NESW"[quarter]);
}

/* The path has a dot for each hour. */
static void draw_path(struct canvas *canvas, struct box dial, const struct sun_control *control)
{
    const uint32_t colour = control->on_clock ? COLOUR_SUN : COLOUR_DIM;
    for (int step = 0; step < DAY_PATH_STEPS; step++) {
        struct vector from = control->path[step], to = control->path[step + 1];
        if (from.up < 0 && to.up < 0)
            continue;
        if (from.up >= 0 && step % (DAY_PATH_STEPS / 24) == 0)
            canvas_disc(canvas, on_dial(dial, from), 1.7, colour);
        const double share = from.up / (from.up - to.up);
        const struct vector crossing = { mix(from.east, to.east, share),
                                         mix(from.north, to.north, share), 0 };
        canvas_line(canvas, on_dial(dial, from.up < 0 ? crossing : from),
                    on_dial(dial, to.up < 0 ? crossing : to), 1.2, colour);
    }
}

static void draw_sun(struct canvas *canvas, struct box dial, const struct aspect *aspect)
{
    const struct point sun = dial_point(dial, aspect->sun_azimuth_deg, aspect->sun_elevation_deg);
    if (aspect->sun_elevation_deg < 0) {
        canvas_disc(canvas, sun, 5, COLOUR_INSET);
        canvas_ring(canvas, sun, 4.5, 1.5, COLOUR_SUN);
        return;
    }
    for (int radius = 12; radius > 6; radius -= 2)
        canvas_disc(canvas, sun, radius, colour_with_opacity(COLOUR_SUN, 0.14));
    canvas_disc(canvas, sun, 5.5, 0xffffe2a0);
}

static void draw_clock(struct canvas *canvas, struct box box, const struct sun_control *control)
{
    if (!control->on_clock) {
        canvas_text(canvas, box_row(box, 0, 28), STYLE(LARGE, TEXT, LEFT), "Free sun");
        canvas_text(canvas, box_row(box, 28, 16), STYLE(SMALL, DIM, LEFT),
                    control->has_clock ? "c sets it by the clock" : "no place, so no clock");
        return;
    }
    const time_t local_s = (time_t)sun_instant(control).unix_s + control->offset_s;
    const int offset_min = abs(control->offset_s) / 60;
    struct tm clock;
    char date[32];
    strftime(date, sizeof date, "%-d %B %Y", gmtime_r(&local_s, &clock));
    canvas_text(canvas, box_row(box, 0, 28), STYLE(LARGE, TEXT, LEFT), "%02d:%02d", clock.tm_hour,
                clock.tm_min);
    canvas_text(canvas, box_row(box, 10, 16), STYLE(SMALL, DIM, RIGHT), "UTC%s%d:%02d",
                control->offset_s < 0 ? "−" : "+", offset_min / 60, offset_min % 60);
    canvas_text(canvas, box_row(box, 28, 16), STYLE(BODY, DIM, LEFT), "%s", date);
}

void overlay_draw_sun(const struct overlay *overlay)
{
    struct canvas *canvas = overlay->canvas;
    const struct overlay_layout *layout = overlay->layout;
    const struct sun_control *control = &overlay->state->sun;
    const struct aspect aspect = sun_rounded_aspect(control);
    draw_dial(canvas, layout->dial, aspect.sun_elevation_deg);
    if (control->has_clock)
        draw_path(canvas, layout->dial, control);
    draw_sun(canvas, layout->dial, &aspect);

    const struct box side = { layout->haze_slider.x, layout->sun_card.y + 9,
                              layout->haze_slider.width, 0 };
    const struct box rows[] = { box_row(side, 54, 18), box_row(side, 72, 18),
                                box_row(side, 94, 18) };
    draw_clock(canvas, side, control);
    canvas_text(canvas, rows[0], STYLE(BODY, DIM, LEFT), "Azimuth");
    canvas_text(canvas, rows[0], STYLE(STRONG, SUN, RIGHT), "%.1f°", aspect.sun_azimuth_deg);
    canvas_text(canvas, rows[1], STYLE(BODY, DIM, LEFT), "Elevation");
    canvas_text(canvas, rows[1], STYLE(STRONG, SUN, RIGHT), "%.1f°", aspect.sun_elevation_deg);
    canvas_text(canvas, rows[2], STYLE(BODY, DIM, LEFT), "Visibility");
    canvas_text(canvas, rows[2], STYLE(STRONG, AIR, RIGHT), "%g km", aspect.visibility_km);
    const double share = log(aspect.visibility_km / HAZIEST_KM) / log(CLEAREST_KM / HAZIEST_KM);
    overlay_slider(canvas, layout->haze_slider, clamp(share, 0, 1), COLOUR_AIR);
}
