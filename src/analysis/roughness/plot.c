/* Two polar plots: the sun's plane from the side, and every view from above. */
#include <stdio.h>

#include "analysis/roughness/survey.h"
#include "base/maths.h"
#include "draw/chart.h"

enum { WIDTH = 1400, HEIGHT = 680, FAN_RADIUS = 340, DOME_RADIUS = 215 };

#define SPECULAR_COLOUR 0xff5cc8ffU
#define ROUGH_COLOUR 0xffff8a5cU

static const struct point FAN = { 410, 540 }, DOME = { 1050, 365 };
static const uint32_t STOPS[] = { 0xff141b3aU, 0xff55307eU, 0xffb5477aU, 0xffff8a5cU, 0xfffff0c2U };
static const struct colour_ramp RAMP = { STOPS, COUNT_OF(STOPS) };

/* Clockwise from the left, where the sun is. */
static struct point polar(struct point centre, double radius, double angle_deg)
{
    return (struct point){ centre.x - radius * cos(radians(angle_deg)),
                           centre.y - radius * sin(radians(angle_deg)) };
}

static void draw_arc(struct canvas *canvas, double radius, double width, uint32_t colour)
{
    for (int angle = 0; angle < 180; angle += 2)
        canvas_line(canvas, polar(FAN, radius, angle), polar(FAN, radius, angle + 2), width,
                    colour);
}

static void draw_fan(struct canvas *canvas, const struct pyramid_survey *survey)
{
    const double sun_deg = survey->sun_elevations_deg[0];
    double most = sin(radians(sun_deg));
    for (int i = 0; i < SURVEY_ELEVATIONS; i++)
        most = fmax(most, fmax(survey->lights[0][i]->diffuse, survey->lights[0][i]->specular));
    const double step = chart_round_step(most / 3);
    const int rings = (int)ceil(most / step - 1e-6);
    const double scale = FAN_RADIUS / (rings * step);
    const uint32_t grid = colour_mix(CHART_BACKGROUND, CHART_TEXT, 0.12);
    for (int ring = 1; ring <= rings; ring++) {
        draw_arc(canvas, ring * step * scale, 1, grid);
        canvas_label(canvas, (struct point){ FAN.x + ring * step * scale, FAN.y + 22 },
                     CHART_STYLE(14, false, DIM, CENTRE), "%g", ring * step);
    }
    for (int angle = 0; angle <= 180; angle += 30) {
        canvas_line(canvas, FAN, polar(FAN, FAN_RADIUS, angle), 1, grid);
        canvas_label(canvas, polar(FAN, FAN_RADIUS + 28, angle),
                     CHART_STYLE(14, false, DIM, CENTRE), "%d°", angle);
    }
    draw_arc(canvas, scale * sin(radians(sun_deg)), 2, CHART_DIM);
    canvas_line(canvas, FAN, polar(FAN, FAN_RADIUS, sun_deg), 1, CHART_SUN);
    canvas_disc(canvas, polar(FAN, FAN_RADIUS, sun_deg), 8, CHART_SUN);
    for (int i = 1; i < SURVEY_ELEVATIONS; i++) {
        const struct pyramid_light *from = survey->lights[0][i - 1], *to = survey->lights[0][i];
        const double to_deg = SURVEY_STEP_DEG * i, from_deg = to_deg - SURVEY_STEP_DEG;
        canvas_line(canvas, polar(FAN, scale * from->specular, from_deg),
                    polar(FAN, scale * to->specular, to_deg), 2, SPECULAR_COLOUR);
        canvas_line(canvas, polar(FAN, scale * from->diffuse, from_deg),
                    polar(FAN, scale * to->diffuse, to_deg), 3, ROUGH_COLOUR);
    }
}

static void draw_key(struct canvas *canvas)
{
    static const char *const NAMES[] = { "rough, diffuse", "rough, specular", "smooth, diffuse" };
    static const uint32_t COLOURS[] = { ROUGH_COLOUR, SPECULAR_COLOUR, CHART_DIM };
    for (int i = 0; i < 3; i++) {
        const double x = FAN.x - 270 + 190 * i, y = FAN.y + 55;
        canvas_line(canvas, (struct point){ x, y }, (struct point){ x + 24, y }, 3, COLOURS[i]);
        canvas_label(canvas, (struct point){ x + 34, y + 5 }, CHART_STYLE(15, false, TEXT, LEFT),
                     "%s", NAMES[i]);
    }
}

