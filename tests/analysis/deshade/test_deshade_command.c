/* `terralut deshade`, on simulated photographs whose albedo and light are known. */
#include <glib.h>

#include "raster/gdal/gdal.h"
#include "support/json_query.h"
#include "support/photo_rig.h"
#include "support/suite.h"

enum { FILLED = 1, SHADOWED = 2, SATURATED = 4, GRAZING = 8, CLOUD = 16, NO_TERRAIN = 32 };
enum { NO_SIGNAL = 64 };

#define DESHADE "terralut deshade dem.tif --image-sun 130,20 --quality q.tif -o out.tif "

static const struct sun SUN = { .azimuth_deg = 130, .elevation_deg = 20 };

static double heights(int band, double column, double row)
{
    (void)band;
    return rig_mountains(column, row);
}

static double ground(int band, double column, double row)
{
    return rig_fields(band % 3, column, row);
}

static double photograph(int band, double column, double row)
{
    return 0.02 +
           ground(band, column, row) * rig_irradiance((struct rig_light){ SUN, 0.15 }, column, row);
}

static void set_up(int bands, rig_paint *paint)
{
    rig_terrain(rig_mountains);
    rig_write("dem.tif", 1, RIG_WHOLE, 1, heights);
    rig_write("a.tif", bands, RIG_WHOLE, 1, paint);
}

/* With NaN for no data. It stays valid until the next call with that slot. */
static const struct planes *band_of(const char *path, int band, int slot)
{
    static struct planes slots[3];
    struct error error;
    GDALDatasetH dataset = raster_open(path, &error);
    assert_ok(dataset != NULL, error);
    const struct rect all = { 0, 0, GDALGetRasterXSize(dataset), GDALGetRasterYSize(dataset) };
    planes_free(&slots[slot]);
    assert_ok(planes_new(&slots[slot], all.width, all.height, 1, &error) &&
                  raster_read(dataset, band, all, 1, slots[slot].at, (size_t)all.width, &error),
              error);
    raster_close(dataset);
    return &slots[slot];
}

static const struct planes *albedo_of(int band)
{
    return band_of(scratch_path("out.tif"), band, 0);
}

static const struct planes *quality(void)
{
    return band_of(scratch_path("q.tif"), 1, 1);
}

START_TEST(every_band_keeps_its_name_its_wavelength_and_its_no_data)
{
    set_up(_i ? 5 : 2, photograph);
    assert_runs("gdal_translate -q -of VRT -a_nodata -9999 a.tif a.vrt && sed -i 's|band=\"2\".*>|&"
                "<Description>NIR</Description><Metadata><MDI key=\"wavelength\">865</MDI><MDI "
                "key=\"STATISTICS_MEAN\">7</MDI></Metadata>|' a.vrt");
    json_object *fit = run_json(DESHADE "--image a.vrt --json");
    ck_assert_str_eq(text_at(fit, "/bands/1/name"), "NIR");
    ck_assert_double_eq_tol(number_at(fit, "/bands/1/haze"), 0.02, 0.004);
    ck_assert_double_lt(rig_error(albedo_of(_i ? 4 : 1), ground, 0.5), 0.03);
    const char *info = run("gdalinfo out.tif")->out;
    assert_contains(info, _i ? "Band 5" : "Band 2");
    assert_contains(info, "Description = NIR");
    assert_contains(info, "wavelength=865");
    assert_contains(info, "NoData Value=-9999");
    ck_assert_ptr_null(strstr(info, "STATISTICS"));
}
END_TEST

START_TEST(an_image_in_another_crs_keeps_its_grid)
{
    set_up(1, photograph);
    assert_runs(
        "gdalwarp -q -t_srs EPSG:3035 -tr 20 20 -r cubic -dstnodata -1 a.tif b.tif && " DESHADE
        "--image b.tif && for f in b out q; do gdalinfo $f.tif | grep -E "
        "'^(Size|Origin|Pixel|Upper|Lower)' >$f.txt; done && cmp b.txt out.txt && cmp b.txt "
        "q.txt && gdalwarp -q -t_srs EPSG:32632 -te %d %d %d %d -tr 30 30 out.tif back.tif",
        RIG_WEST_M, RIG_NORTH_M - RIG_SIDE * RIG_CELL_M, RIG_WEST_M + RIG_SIDE * RIG_CELL_M,
        RIG_NORTH_M);
    ck_assert_double_lt(rig_error(band_of(scratch_path("back.tif"), 1, 0), ground, 0.5), 0.05);
}
END_TEST

