#include "support/photo_rig.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "photo/photo.h"
#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"
#include "scene/rect.h"
#include "support/suite.h"

enum { KNOTS_A_CELL = 4, KNOTS = RIG_SIDE * KNOTS_A_CELL + 1, SKY_SECTORS = 12 };

static rig_height *height_of;
static float knots_m[KNOTS][KNOTS];
static struct grid terrain = { RIG_SIDE,
                               RIG_SIDE,
                               { RIG_WEST_M, RIG_CELL_M, 0, RIG_NORTH_M, 0, -RIG_CELL_M } };
static struct rig_result result;

double rig_plain(double column, double row)
{
    (void)column, (void)row;
    return 500;
}

/* Waves from 14 to 90 cells long, in directions that never repeat. */
double rig_mountains(double column, double row)
{
    double height_m = 1500;
    for (int wave = 0; wave < 9; wave++) {
        const double length = 90 * pow(0.79, wave), way = 2.4 * wave;
        height_m += 1.1 * length *
                    sin(2 * M_PI * (column * cos(way) + row * sin(way)) / length + wave * wave);
    }
    return height_m;
}

/* Random values from -1 to 1 on a lattice, joined smoothly. */
static double mottle(double x, double y, uint64_t seed)
{
    double sum = 0;
    for (int corner = 0; corner < 4; corner++) {
        const double knot_x = floor(x) + (corner & 1), knot_y = floor(y) + (corner >> 1);
        const uint64_t bits =
            scramble((uint64_t)(knot_x + 100) * 1000 + (uint64_t)(knot_y + 100) + (seed << 32));
        sum += ((double)(bits >> 11) / 0x1p52 - 1) *
               pow(cos(M_PI_2 * (x - knot_x)) * cos(M_PI_2 * (y - knot_y)), 2);
    }
    return sum;
}

double rig_fields(int band, double column, double row)
{
    const double patches = tanh(4 * mottle(column / 11, row / 11, 9));
    return (0.22 - 0.04 * band) *
           exp(0.6 * patches + 0.15 * mottle(column / 17, row / 17, (uint64_t)band));
}

void rig_terrain(rig_height *height_m)
{
    struct error error;
    height_of = height_m;
    for (int y = 0; y < KNOTS; y++)
        for (int x = 0; x < KNOTS; x++)
            knots_m[y][x] = (float)height_m((double)x / KNOTS_A_CELL, (double)y / KNOTS_A_CELL);
    gdal_enter();
    terrain.crs_wkt = terrain.crs_wkt ? terrain.crs_wkt : crs_from_text("EPSG:32632", &error);
    gdal_leave();
    ck_assert_int_eq(chdir(scratch_path(".")), 0);
}

static double knot_height_m(double column, double row)
{
    const double x = column * KNOTS_A_CELL, y = row * KNOTS_A_CELL;
    if (!(x >= 0 && y >= 0 && x < KNOTS - 1 && y < KNOTS - 1))
        return NAN;
    const int left = (int)x, top = (int)y;
    return mix(mix(knots_m[top][left], knots_m[top][left + 1], x - left),
               mix(knots_m[top + 1][left], knots_m[top + 1][left + 1], x - left), y - top);
}

static double skyline_rad(double column, double row, double azimuth_rad, double growth)
{
    const double east = sin(azimuth_rad), north = cos(azimuth_rad),
                 here_m = knot_height_m(column, row);
    double tangent = 0, cells = 0.5;
    while (cells < RIG_SIDE) {
        const double rise = (knot_height_m(column + cells * east, row - cells * north) - here_m) /
                            (cells * RIG_CELL_M);
        tangent = rise > tangent ? rise : tangent;
        cells = cells * growth + 0.3;
    }
    return atan(tangent);
}

