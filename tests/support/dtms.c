#include "support/dtms.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/flags.h"
#include "prepare/open.h"
#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"
#include "raster/gdal/grid.h"
#include "support/suite.h"

static void describe(GDALDatasetH dataset, struct dtm_file *file)
{
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    struct error error;
    char *wkt = file->crs ? crs_from_text(file->crs, &error) : NULL;
    ck_assert(!file->crs || wkt);
    if (wkt)
        GDALSetProjection(dataset, wkt);
    free(wkt);
    GDALSetGeoTransform(dataset, file->transform);
    if (file->unit)
        GDALSetRasterUnitType(band, file->unit);
    if (file->scale) {
        GDALSetRasterScale(band, file->scale);
        GDALSetRasterOffset(band, file->offset);
    }
    if (file->no_data)
        GDALSetRasterNoDataValue(band, file->no_data);
}

void dtm_save(const char *name, struct dtm_file file, map_shape *shape)
{
    if (!file.transform[1] && !file.transform[2])
        file.transform[5] = -(file.transform[1] = 10);
    struct grid grid = { file.width ? file.width : 32, file.height ? file.height : 32 };
    memcpy(grid.transform, file.transform, sizeof grid.transform);
    gdal_enter();
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("GTiff"), scratch_path(name), grid.width,
                                      grid.height, 1, file.type ? file.type : GDT_Float32, NULL);
    ck_assert_ptr_nonnull(dataset);
    describe(dataset, &file);
    double *line = calloc((size_t)grid.width, sizeof *line);
    bool written = line != NULL;
    for (int row = 0; written && row < grid.height; row++) {
        for (int column = 0; column < grid.width; column++) {
            const struct grid_point point = grid_to_map(&grid, column + 0.5, row + 0.5);
            line[column] = shape(point.x, point.y);
        }
        written = GDALRasterIO(GDALGetRasterBand(dataset, 1), GF_Write, 0, row, grid.width, 1, line,
                               grid.width, 1, GDT_Float64, 0, 0) == CE_None;
    }
    free(line);
    GDALClose(dataset);
    gdal_leave();
    ck_assert(written);
}

static char remarked[8192];
static struct error last_error;
static struct scene *scenes[256];
static size_t scene_count;

static void note(void *context, enum remark_kind kind, const char *text)
{
    (void)context, (void)kind;
    const size_t used = strlen(remarked);
    snprintf(remarked + used, sizeof remarked - used, "%s\n", text);
}

const char *remarks(void)
{
    return remarked;
}

static struct scene *try_to_open(const char *format, va_list arguments)
{
    static const struct reporter reporter = { .remark = note };
    static const struct command command = { .name = "test",
                                            .groups = { PREPARE_OPTION_GROUPS(0) } };
    char line[2048], *words[64], *rest = line, home[PATH_MAX];
    int count = 0;
    vsnprintf(line, sizeof line, format, arguments);
    while (rest && *rest && count < 64)
        for (char *at = words[count++] = strsep(&rest, " "); (at = strchr(at, '~'));)
            *at = ' ';
    struct prepare_options options = { 0 };
    struct texts operands = { 0 };
    remarked[0] = '\0';
    ck_assert(getcwd(home, sizeof home) && chdir(scratch_path("")) == 0);
    struct scene *scene = flags_parse(&command, count, words, &options, &operands, &last_error)
                              ? scene_open(&operands, &options, &reporter, &last_error)
                              : NULL;
    ck_assert_int_eq(chdir(home), 0);
    flags_free(&command, &options);
    texts_free(&operands);
    ck_assert_uint_lt(scene_count, COUNT_OF(scenes));
    return scenes[scene_count++] = scene;
}

static void release_scenes(void)
{
    while (scene_count)
        scene_release(scenes[--scene_count]);
}

struct scene *opened(const char *words, ...)
{
    va_list arguments;
    va_start(arguments, words);
    struct scene *scene = try_to_open(words, arguments);
    va_end(arguments);
    assert_ok(scene != NULL, last_error);
    atexit(release_scenes);
    return scene;
}

const char *refusal(const char *words, ...)
{
    va_list arguments;
    va_start(arguments, words);
    const struct scene *scene = try_to_open(words, arguments);
    va_end(arguments);
    ck_assert_msg(!scene, "\"%s\" was not refused", words);
    return last_error.message;
}

static double value_at(struct scene *scene, const struct bank *bank, int plane, int column, int row)
{
    struct error error = { 0 };
    uint16_t code = 0;
    assert_ok(scene_read(scene, bank, plane, 0, (struct rect){ column, row, 1, 1 }, &code, &error),
              error);
    return coding_decode(&bank->coding, code);
}

static struct bank bank_named(struct scene *scene, const char *name)
{
    struct error error = { 0 };
    struct bank bank = { 0 };
    snprintf(bank.name, sizeof bank.name, "%s", name);
    assert_ok(scene_describe_like(scene, &bank, &error), error);
    return bank;
}

double bank_value(struct scene *scene, const char *name, int plane, int column, int row)
{
    const struct bank bank = bank_named(scene, name);
    return value_at(scene, &bank, plane, column, row);
}

double aimed_horizon_deg(struct scene *scene, double azimuth_deg, int column, int row)
{
    const struct bank stored = bank_named(scene, "horizon");
    const struct bank aimed = bank_aimed(&stored, azimuth_deg);
    ck_assert(stored.aimable);
    ck_assert_int_eq(aimed.planes, 1);
    return value_at(scene, &aimed, 0, column, row);
}

static float *heights_of(struct scene *scene)
{
    struct error error = { 0 };
    float *height_m =
        allocate(area(scene->facts.width, scene->facts.height), sizeof(float), &error);
    if (!height_m || !scene_read_heights(scene, height_m, &error))
        ck_abort_msg("%s", error.message);
    return height_m;
}

double exact_height_m(struct scene *scene, int column, int row)
{
    float *height_m = heights_of(scene);
    const double found_m = height_m[cell_index(column, row, scene->facts.width)];
    free(height_m);
    return found_m;
}

static struct vector normal_at(struct scene *scene, int column, int row)
{
    return direction_from_pair(bank_value(scene, "normal", 0, column, row),
                               bank_value(scene, "normal", 1, column, row));
}

double slope_deg(struct scene *scene, int column, int row)
{
    return degrees(acos(normal_at(scene, column, row).up));
}

double downhill_deg(struct scene *scene, int column, int row)
{
    const struct vector normal = normal_at(scene, column, row);
    return fmod(degrees(atan2(normal.east, normal.north)) + 360, 360);
}

double height_gap_m(struct scene *one, struct scene *other)
{
    ck_assert_int_eq(one->facts.width, other->facts.width);
    ck_assert_int_eq(one->facts.height, other->facts.height);
    float *these = heights_of(one), *those = heights_of(other);
    double gap_m = 0;
    for (size_t i = 0; i < area(one->facts.width, one->facts.height); i++)
        gap_m = fmax(gap_m,
                     !isnan(these[i]) != !isnan(those[i]) ? INFINITY : fabsf(these[i] - those[i]));
    free(these);
    free(those);
    return gap_m;
}
