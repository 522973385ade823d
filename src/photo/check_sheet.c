#include "photo/check_sheet.h"

#include "draw/chart.h"
#include "machine/coding.h"

enum { PHOTOGRAPH, SHADING, ALBEDO, RELIT, PANELS };
enum {
    PANEL_PX = 720,
    GAP_PX = 20,
    TITLE_PX = 34,
    LINE_PX = 20,
    LINES_MOST = 16,
    WIDTH_LEAST_PX = 900
};

static const struct sun MAP_MAKERS_SUN = { .azimuth_deg = 315, .elevation_deg = 45 };

/* Multiplies by the light relative to open level ground. Uses the fitted sky if there is one. */
static void apply_light(const struct planes *picture, const struct planes *light,
                        const struct photo_group *group, struct sun sun)
{
    for (int band = 0; band < picture->count; band++) {
        const double sky =
            group->method == DESHADE_PHYSICAL ? group->physical.air[band].sky : CLEAR_SKY;
        const double level = sin(radians(sun.elevation_deg)) + sky;
        for (size_t i = 0; i < plane_cells(picture); i++)
            plane_at(picture, band)[i] *=
                (float)((plane_at(light, LIGHT_BEAM)[i] + sky * plane_at(light, LIGHT_SKY)[i]) /
                        level);
    }
}

static bool light_panel(const struct planes *panel, const struct terrain_crop *crop,
                        const struct photo_group *group, struct sun sun, struct error *error)
{
    LOCAL_PLANES light = { 0 };
    const bool ok = terrain_crop_light(&light, crop, sun, LIGHT_IN_FULL, error);
    if (ok)
        apply_light(panel, &light, group, sun);
    return ok;
}

static struct sun opposite_of(struct sun sun)
{
    sun.azimuth_deg = fmod(sun.azimuth_deg + 180, 360);
    return sun;
}

static bool make_panels(struct planes panels[PANELS], const struct photo_group *group,
                        struct sun sun, struct error *error)
{
    const struct photo_site *site = group->site;
    const struct photo_layer photograph = mosaic_layer(&group->mosaic),
                             albedo = photo_group_albedo(group);
    const struct grid grid =
        site_overview(site, map_box_overlap(albedo.box, map_box_of_grid(&site->terrain)), PANEL_PX);
    LOCAL_CROP crop = { 0 };
    bool ok = terrain_crop_open(&crop, site, &grid, grid_rect(&grid), sun.elevation_deg, error) &&
              photo_layer_read(&panels[PHOTOGRAPH], &photograph, &grid, error) &&
              photo_layer_read(&panels[ALBEDO], &albedo, &grid, error) &&
              planes_clone(&panels[RELIT], &panels[ALBEDO], error) &&
              planes_new(&panels[SHADING], grid.width, grid.height, 1, error);
    for (size_t i = 0; ok && i < plane_cells(&panels[SHADING]); i++)
        panels[SHADING].at[i] = 1;
    return ok && light_panel(&panels[SHADING], &crop, group, sun, error) &&
           light_panel(&panels[RELIT], &crop, group, opposite_of(sun), error);
}

/* Puts the median at middle grey, unless that would burn out the highlights. */
static double exposure_for(const struct planes *panel)
{
    const size_t values = plane_cells(panel) * (size_t)min_int(panel->count, 3);
    return clamp(
        fmin(0.2 / percentile(panel->at, values, 0.5), 0.9 / percentile(panel->at, values, 0.95)),
        0.1, 1000);
}

static void draw_panel(struct canvas *canvas, int left, int top, const struct planes *panel,
                       double exposure)
{
    for (int y = 0; y < panel->height; y++)
        for (int x = 0; x < panel->width; x++) {
            const size_t cell = cell_index(x, y, panel->width);
            uint32_t colour = 0xff;
            for (int channel = 0; channel < 3; channel++) {
                const double value = plane_at(panel, channel % panel->count)[cell] * exposure;
                colour = colour << 8 | (uint32_t)lround(255 * srgb_from_linear(clamp(value, 0, 1)));
            }
            canvas_cover(canvas, left + x, top + y, colour, isnan(panel->at[cell]) ? 0 : 1);
        }
}

static void draw_title(struct canvas *canvas, int left, int top, int panel, struct sun sun)
{
    static const char *const titles[PANELS] = { "Photograph", "Shading", "Albedo", "Opposite sun" };
    struct point at = { left, top - 10 };
    at.x += canvas_label(canvas, at, CHART_STYLE(17, true, TEXT, LEFT), "%s", titles[panel]) + 12;
    sun = panel == RELIT ? opposite_of(sun) : sun;
    if (panel == SHADING || panel == RELIT)
        canvas_label(canvas, at, CHART_STYLE(15, false, DIM, LEFT), "%.0f°, %.0f° up",
                     sun.azimuth_deg, sun.elevation_deg);
}

static bool draw_sheet(const char *path, const struct planes panels[PANELS], struct sun sun,
                       char **lines, struct error *error)
{
    const int width = panels[0].width, height = panels[0].height,
              across = 4 * width < 3 * height ? 4 : 2;
    const int step_x = max_int(width + GAP_PX, WIDTH_LEAST_PX / across),
              step_y = height + TITLE_PX + GAP_PX / 2;
    const int line_count = min_int((int)g_strv_length(lines), LINES_MOST),
              foot = GAP_PX / 2 + PANELS / across * step_y;
    struct canvas *canvas =
        canvas_new(GAP_PX + across * step_x, foot + line_count * LINE_PX + GAP_PX / 2,
                   CHART_BACKGROUND, error);
    if (!canvas)
        return false;
    for (int i = 0; i < PANELS; i++) {
        const int left = GAP_PX + i % across * step_x,
                  top = GAP_PX / 2 + TITLE_PX + i / across * step_y;
        draw_title(canvas, left, top, i, sun);
        draw_panel(canvas, left, top, &panels[i],
                   i == SHADING ? 0.4 : exposure_for(&panels[min_int(i, ALBEDO)]));
    }
    for (int i = 0; i < line_count; i++)
        canvas_label(canvas, (struct point){ GAP_PX, foot + (i + 1) * LINE_PX },
                     CHART_STYLE(14, false, DIM, LEFT), "%s", lines[i]);
    const bool ok = canvas_write(canvas, path, error);
    canvas_free(canvas);
    return ok;
}

bool photo_sheet_write(const char *path, const struct photo_group *group, struct error *error)
{
    const struct sun sun = group->sun.known ? group->sun.sun : MAP_MAKERS_SUN;
    struct planes panels[PANELS] = { { 0 } };
    g_auto(GStrv) lines = g_strsplit(group->site->provenance->str, "\n", -1);
    const bool ok =
        make_panels(panels, group, sun, error) && draw_sheet(path, panels, sun, lines, error);
    for (int i = 0; i < PANELS; i++)
        planes_free(&panels[i]);
    return ok;
}
