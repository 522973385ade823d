#include "support/grounds.h"

#include <gdal.h>
#include <ogr_srs_api.h>
#include <stdlib.h>

#include "support/memory_scene.h"
#include "support/suite.h"

/* Holding the blocks here keeps the leak checker quiet. */
static void *kept(size_t bytes)
{
    static void *blocks[1024];
    static size_t count;
    ck_assert_uint_lt(count, COUNT_OF(blocks));
    blocks[count] = calloc(1, bytes);
    ck_assert_ptr_nonnull(blocks[count]);
    return blocks[count++];
}

struct ground *ground_with_axes(int width, int height, struct cell_axes axes, ground_shape *shape)
{
    struct ground *ground = kept(sizeof *ground);
    ground->height_m = kept(area(width, height) * sizeof(float));
    ground->terrain =
        (struct terrain){ width, height, ground->height_m, .metric = &ground->metric };
    metric_uniform(&ground->metric, width, height, hypot(axes.row_east_m, axes.row_north_m), 46, 0);
    for (int i = 0; i < METRIC_KNOTS * METRIC_KNOTS; i++)
        ground->metric.knots[i / METRIC_KNOTS][i % METRIC_KNOTS].axes = axes;
    for (int y = 0; shape && y < height; y++)
        for (int x = 0; x < width; x++)
            ground->height_m[cell_index(x, y, width)] =
                (float)shape(x * axes.column_east_m + y * axes.row_east_m,
                             x * axes.column_north_m + y * axes.row_north_m);
    return ground;
}

struct ground *ground_of(int width, int height, double cell_m, ground_shape *shape)
{
    return ground_with_axes(width, height, (struct cell_axes){ cell_m, 0, 0, -cell_m }, shape);
}

static double lattice(double x, double y)
{
    return (double)(scramble((uint64_t)(int64_t)(x * 7919 + y * 104729)) >> 40) / (1 << 23) - 1;
}

static double smooth_noise(double x, double y)
{
    const double left = floor(x), low = floor(y);
    const double across = (1 - cos(M_PI * (x - left))) / 2, up = (1 - cos(M_PI * (y - low))) / 2;
    return mix(mix(lattice(left, low), lattice(left + 1, low), across),
               mix(lattice(left, low + 1), lattice(left + 1, low + 1), across), up);
}

double rugged_m(double east_m, double north_m)
{
    double height_m = 2500;
    for (int octave = 0; octave < 7; octave++) {
        const double length_m = 1300.0 / (1 << octave), turn = 0.7 + octave;
        const double x = (east_m * cos(turn) + north_m * sin(turn)) / length_m;
        const double y = (north_m * cos(turn) - east_m * sin(turn)) / length_m;
        height_m -= 0.5 * length_m * pow(0.85, octave) * fabs(smooth_noise(x + 31 * octave, y));
    }
    return height_m;
}

void ground_save(const struct ground *ground, const char *name, double latitude_deg)
{
    const int width = ground->terrain.width, height = ground->terrain.height;
    const double cell_m = ground->metric.knots[0][0].axes.column_east_m;
    GDALAllRegister();
    GDALDatasetH file = GDALCreate(GDALGetDriverByName("GTiff"), scratch_path(name), width, height,
                                   1, GDT_Float32, NULL);
    ck_assert_ptr_nonnull(file);
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    OSRSetWellKnownGeogCS(crs, "WGS84");
    OSRSetTM(crs, latitude_deg, 0, 1, 0, 0);
    GDALSetSpatialRef(file, crs);
    OSRDestroySpatialReference(crs);
    GDALSetGeoTransform(
        file, (double[]){ -width * cell_m / 2, cell_m, 0, height * cell_m / 2, 0, -cell_m });
    ck_assert_int_eq(GDALRasterIO(GDALGetRasterBand(file, 1), GF_Write, 0, 0, width, height,
                                  ground->height_m, width, height, GDT_Float32, 0, 0),
                     CE_None);
    GDALClose(file);
}

const float *scratch_band(const char *name, int band, int width, int height)
{
    GDALAllRegister();
    GDALDatasetH file = GDALOpen(scratch_path(name), GA_ReadOnly);
    ck_assert_ptr_nonnull(file);
    ck_assert(GDALGetRasterXSize(file) == width && GDALGetRasterYSize(file) == height);
    float *values = kept(area(width, height) * sizeof *values);
    ck_assert_int_eq(GDALRasterIO(GDALGetRasterBand(file, band), GF_Read, 0, 0, width, height,
                                  values, width, height, GDT_Float32, 0, 0),
                     CE_None);
    GDALClose(file);
    return values;
}
