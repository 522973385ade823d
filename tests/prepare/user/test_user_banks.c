/* --bank, from file to file. */
#include "base/key.h"
#include "support/dtms.h"
#include "support/grounds.h"
#include "support/suite.h"

enum { SIDE = 32, CELLS = SIDE * SIDE };

static double hill_m(double x, double y)
{
    return 500 + 20 * sin(x / 60) * cos(y / 45);
}

/* From -40 to 260. */
static double random_value(double x, double y)
{
    return (double)(scramble(key_with_number(key_with_number(1, x), y)) % 30001) / 100 - 40;
}

static double holed(double x, double y)
{
    return x < 50 ? -9999 : random_value(x, y);
}

static double stripes(double x, double y)
{
    (void)y;
    return (int)(x / 70) % 2 ? 111 : 523;
}

static double longitude_e6(double x, double y)
{
    (void)y;
    return x * 1e6;
}

static void save(const char *name, map_shape *shape)
{
    dtm_save("dem.tif", (struct dtm_file){ .crs = PLAIN_CRS }, hill_m);
    dtm_save(name, (struct dtm_file){ .crs = PLAIN_CRS, .no_data = -9999 }, shape);
    scratch_file("twice.lut", "pass display = a(mine: 2 * x)");
}

static const float *drawn(const char *words, const char *program)
{
    assert_runs("terralut render %s --program %s --float -o out.tif", words, program);
    return scratch_band("out.tif", 1, SIDE, SIDE);
}

static double value_at(map_shape *shape, int cell)
{
    const int row = cell / SIDE;
    return shape(cell % SIDE * 10 + 5, -row * 10 - 5);
}

START_TEST(a_random_raster_comes_back_doubled)
{
    static const char *const WAYS[] = { "dem.tif --bank mine=random.tif", "kept.tif",
                                        "bare.tif --bank Mine=random.tif", "folder/recipe.ini" };
    save("random.tif", random_value);
    assert_runs("terralut prepare dem.tif --horizons 4 --bank mine=random.tif -o kept.tif && "
                "terralut prepare dem.tif --horizons 4 -o bare.tif && mkdir folder");
    scratch_file("folder/recipe.ini", "dtm = ../dem.tif\nbank = other=../dem.tif\n"
                                      "bank = mine = ../random.tif\n");
    const float *twice = drawn(WAYS[_i], "twice.lut");
    for (int cell = 0; cell < CELLS; cell++)
        ck_assert_double_eq_tol(twice[cell], 2 * value_at(random_value, cell), 600.0 / 65535);
}
END_TEST

START_TEST(no_data_reaches_only_programs_that_read_the_bank_and_not_its_gaps)
{
    save("holed.tif", holed);
    scratch_file("filled.lut", "pass display = a(mine) * b(mine_gap: 1 - x)");
    const float *twice = drawn("dem.tif --bank mine=holed.tif", "twice.lut");
    const float *filled = drawn("dem.tif --bank mine=holed.tif", "filled.lut");
    const float *shade = drawn("dem.tif --bank mine=holed.tif", "shade");
    for (int cell = 0; cell < CELLS; cell++) {
        const bool hole = cell % SIDE < 5;
        ck_assert(!isnan(twice[cell]) == !hole && !isnan(shade[cell]));
        ck_assert_double_eq_tol(filled[cell], hole ? 0 : value_at(holed, cell), 0.05);
    }
}
END_TEST

START_TEST(another_crs_is_registered)
{
    save("unused.tif", hill_m);
    dtm_save("degrees.tif",
             (struct dtm_file){ 60, 60, { -0.001, 1e-4, 0, 46.001, 0, -1e-4 }, .crs = "EPSG:4326" },
             longitude_e6);
    const float *twice = drawn("dem.tif --bank mine=degrees.tif", "twice.lut");
    for (int cell = 0; cell < CELLS; cell++) /* a degree of longitude is 77,463 m at 46 N */
        ck_assert_double_eq_tol(twice[cell] / 2e6 * 77463, cell % SIDE * 10 + 5, 0.1);
}
END_TEST