static struct vector normal_at(double column, double row)
{
    const double east =
        (height_of(column - 0.05, row) - height_of(column + 0.05, row)) / (0.1 * RIG_CELL_M);
    const double north =
        (height_of(column, row + 0.05) - height_of(column, row - 0.05)) / (0.1 * RIG_CELL_M);
    const double length = sqrt(east * east + north * north + 1);
    return (struct vector){ east / length, north / length, 1 / length };
}

double rig_beam(struct sun sun, double column, double row)
{
    if (skyline_rad(column, row, radians(sun.azimuth_deg), 1.02) > radians(sun.elevation_deg))
        return 0;
    return fmax(0,
                dot(normal_at(column, row), direction_towards(sun.azimuth_deg, sun.elevation_deg)));
}

/* The integral of the cosine of incidence, from each sector's skyline up to the zenith. */
static double sky_view(double column, double row)
{
    const struct vector normal = normal_at(column, row);
    double sum = 0;
    for (int sector = 0; sector < SKY_SECTORS; sector++) {
        const double azimuth_rad = 2 * M_PI * sector / SKY_SECTORS;
        const double open_rad = M_PI_2 - skyline_rad(column, row, azimuth_rad, 1.4);
        const double lean = normal.east * sin(azimuth_rad) + normal.north * cos(azimuth_rad);
        sum += normal.up * pow(sin(open_rad), 2) + lean * (open_rad - sin(2 * open_rad) / 2);
    }
    return sum / SKY_SECTORS;
}

double rig_irradiance(struct rig_light light, double column, double row)
{
    static struct {
        double column, row, sky_view;
    } last = { NAN, NAN, 0 }; /* the bands of one pixel ask in turn */
    if (column != last.column || row != last.row)
        last.sky_view = sky_view(last.column = column, last.row = row);
    return (rig_beam(light.sun, column, row) + light.sky * last.sky_view) /
           (sin(radians(light.sun.elevation_deg)) + light.sky);
}

double rig_noise(int band, double column, double row)
{
    const uint64_t bits =
        scramble((uint64_t)(int64_t)(floor(column * 64) * 3e5 + floor(row * 64) * 7 + band));
    return sqrt(-2 * log(((double)(bits >> 32) + 1) / 0x1p32)) *
           cos((double)(bits & UINT32_MAX) * 2 * M_PI / 0x1p32);
}

static struct grid refined(struct grid grid, int fineness)
{
    grid.width *= fineness;
    grid.height *= fineness;
    grid.transform[1] /= fineness;
    grid.transform[5] /= fineness;
    return grid;
}

void rig_write_as(const char *name, GDALDataType type, int bands, struct rect cells, int fineness,
                  rig_paint *paint)
{
    struct grid grid = refined(grid_crop(&terrain, cells), fineness);
    struct planes image;
    assert_ok(planes_new(&image, grid.width, grid.height, bands, &result.error), result.error);
    for (int y = 0; y < grid.height; y++)
        for (int x = 0; x < grid.width; x++)
            for (int band = 0; band < bands; band++)
                plane_at(&image, band)[cell_index(x, y, grid.width)] = (float)paint(
                    band, cells.x + (x + 0.5) / fineness, cells.y + (y + 0.5) / fineness);
    GDALDatasetH file =
        GDALCreate(GDALGetDriverByName("GTiff"), name, grid.width, grid.height, bands, type, NULL);
    GDALSetGeoTransform(file, grid.transform);
    GDALSetProjection(file, grid.crs_wkt);
    ck_assert(GDALDatasetRasterIO(file, GF_Write, 0, 0, grid.width, grid.height, image.at,
                                  grid.width, grid.height, GDT_Float32, bands, NULL, 0, 0,
                                  0) == CE_None);
    GDALClose(file);
    planes_free(&image);
}

void rig_write(const char *name, int bands, struct rect cells, int fineness, rig_paint *paint)
{
    rig_write_as(name, GDT_Float32, bands, cells, fineness, paint);
}

