#include "analysis/insolation/legend_map.h"

#include <stdio.h>

#include "draw/canvas.h"
#include "raster/gdal/grid_metric.h"
#include "terrain/terrain.h"

enum {
    KEPT_SIDE_MOST = 2400,
    MAP_SIDE_LEAST = 900,
    MAP_SIDE_MOST = 1800,
    SHEET_LEAST = 720, /* room for the heading and the legend beside a narrow map */
    MARGIN = 36,
    HEADING = 108,
    FOOTING = 72,
    LEGEND = 128,
    BAR_WIDTH = 22,
    BAR_HEIGHT_MOST = 520,
};

static const uint32_t PAPER = 0xff0d1422, INK = 0xfff2f5fa, FAINT_INK = 0xff97a4ba;

/* From night to noon. Lightness rises all the way, so the order survives in grey. */
static const uint32_t RAMP[] = { 0xff141b3d, 0xff2c2c6e, 0xff55388c, 0xff874290, 0xffba4f82,
                                 0xffe3696a, 0xfff79552, 0xfffdc85c, 0xfffff6c2 };

struct mean {
    float sum, count;
};

struct legend_map {
    const struct scene_facts *facts;
    int factor, width, height; /* cells to a side of each mean, and the size in means */
    struct mean means[];
};