/* Counts of 12 bits in 16, with a dead strip and a strip that is off the scale. */
static double flawed_counts(int band, double column, double row)
{
    return row < 1 && column < 20 ? 0 : row < 1 ? 65535 : 4000 * photograph(band, column, row);
}

START_TEST(each_doubt_has_its_code_and_its_share)
{
    set_up(1, photograph);
    rig_write_as("a.tif", GDT_UInt16, 1, RIG_WHOLE, 1, flawed_counts);
    rig_write("dem.tif", 1, (struct rect){ 0, 0, RIG_SIDE, RIG_SIDE - 1 }, 1, heights);
    json_object *fit = run_json(DESHADE "--image a.tif --image-white 4000 --trusted-only --json");
    const float *codes = quality()->at, *albedo = albedo_of(1)->at;
    int shadowed = 0, wrong = 0;
    for (int y = 0; y < RIG_SIDE; y++)
        for (int x = 0; x < RIG_SIDE; x++) {
            const int cell = y * RIG_SIDE + x, code = (int)codes[cell];
            const double beam = rig_beam(SUN, x + 0.5, y + 0.5);
            ck_assert(!isnan(albedo[cell]) == !code);
            ck_assert(y > 0 || code & (x < 20 ? NO_SIGNAL : SATURATED));
            ck_assert(!(code & NO_TERRAIN) == (y < RIG_SIDE - 1));
            shadowed += (code & SHADOWED) != 0;
            wrong += (code & (SHADOWED | GRAZING)) != (beam == 0                 ? SHADOWED
                                                       : beam < sin(radians(10)) ? GRAZING
                                                                                 : 0);
        }
    ck_assert_int_lt(wrong, RIG_CELLS / 20);
    ck_assert_int_gt(shadowed, RIG_CELLS / 5);
    ck_assert_double_eq_tol(number_at(fit, "/shares/shadowed"), (double)shadowed / RIG_CELLS, 1e-6);
}
END_TEST

enum { CLOUD_COLUMNS = 100 };

/* Thin cloud over most of the picture: too much of it to pass for outliers. */
static double veiled(int band, double column, double row)
{
    return photograph(band, column, row) + (column < CLOUD_COLUMNS ? 0.3 : 0);
}

static const struct {
    const char *name, *flags;
    double cloud, clear;
} MASKS[] = { { "m.tif", "--cloud-mask m.tif", 255, 0 },
              { "m.tif", "--clear-mask m.tif", 0, 1 },
              { "x_QA_PIXEL.TIF", "--cloud-mask x_QA_PIXEL.TIF", 22280, 21824 },
              { "x_SCL_20m.tif", "--cloud-mask x_SCL_20m.tif", 9, 4 } };
static int mask;

static double mask_value(int band, double column, double row)
{
    (void)band, (void)row;
    return column < CLOUD_COLUMNS ? MASKS[mask].cloud : MASKS[mask].clear;
}

START_TEST(masked_cloud_stays_out_of_the_fit)
{
    set_up(1, veiled);
    mask = _i;
    rig_write_as(MASKS[mask].name, GDT_UInt16, 1, RIG_WHOLE, 2, mask_value);
    g_autofree char *line = g_strconcat(DESHADE "--image a.tif --json ", MASKS[mask].flags, NULL);
    json_object *fit = run_json(line);
    ck_assert_double_eq_tol(number_at(fit, "/shares/cloud"), (double)CLOUD_COLUMNS / RIG_SIDE,
                            1e-6);
    ck_assert_double_eq_tol(number_at(fit, "/bands/0/haze"), 0.02, 0.004);
    ck_assert_double_eq_tol(number_at(fit, "/bands/0/sky_light"), 0.15 / (0.15 + sin(radians(20))),
                            0.05);
    ck_assert((int)quality()->at[0] & CLOUD);
}
END_TEST

