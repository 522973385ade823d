#include "analysis/sun/panorama.h"

enum { RAYS_PER_PIXEL = 3, ROWS_MOST = 1024 };

static const uint32_t ZENITH = 0xff10264f, MID_SKY = 0xff3568a6, LOW_SKY = 0xffa3bfd8;
static const uint32_t HORIZON_SKY = 0xfff4dcc0, SUN_GLOW = 0xfffff1d0;
static const uint32_t SHADED = 0xff111c30, LIT = 0xff9c9790, HAZE = 0xff8aa2c9;

/* One column of pixels, as sums of colour weighted by the share of each that is covered. */
struct column {
    const struct chart *panorama;
    const struct observer *observer;
    struct vector light;
    double haze_m;    /* the distance at which ground has faded by 1/e */
    double reached_y; /* the current ray has covered everything below this */
    uint32_t last_colour;
    struct {
        double channel[3], covered;
    } rows[ROWS_MOST];
};

struct point panorama_point(const struct chart *panorama, double azimuth_deg, double elevation_deg)
{
    const double turns = floor((azimuth_deg - panorama->left) / 360);
    return (struct point){ chart_x(panorama, azimuth_deg - 360 * turns),
                           chart_y(panorama, elevation_deg) };
}

/* Covers the column from `reached_y` up to an elevation, with a gradient from the last colour. */
static void cover_up_to(struct column *column, double elevation_deg, uint32_t colour)
{
    const struct chart *panorama = column->panorama;
    const double top = fmax(chart_y(panorama, elevation_deg) - panorama->box.y, 0);
    const double bottom = column->reached_y;
    for (int y = (int)top; top < bottom && y < bottom; y++) {
        const double share = fmin(bottom, y + 1) - fmax(top, y);
        const uint32_t here = colour_mix(colour, column->last_colour, (y - top) / (bottom - top));
        for (int k = 0; k < 3; k++)
            column->rows[y].channel[k] += share * (here >> 8 * k & 0xff);
        column->rows[y].covered += share;
    }
    column->reached_y = fmin(top, bottom);
    column->last_colour = colour;
}

static void paint_ground(void *context, const struct skyline_point *point)
{
    struct column *column = context;
    const struct vector normal = observer_normal(column->observer, point->column, point->row);
    const uint32_t surface = colour_mix(SHADED, LIT, 0.85 * dot(normal, column->light));
    const double near = 1 - exp(-8 * point->distance_m / column->haze_m);
    const uint32_t colour = colour_mix(colour_mix(SHADED, surface, 0.2 + 0.8 * near), HAZE,
                                       1 - exp(-point->distance_m / column->haze_m));
    if (point->emerges)
        column->last_colour = colour;
    cover_up_to(column, degrees(atan(point->tangent)), colour);
}

/* Where the skyline is above the traced ground, it lies outside the scene and gets a hazy colour.
 */
static void trace_ray(struct column *column, const struct spot *spot, double azimuth_deg)
{
    column->reached_y = column->panorama->box.height;
    column->light = direction_towards(azimuth_deg - 105, 28);
    if (spot->height_m)
        observer_trace(&spot->observer, azimuth_deg, paint_ground, column);
    column->last_colour =
        spot->height_m ? colour_mix(LIT, HAZE, 0.7) : colour_mix(SHADED, LIT, 0.15);
    cover_up_to(column, spot->height_m ? skyline_at(&spot->skyline, azimuth_deg) - 0.03 : 0,
                column->last_colour);
}

static uint32_t sky_colour(const struct chart *panorama, const struct spot *spot, int x, int y)
{
    const double level_y = chart_y(panorama, 0);
    const double up = (level_y - y) / (level_y - panorama->box.y);
    uint32_t colour = colour_mix(MID_SKY, ZENITH, (up - 0.35) / 0.65);
    colour = colour_mix(colour, LOW_SKY, exp(-fmax(up, 0) / 0.28));
    colour = colour_mix(colour, HORIZON_SKY, exp(-fmax(up, 0) / 0.13));
    const struct point sun =
        panorama_point(panorama, spot->sun.azimuth_deg, spot->sun.elevation_deg);
    const double away_px = hypot(remainder(x - sun.x, panorama->box.width), y - sun.y);
    return colour_mix(colour, SUN_GLOW, 0.6 * exp(-away_px / 22) + 0.22 * exp(-away_px / 130));
}

/* Haze is scaled to the scene, so that a small one also shows its depth. */
static double haze_depth_m(const struct terrain *terrain)
{
    const struct cell_axes axes = metric_at(terrain->metric, 0.5, 0.5).axes;
    return fmin(0.5 * terrain->height * hypot(axes.row_east_m, axes.row_north_m), 14e3);
}

void panorama_paint(const struct chart *panorama, const struct spot *spot, struct canvas *canvas)
{
    const struct rect rect = canvas_rect(canvas, panorama->box);
#pragma omp parallel for schedule(dynamic, 8)
    for (int x = 0; x < rect.width; x++) {
        struct column column = { .panorama = panorama, .observer = &spot->observer };
        column.haze_m = spot->height_m ? haze_depth_m(&spot->observer.terrain) : 1;
        for (int ray = 0; ray < RAYS_PER_PIXEL; ray++)
            trace_ray(&column, spot,
                      panorama->left + 360 * (x + (ray + 0.5) / RAYS_PER_PIXEL) / rect.width);
        for (int y = 0; y < rect.height; y++) {
            const double covered = column.rows[y].covered;
            uint32_t ground = 0xff000000;
            for (int k = 0; covered > 0 && k < 3; k++)
                ground |= (uint32_t)lround(column.rows[y].channel[k] / covered) << 8 * k;
            canvas->pixels[cell_index(rect.x + x, rect.y + y, canvas->width)] =
                colour_mix(sky_colour(panorama, spot, rect.x + x, rect.y + y), ground,
                           covered / RAYS_PER_PIXEL);
        }
    }
}
