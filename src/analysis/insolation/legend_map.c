#include "analysis/insolation/legend_map.h"

#include <stdio.h>

#include "draw/chart.h"
#include "raster/gdal/grid_metric.h"
#include "terrain/terrain.h"

enum {
    KEPT_SIDE_MOST = 2400,
    MAP_SIDE_LEAST = 900,
    MAP_SIDE_MOST = 1800,
    PAGE_LEAST = 720, /* room for the heading and the legend beside a narrow map */
    MARGIN = 36,
    HEADING = 108,
    FOOTER = 72,
    LEGEND = 128,
    BAR_WIDTH = 22,
    BAR_HEIGHT_MOST = 520,
};

/* Lightness rises all the way, so the map can also be printed in grey. */
static const uint32_t STOPS[] = { 0xff141b3d, 0xff2c2c6e, 0xff55388c, 0xff874290, 0xffba4f82,
                                  0xffe3696a, 0xfff79552, 0xfffdc85c, 0xfffff6c2 };
static const struct colour_ramp RAMP = { STOPS, COUNT_OF(STOPS) };

struct mean {
    float sum, count;
};

struct legend_map {
    const struct scene_facts *facts;
    int factor, width, height; /* each mean covers factor x factor cells; the size is in means */
    struct mean means[];
};

struct map_page {
    const struct legend_map *map;
    struct canvas *canvas;
    struct rect plot;
    bool flipped; /* rows are drawn bottom up, or the map would be a mirror image */
    double pixel_m;
    double low, high, tick;
};

struct legend_map *legend_map_new(const struct scene_facts *facts, struct error *error)
{
    const int factor = (max_int(facts->width, facts->height) - 1) / KEPT_SIDE_MOST + 1;
    const int width = (facts->width - 1) / factor + 1, height = (facts->height - 1) / factor + 1;
    struct legend_map *map =
        allocate(1, sizeof *map + area(width, height) * sizeof(struct mean), error);
    if (map)
        *map = (struct legend_map){ facts, factor, width, height };
    return map;
}

void legend_map_put(struct legend_map *map, struct rect rect, const float *values)
{
    for (int y = rect.y; y < rect.y + rect.height; y++)
        for (int x = rect.x; x < rect.x + rect.width; x++, values++) {
            struct mean *mean =
                &map->means[cell_index(x / map->factor, y / map->factor, map->width)];
            if (!isnan(*values))
                *mean = (struct mean){ mean->sum + *values, mean->count + 1 };
        }
}

static void choose_range(struct map_page *page)
{
    const struct legend_map *map = page->map;
    double low = INFINITY, high = 0;
    for (size_t i = 0; i < area(map->width, map->height); i++)
        if (map->means[i].count > 0) {
            low = fmin(low, map->means[i].sum / map->means[i].count);
            high = fmax(high, map->means[i].sum / map->means[i].count);
        }
    high = high > 0 ? high : 1;
    low = low < 0.99 * high ? low : 0;
    page->tick = chart_round_step((high - low) / 4);
    page->low = floor(low / page->tick) * page->tick;
    page->high = high;
}

/* Pixels are square on the ground, whatever the cells are. */
static void lay_out(struct map_page *page)
{
    const struct scene_facts *facts = page->map->facts;
    const struct cell_axes axes = metric_at(&facts->metric, 0.5, 0.5).axes;
    const struct grid_point cell_m = metric_cell_m(&facts->metric);
    const double width_m = facts->width * cell_m.x, height_m = facts->height * cell_m.y;
    page->flipped = axes.column_east_m * axes.row_north_m > axes.column_north_m * axes.row_east_m;
    page->pixel_m = fmax(width_m, height_m) /
                    clamp(max_int(facts->width, facts->height), MAP_SIDE_LEAST, MAP_SIDE_MOST);
    page->plot = (struct rect){ MARGIN, HEADING, max_int(1, (int)lround(width_m / page->pixel_m)),
                                max_int(1, (int)lround(height_m / page->pixel_m)) };
}