static bool read_heights(void *context, const struct grid *grid, float *height_m,
                         struct error *error)
{
    (void)context, (void)error;
    for (int row = 0; row < grid->height; row++)
        for (int column = 0; column < grid->width; column++) {
            const struct grid_point place = grid_to_map(grid, column + 0.5, row + 0.5);
            const struct grid_point cell = grid_from_map(&terrain, place.x, place.y);
            height_m[cell_index(column, row, grid->width)] = (float)knot_height_m(cell.x, cell.y);
        }
    return true;
}

static void keep_remark(void *context, enum remark_kind kind, const char *text)
{
    (void)context;
    char *kept = kind == REMARK_NOTE ? result.notes : result.warnings;
    snprintf(kept + strlen(kept), sizeof result.notes - strlen(kept), "%s\n", text);
}

static void parse_flags(struct photo_options *options, const char *flags)
{
    const struct option_group groups[] = { { "", photo_option_table, options }, { 0 } };
    char **words = g_strsplit(flags, " ", -1);
    for (char **word = words; *word; word++) {
        void *target = NULL;
        const struct option *option = option_find(groups, "--", *word + 2, &target, &result.error);
        assert_ok(option && option_set(option, target, option->value ? *++word : NULL, NULL,
                                       &result.error),
                  result.error);
    }
    g_strfreev(words);
}

static bool read_pieces(struct photo *photo, const struct grid *grid, int side)
{
    bool ok =
        planes_new(&result.albedo, grid->width, grid->height, photo_bands(photo), &result.error);
    for (int y = 0; y < grid->height; y += side)
        for (int x = 0; ok && x < grid->width; x += side) {
            const struct rect rect = { x, y, min_int(side, grid->width - x),
                                       min_int(side, grid->height - y) };
            struct planes piece;
            ok = planes_new(&piece, rect.width, rect.height, photo_bands(photo), &result.error) &&
                 photo_albedo(photo, grid, rect, piece.at, &result.error);
            if (ok)
                planes_paste(&result.albedo, &piece, x, y);
            planes_free(&piece);
        }
    return ok;
}

const struct rig_result *rig_try(const char *flags, int fineness, int piece)
{
    planes_free(&result.albedo);
    result = (struct rig_result){ 0 };
    struct photo_options options = { 0 };
    parse_flags(&options, flags);
    const struct reporter reporter = { .remark = keep_remark };
    const struct grid grid = refined(terrain, fineness);
    struct photo *photo = photo_open(&options, &terrain, &reporter, &result.error);
    result.ok = photo &&
                photo_fit(photo, &(struct height_source){ read_heights, NULL }, &result.error) &&
                read_pieces(photo, &grid, piece ? piece : grid.width);
    photo_close(photo);
    options_free(photo_option_table, &options);
    return &result;
}

const struct rig_result *rig_albedo(const char *flags)
{
    assert_ok(rig_try(flags, 1, 0)->ok, result.error);
    return &result;
}

static int by_value(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

double rig_error(const struct planes *albedo, rig_paint *truth, double share)
{
    float *errors = g_new(float, plane_cells(albedo) * (size_t)albedo->count);
    const double step = (double)RIG_SIDE / albedo->width;
    size_t count = 0;
    for (int y = 0; y < albedo->height; y++)
        for (int x = 0; x < albedo->width; x++)
            for (int band = 0; band < albedo->count; band++) {
                const double right = truth(band, (x + 0.5) * step, (y + 0.5) * step);
                const double found = plane_at(albedo, band)[cell_index(x, y, albedo->width)];
                if (!isnan(right))
                    errors[count++] = isnan(found) ? INFINITY : (float)fabs(found / right - 1);
            }
    ck_assert_uint_gt(count, 100);
    qsort(errors, count, sizeof *errors, by_value);
    const double error = errors[(size_t)(share * (double)(count - 1))];
    g_free(errors);
    return error;
}

double rig_number_after(const char *text, const char *label)
{
    const char *found = strstr(text, label);
    ck_assert_msg(found, "no \"%s\" in: %s", label, text);
    return found ? strtod(found + strlen(label), NULL) : NAN;
}