START_TEST(classes_are_never_mixed_in_plan_or_perspective)
{
    save("unused.tif", hill_m);
    dtm_save("classes.tif",
             (struct dtm_file){ 60, 60, { -13, 7, 0, 13, 0, -7 }, PLAIN_CRS, .type = GDT_UInt16 },
             stripes);
    assert_runs("terralut prepare dem.tif --horizons 4 --bank mine=classes.tif %s -o kept.tif",
                _i ? "--view auto --size 32x32 --supersample 1" : "");
    const float *twice = drawn("kept.tif", "twice.lut");
    int low = 0, high = 0, none = 0;
    for (int cell = 0; cell < CELLS; cell++) {
        low += fabsf(twice[cell] - 222) < 0.01F;
        high += fabsf(twice[cell] - 1046) < 0.01F;
        none += isnan(twice[cell]) != 0;
    }
    ck_assert(low > 20 && high > 20);
    ck_assert_int_eq(low + high + none, CELLS);
}
END_TEST

START_TEST(bands_are_planes_with_their_own_scales)
{
    save("random.tif", random_value);
    scratch_file("two.vrt",
                 "<VRTDataset rasterXSize='32' rasterYSize='32'>"
                 "<VRTRasterBand dataType='Float32' band='1'><SimpleSource><SourceFilename>dem.tif"
                 "</SourceFilename></SimpleSource></VRTRasterBand>"
                 "<VRTRasterBand dataType='Float32' band='2'><Scale>0.5</Scale><SimpleSource>"
                 "<SourceFilename>random.tif</SourceFilename></SimpleSource></VRTRasterBand>"
                 "</VRTDataset>");
    scratch_file("second.lut", "pass display = a(mine[count(mine) - 1])");
    const float *second = drawn("dem.tif --bank mine=two.vrt", "second.lut");
    for (int cell = 0; cell < CELLS; cell++)
        ck_assert_double_eq_tol(second[cell], value_at(random_value, cell) / 2, 540.0 / 65535);
}
END_TEST

START_TEST(bad_banks_are_refused)
{
    static const char *const CASES[][2] = {
        { "--bank random.tif -o out.tif", "NAME=FILE" },
        { "--bank 2nd=random.tif -o out.tif", "Start with a letter" },
        { "--bank height=random.tif -o out.tif", "has a meaning already" },
        { "--bank a=random.tif --bank A=random.tif -o out.tif", "has a bank named a" },
        { "--bank a=absent.tif -o out.tif", "absent.tif" },
        { "--bank a=far.tif -o out.tif", "no data over the terrain" },
        { "--bank a=random.tif -o ./random.tif", "random.tif" },
    };
    save("random.tif", random_value);
    dtm_save("far.tif", (struct dtm_file){ .transform = { 9000, 10, 0, 0, 0, -10 }, PLAIN_CRS },
             hill_m);
    const struct outcome *outcome =
        run("cp random.tif before.tif && terralut render dem.tif %s", CASES[_i][0]);
    ck_assert(outcome->status == 1 || outcome->status == 2);
    assert_contains(outcome->err, CASES[_i][1]);
    assert_runs("cmp random.tif before.tif && test ! -e out.tif");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_random_raster_comes_back_doubled, 0, 4);
    tcase_add_test(tests, no_data_reaches_only_programs_that_read_the_bank_and_not_its_gaps);
    tcase_add_test(tests, another_crs_is_registered);
    tcase_add_loop_test(tests, classes_are_never_mixed_in_plan_or_perspective, 0, 2);
    tcase_add_test(tests, bands_are_planes_with_their_own_scales);
    tcase_add_loop_test(tests, bad_banks_are_refused, 0, 7);
}