struct map_page {
    const struct legend_map *map;
    struct canvas *canvas;
    struct rect plot;
    bool flipped; /* the grid's rows run the way that would mirror the ground */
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

/* The largest of 1, 2 or 5 times a power of ten that does not exceed `most`. */
static double round_step(double most)
{
    const double power = pow(10, floor(log10(most))), digit = most / power;
    return power * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
}

static void choose_range(struct map_page *sheet)
{
    const struct legend_map *map = sheet->map;
    double low = INFINITY, high = 0;
    for (size_t i = 0; i < area(map->width, map->height); i++)
        if (map->means[i].count > 0) {
            low = fmin(low, map->means[i].sum / map->means[i].count);
            high = fmax(high, map->means[i].sum / map->means[i].count);
        }
    high = high > 0 ? high : 1;
    low = low < 0.99 * high ? low : 0;
    sheet->tick = round_step((high - low) / 4);
    sheet->low = floor(low / sheet->tick) * sheet->tick;
    sheet->high = high;
}

/* Pixels are square on the ground, whatever the cells are. */
static void lay_out(struct map_page *sheet)
{
    const struct scene_facts *facts = sheet->map->facts;
    const struct cell_axes axes = metric_at(&facts->metric, 0.5, 0.5).axes;
    const struct grid_point cell_m = metric_cell_m(&facts->metric);
    const double width_m = facts->width * cell_m.x, height_m = facts->height * cell_m.y;
    sheet->flipped = axes.column_east_m * axes.row_north_m > axes.column_north_m * axes.row_east_m;
    sheet->pixel_m = fmax(width_m, height_m) /
                     clamp(max_int(facts->width, facts->height), MAP_SIDE_LEAST, MAP_SIDE_MOST);
    sheet->plot = (struct rect){ MARGIN, HEADING, max_int(1, (int)lround(width_m / sheet->pixel_m)),
                                 max_int(1, (int)lround(height_m / sheet->pixel_m)) };
}

static uint32_t ramp_colour(double share)
{
    const int last = (int)COUNT_OF(RAMP) - 1;
    const double place = clamp(share, 0, 1) * last;
    const int below = min_int((int)place, last - 1);
    return colour_mix(RAMP[below], RAMP[below + 1], place - below);
}

/* A tent filter as wide as a pixel or a mean, whichever is larger. NaN where most has no data. */
static double value_at(const struct map_page *sheet, int x, int y)
{
    const struct legend_map *map = sheet->map;
    const double across = (double)map->facts->width / map->factor / sheet->plot.width;
    const double down = (double)map->facts->height / map->factor / sheet->plot.height;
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

static void paint_values(const struct map_page *sheet)
{
    const struct rect plot = sheet->plot;
#pragma omp parallel for
    for (int y = 0; y < plot.height; y++)
        for (int x = 0; x < plot.width; x++) {
            const double value = value_at(sheet, x, sheet->flipped ? plot.height - 1 - y : y);
            const uint32_t hatch = (x + y) % 8 ? 0xff4a505c : 0xff6b7280;
            sheet->canvas->pixels[cell_index(plot.x + x, plot.y + y, sheet->canvas->width)] =
                isnan(value) ? hatch
                             : ramp_colour((value - sheet->low) / (sheet->high - sheet->low));
        }
}

static void draw_legend(const struct map_page *sheet, const char *unit)
{
    struct canvas *canvas = sheet->canvas;
    const int left = canvas->width - LEGEND + 4, top = HEADING + 32;
    const int height = min_int(canvas->height - FOOTING - top, BAR_HEIGHT_MOST);
    const bool thousands = sheet->tick >= 10000;
    char text[32];
    snprintf(text, sizeof text, "%s%s", thousands ? (unit[0] == 'W' ? "k" : "1000 ") : "", unit);
    canvas_text(canvas, (struct canvas_point){ left, top - 18 },
                (struct text_style){ 16, INK, ALIGN_LEFT, true }, text);
    for (int y = 0; y < height; y++)
        canvas_fill(canvas, (struct rect){ left, top + y, BAR_WIDTH, 1 },
                    ramp_colour(1 - (y + 0.5) / height));
    for (int i = 0; sheet->low + i * sheet->tick <= sheet->high; i++) {
        const double share = i * sheet->tick / (sheet->high - sheet->low);
        const int y = top + (int)lround((1 - share) * (height - 1));
        snprintf(text, sizeof text, "%g", (sheet->low + i * sheet->tick) / (thousands ? 1000 : 1));
        canvas_fill(canvas, (struct rect){ left + BAR_WIDTH, y, 6, 1 }, FAINT_INK);
        canvas_text(canvas, (struct canvas_point){ left + BAR_WIDTH + 12, y + 5 },
                    (struct text_style){ 15, INK, ALIGN_LEFT, false }, text);
    }
}

static void draw_scale(const struct map_page *sheet)
{
    const double length_m = round_step(220 * sheet->pixel_m);
    const int length = (int)lround(length_m / sheet->pixel_m),
              y = sheet->canvas->height - FOOTING / 2;
    char text[32];
    snprintf(text, sizeof text, length_m < 1000 ? "%g m" : "%g km",
             length_m < 1000 ? length_m : length_m / 1000);
    canvas_fill(sheet->canvas, (struct rect){ MARGIN, y, length, 2 }, INK);
    canvas_fill(sheet->canvas, (struct rect){ MARGIN, y - 6, 2, 6 }, INK);
    canvas_fill(sheet->canvas, (struct rect){ MARGIN + length - 2, y - 6, 2, 6 }, INK);
    canvas_text(sheet->canvas, (struct canvas_point){ MARGIN + length + 12, y + 3 },
                (struct text_style){ 15, INK, ALIGN_LEFT, false }, text);
}

static void draw_north(const struct map_page *sheet)
{
    const struct metric *metric = &sheet->map->facts->metric;
    const struct grid_step north = grid_step_of(metric_at(metric, 0.5, 0.5).axes, 0, 1);
    const struct grid_point cell_m = metric_cell_m(metric);
    const double turn =
        atan2(north.rows * cell_m.y * (sheet->flipped ? -1 : 1), north.columns * cell_m.x);
    const struct canvas_point middle = { sheet->canvas->width - LEGEND - MARGIN - 6,
                                         sheet->canvas->height - FOOTING / 2.0 - 2 };
    const struct canvas_point tip = { middle.x + 14 * cos(turn), middle.y + 14 * sin(turn) };
    for (int side = -1; side <= 1; side++) {
        const double length = side ? 11 : 28, back = turn + 0.45 * side;
        canvas_line(sheet->canvas, tip,
                    (struct canvas_point){ tip.x - length * cos(back), tip.y - length * sin(back) },
                    2, INK);
    }
    canvas_text(sheet->canvas, (struct canvas_point){ middle.x - 20, middle.y + 6 },
                (struct text_style){ 15, INK, ALIGN_RIGHT, true }, "N");
}

bool legend_map_write(struct legend_map *map, const struct legend_texts *texts, const char *path,
                      struct error *error)
{
    struct map_page sheet = { .map = map };
    choose_range(&sheet);
    lay_out(&sheet);
    sheet.canvas = canvas_new(max_int(MARGIN + sheet.plot.width + 24 + LEGEND, SHEET_LEAST),
                              max_int(HEADING + sheet.plot.height + FOOTING, SHEET_LEAST * 2 / 3),
                              PAPER, error);
    if (!sheet.canvas)
        return false;
    canvas_text(sheet.canvas, (struct canvas_point){ MARGIN, 54 },
                (struct text_style){ 28, INK, ALIGN_LEFT, true }, texts->title);
    canvas_text(sheet.canvas, (struct canvas_point){ MARGIN, 84 },
                (struct text_style){ 16, FAINT_INK, ALIGN_LEFT, false }, texts->subtitle);
    paint_values(&sheet);
    draw_legend(&sheet, texts->unit);
    draw_scale(&sheet);
    draw_north(&sheet);
    const bool written = canvas_write(sheet.canvas, path, error);
    canvas_free(sheet.canvas);
    return written;
}