/* A tent filter as wide as a pixel or a mean, whichever is larger. NaN where most has no data. */
static double value_at(const struct map_page *page, int x, int y)
{
    const struct legend_map *map = page->map;
    const double across = (double)map->facts->width / map->factor / page->plot.width;
    const double down = (double)map->facts->height / map->factor / page->plot.height;
    const double column = (x + 0.5) * across - 0.5, reach_x = fmax(across, 1);
    const double row = (y + 0.5) * down - 0.5, reach_y = fmax(down, 1);
    double sum = 0, known = 0, all = 0;
    for (int j = max_int(0, (int)ceil(row - reach_y)); j < row + reach_y && j < map->height; j++)
        for (int i = max_int(0, (int)ceil(column - reach_x));
             i < column + reach_x && i < map->width; i++) {
            const struct mean mean = map->means[cell_index(i, j, map->width)];
            const double weight = (reach_x - fabs(i - column)) * (reach_y - fabs(j - row));
            all += weight;
            known += mean.count > 0 ? weight : 0;
            sum += mean.count > 0 ? weight * mean.sum / mean.count : 0;
        }
    return known > all / 2 ? sum / known : NAN;
}

static void paint_values(const struct map_page *page)
{
    const struct rect plot = page->plot;
#pragma omp parallel for
    for (int y = 0; y < plot.height; y++)
        for (int x = 0; x < plot.width; x++) {
            const double value = value_at(page, x, page->flipped ? plot.height - 1 - y : y);
            const uint32_t hatch = (x + y) % 8 ? 0xff4a505c : 0xff6b7280;
            page->canvas->pixels[cell_index(plot.x + x, plot.y + y, page->canvas->width)] =
                isnan(value) ? hatch
                             : ramp_colour(RAMP, (value - page->low) / (page->high - page->low));
        }
}

static void draw_legend(const struct map_page *page, const char *unit)
{
    const int top = HEADING + 32;
    const struct box box = { page->canvas->width - LEGEND + 4, top, BAR_WIDTH,
                             min_int(page->canvas->height - FOOTER - top, BAR_HEIGHT_MOST) };
    const double per = page->tick >= 10000 ? 1000 : 1;
    char text[32];
    snprintf(text, sizeof text, "%s%s", per == 1 ? "" : unit[0] == 'W' ? "k" : "1000 ", unit);
    const struct chart bar = { .box = box, .bottom = page->low / per, .top = page->high / per };
    chart_colour_bar(page->canvas, &bar, RAMP, page->tick / per, text);
}

static double north_angle_rad(const struct map_page *page)
{
    const struct metric *metric = &page->map->facts->metric;
    const struct grid_step north = grid_step_of(metric_at(metric, 0.5, 0.5).axes, 0, 1);
    const struct grid_point cell_m = metric_cell_m(metric);
    return atan2(north.columns * cell_m.x, north.rows * cell_m.y * (page->flipped ? 1 : -1));
}

bool legend_map_write(struct legend_map *map, const struct legend_texts *texts, const char *path,
                      struct error *error)
{
    struct map_page page = { .map = map };
    choose_range(&page);
    lay_out(&page);
    page.canvas = canvas_new(max_int(MARGIN + page.plot.width + 24 + LEGEND, PAGE_LEAST),
                             max_int(HEADING + page.plot.height + FOOTER, PAGE_LEAST * 2 / 3),
                             CHART_BACKGROUND, error);
    if (!page.canvas)
        return false;
    const double width = page.canvas->width, foot = page.canvas->height - FOOTER / 2.0;
    chart_heading(page.canvas, (struct box){ MARGIN, 28, width - 2 * MARGIN, 60 }, texts->title,
                  texts->subtitle);
    paint_values(&page);
    draw_legend(&page, texts->unit);
    chart_scale_bar(page.canvas, (struct point){ MARGIN, foot }, page.pixel_m);
    chart_north_arrow(page.canvas, (struct point){ width - LEGEND - MARGIN - 6, foot - 2 },
                      north_angle_rad(&page));
    const bool written = canvas_write(page.canvas, path, error);
    canvas_free(page.canvas);
    return written;
}