/* Azimuths count in steps, and go all the way round. */
static double diffuse_along(const struct pyramid_survey *survey, int azimuth, double elevation_deg)
{
    const double place =
        (azimuth / SURVEY_AZIMUTHS % 2 ? 180 - elevation_deg : elevation_deg) / SURVEY_STEP_DEG;
    const int below = min_int((int)place, SURVEY_ELEVATIONS - 2);
    return mix(survey->lights[azimuth % SURVEY_AZIMUTHS][below]->diffuse,
               survey->lights[azimuth % SURVEY_AZIMUTHS][below + 1]->diffuse, place - below);
}

static void draw_dome(struct canvas *canvas, const struct pyramid_survey *survey)
{
    double most = 1e-6;
    for (int i = 0; i < SURVEY_AZIMUTHS * SURVEY_ELEVATIONS; i++)
        most = fmax(most, survey->lights[i / SURVEY_ELEVATIONS][i % SURVEY_ELEVATIONS]->diffuse);
    for (int y = -DOME_RADIUS; y <= DOME_RADIUS; y++)
        for (int x = -DOME_RADIUS; x <= DOME_RADIUS; x++) {
            const double radius = hypot(x, y),
                         place = fabs(degrees(atan2(y, -x))) / SURVEY_STEP_DEG;
            const double elevation_deg = 90 * fmax(1 - radius / DOME_RADIUS, 0);
            const double value =
                mix(diffuse_along(survey, (int)place, elevation_deg),
                    diffuse_along(survey, (int)place + 1, elevation_deg), place - floor(place));
            canvas_cover(canvas, (int)DOME.x + x, (int)DOME.y + y, ramp_colour(RAMP, value / most),
                         clamp(DOME_RADIUS + 0.5 - radius, 0, 1));
        }
    for (int ring = 1; ring <= 3; ring++) {
        const double radius = DOME_RADIUS * ring / 3.0;
        canvas_ring(canvas, DOME, radius, 1, 0x50ffffffU);
        canvas_label(canvas, (struct point){ DOME.x + radius - 5, DOME.y + 5 },
                     CHART_STYLE(13, false, TEXT, RIGHT), "%d°", 90 - 30 * ring);
    }
    const struct point sun = polar(DOME, DOME_RADIUS * (1 - survey->sun_elevations_deg[0] / 90), 0);
    canvas_disc(canvas, sun, 9, CHART_BACKGROUND);
    canvas_disc(canvas, sun, 7, CHART_SUN);
    const struct chart bar = {
        { DOME.x + DOME_RADIUS + 30, DOME.y - DOME_RADIUS, 16, 2 * DOME_RADIUS }, .top = most
    };
    chart_colour_bar(canvas, &bar, RAMP, chart_round_step(most / 4), "");
}

bool survey_write_plot(const struct pyramid_survey *survey, const char *path, struct error *error)
{
    struct canvas *canvas = canvas_new(WIDTH, HEIGHT, CHART_BACKGROUND, error);
    if (!canvas)
        return false;
    char subtitle[160];
    snprintf(subtitle, sizeof subtitle, "Aspect %g (faces at %.0f°), truncation %g, sun %g° up",
             survey->field.aspect, degrees(atan(2 * survey->field.aspect)),
             survey->field.truncation, survey->sun_elevations_deg[0]);
    chart_heading(canvas, (struct box){ 40, 28, WIDTH - 80, 70 }, "Light from a field of pyramids",
                  subtitle);
    draw_fan(canvas, survey);
    draw_key(canvas);
    draw_dome(canvas, survey);
    canvas_label(canvas, (struct point){ FAN.x, HEIGHT - 40 }, CHART_STYLE(16, true, TEXT, CENTRE),
                 "Radiance in the sun's plane, by view elevation");
    canvas_label(canvas, (struct point){ DOME.x, HEIGHT - 40 }, CHART_STYLE(16, true, TEXT, CENTRE),
                 "Diffuse radiance towards the whole sky");
    const bool ok = canvas_write(canvas, path, error);
    canvas_free(canvas);
    return ok;
}