START_TEST(a_product_gives_all_its_bands_and_its_own_mask)
{
    static const char *const LAYOUTS[] = {
        "for b in 2 3 4 5; do cp a.tif p/LC08_L2SP_SR_B$b.TIF; done; "
        "cp x_QA_PIXEL.TIF p/LC08_L2SP_QA_PIXEL.TIF",
        "mkdir p/R10m p/R20m; for b in 2 3 4; do cp a.tif p/R10m/T32_B0${b}_10m.tif; done; "
        "gdal_translate -q -outsize 80 80 a.tif p/R20m/T32_B8A_20m.tif; "
        "cp x_SCL_20m.tif p/R20m/T32_SCL_20m.tif"
    };
    set_up(1, photograph);
    mask = 2 + _i;
    rig_write_as(MASKS[mask].name, GDT_UInt16, 1, RIG_WHOLE, 1, mask_value);
    assert_runs("mkdir p; %s", LAYOUTS[_i]);
    json_object *fit = run_json(DESHADE "--image p --deshade c --json");
    ck_assert_str_eq(text_at(fit, "/bands/0/name"), "B2");
    ck_assert_str_eq(text_at(fit, "/bands/3/name"), _i ? "B8A" : "B5");
    ck_assert_double_eq_tol(number_at(fit, "/shares/cloud"), (double)CLOUD_COLUMNS / RIG_SIDE,
                            1e-6);
    ck_assert_int_eq(albedo_of(4)->width, RIG_SIDE);
}
END_TEST

START_TEST(bad_requests_are_refused_and_nothing_is_lost)
{
    set_up(1, photograph);
    rig_write("far.tif", 1, (struct rect){ 900, 0, 8, 8 }, 1, mask_value);
    rig_write("half.tif", 1, (struct rect){ 0, 0, 80, 80 }, 1, photograph);
    static const struct {
        const char *flags, *message;
        int status;
    } CASES[] = { { "-o out.tif", "needs a terrain, an image", 2 },
                  { "--image a.tif -o a.tif", "a.tif", 1 },
                  { "--image a.tif -o out.tif --quality out.tif", "out.tif", 1 },
                  { "--image a.tif --image half.tif -o out.tif", "two images", 1 },
                  { "--image a.tif --cloud-mask far.tif -o out.tif", "does not overlap", 1 } };
    assert_runs("cp a.tif kept.tif");
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const struct outcome *ran =
            run("terralut deshade dem.tif --image-sun 130,20 --deshade cosine %s", CASES[i].flags);
        assert_contains(ran->err, CASES[i].message);
        ck_assert_int_ge(ran->status, CASES[i].status);
    }
    assert_runs("cmp a.tif kept.tif && test ! -e out.tif");
}
END_TEST

START_TEST(on_athabasca_every_pixel_without_signal_is_flagged)
{
    const char *image = data_path("athabasca/landsat8_20200816.tif");
    const struct outcome *ran = run("terralut deshade %s --image %s --quality q.tif -o out.tif",
                                    data_path("athabasca/dem.tif"), image);
    assert_contains(ran->out, "filled");
    const struct planes *codes = quality();
    int dark = 0;
    for (int band = 1; band <= 6; band++) {
        const float *stored = band_of(image, band, 2)->at, *albedo = albedo_of(band)->at;
        for (size_t i = 0; i < plane_cells(codes); i++) {
            dark += stored[i] <= 0;
            if ((stored[i] <= 0 && !((int)codes->at[i] & NO_SIGNAL)) ||
                (isnan(stored[i]) && !isnan(albedo[i])) || (codes->at[i] == 0 && isnan(albedo[i])))
                ck_abort_msg("band %d, pixel %zu has the code %g", band, i, codes->at[i]);
        }
    }
    ck_assert_int_gt(dark, 1000);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_band_keeps_its_name_its_wavelength_and_its_no_data, 0, 2);
    tcase_add_test(tests, an_image_in_another_crs_keeps_its_grid);
    tcase_add_test(tests, each_doubt_has_its_code_and_its_share);
    tcase_add_loop_test(tests, masked_cloud_stays_out_of_the_fit, 0, COUNT_OF(MASKS));
    tcase_add_loop_test(tests, a_product_gives_all_its_bands_and_its_own_mask, 0, 2);
    tcase_add_test(tests, bad_requests_are_refused_and_nothing_is_lost);
    add_data_test(tests, on_athabasca_every_pixel_without_signal_is_flagged);
}
