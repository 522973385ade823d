/* Pictures are read back with GDAL, which shares no code with the PNG and JPEG writers. */
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"
#include "raster/write/picture.h"
#include "scene/block.h"
#include "support/suite.h"

enum { WIDTH = 301, HEIGHT = 277, PIXELS = WIDTH * HEIGHT };

static const char *const NAMES[] = { "a.png", "a.TIF", "a.jpg" };
static const struct picture COLOUR = { WIDTH, HEIGHT, SAMPLES_DISPLAY, 3, true, NULL };

static struct error error;
static uint32_t pixels[PIXELS];
static float read_back[PIXELS];

static void paint_noise(void)
{
    for (size_t i = 0; i < PIXELS; i++)
        pixels[i] = i % 7 ? (uint32_t)scramble(i) | 0xff000000 : 0;
}

static GDALDatasetH open_scratch(const char *name)
{
    GDALDatasetH dataset = raster_open(scratch_path(name), &error);
    assert_ok(dataset, error);
    return dataset;
}

static const float *band_of(const char *name, int band)
{
    GDALDatasetH dataset = open_scratch(name);
    ck_assert_int_le(band, GDALGetRasterCount(dataset));
    ck_assert_int_eq(GDALRasterIO(GDALGetRasterBand(dataset, band), GF_Read, 0, 0, WIDTH, HEIGHT,
                                  read_back, WIDTH, HEIGHT, GDT_Float32, 0, 0),
                     CE_None);
    raster_close(dataset);
    return read_back;
}

static double worst_difference(const char *name, int band, int shift)
{
    const float *values = band_of(name, band);
    double worst = 0;
    for (size_t i = 0; i < PIXELS; i++)
        worst = fmax(worst, fabs((double)values[i] - (pixels[i] >> shift & 0xff)));
    return worst;
}

static void assert_holds_the_pixels(const char *name)
{
    const int shifts[] = { 16, 8, 0, 24 };
    for (int band = 0; band < 4; band++)
        ck_assert_double_eq(worst_difference(name, band + 1, shifts[band]), 0);
}

START_TEST(colour_and_transparency_come_back)
{
    paint_noise();
    assert_ok(picture_write(scratch_path(NAMES[_i]), &COLOUR, pixels, &error), error);
    assert_holds_the_pixels(NAMES[_i]);
    assert_contains(run("gdalinfo %s", NAMES[_i])->out, "ColorInterp=Alpha");
}
END_TEST

START_TEST(grey_keeps_its_alpha)
{
    paint_noise();
    struct picture grey = COLOUR;
    grey.bands = 1;
    assert_ok(picture_write(scratch_path(NAMES[_i]), &grey, pixels, &error), error);
    ck_assert_double_eq(worst_difference(NAMES[_i], 1, 0), 0);
    ck_assert_double_eq(worst_difference(NAMES[_i], 2, 24), 0);
    assert_contains(run("gdalinfo %s", NAMES[_i])->out, "ColorInterp=Alpha");
}
END_TEST

START_TEST(a_jpeg_keeps_a_ramp_in_each_channel)
{
    for (uint32_t i = 0; i < PIXELS; i++)
        pixels[i] = 0xff000040 | (i % WIDTH / 2) << 16 | (i / WIDTH / 2) << 8;
    assert_ok(picture_write(scratch_path("a.jpeg"), &COLOUR, pixels, &error), error);
    for (int band = 0; band < 3; band++)
        ck_assert_double_le(worst_difference("a.jpeg", band + 1, 16 - 8 * band), 4);
}
END_TEST

START_TEST(pieces_may_come_in_any_order)
{
    const struct rect pieces[] = { { 100, 200, WIDTH - 100, HEIGHT - 200 },
                                   { 0, 0, WIDTH, 10 },
                                   { 0, 200, 100, HEIGHT - 200 },
                                   { 0, 50, WIDTH, 150 },
                                   { 0, 10, WIDTH, 40 } };
    static uint32_t piece[PIXELS];
    paint_noise();
    struct picture_writer *writer = picture_begin(scratch_path(NAMES[_i]), &COLOUR, &error);
    assert_ok(writer, error);
    for (size_t i = 0; i < COUNT_OF(pieces); i++) {
        rect_copy(piece, pieces[i], pixels, (struct rect){ 0, 0, WIDTH, HEIGHT }, 4);
        assert_ok(picture_put(writer, pieces[i], piece, &error), error);
    }
    assert_ok(picture_finish(writer, &error), error);
    assert_holds_the_pixels(NAMES[_i]);
}
END_TEST

START_TEST(floats_keep_their_values_and_voids)
{
    static float values[2 * PIXELS];
    for (size_t i = 0; i < COUNT_OF(values); i++)
        values[i] = i % 5 ? (float)i / 3 : NAN;
    const struct picture picture = {
        WIDTH, HEIGHT, SAMPLES_FLOAT, 2, true, NULL, (const char *[]){ "hours", "energy" }
    };
    assert_ok(picture_write(scratch_path("a.tif"), &picture, values, &error), error);
    ck_assert_mem_eq(band_of("a.tif", 2), values + PIXELS, sizeof read_back);
    assert_contains(run("gdalinfo a.tif")->out, "Description = energy\n  NoData Value=nan");
}
END_TEST

START_TEST(sixteen_bits_keep_their_byte_order)
{
    static uint16_t counts[3 * PIXELS];
    counts[2 * PIXELS + 5] = 0x1234;
    const struct picture picture = { WIDTH, HEIGHT, SAMPLES_UINT16, 3, false, NULL };
    assert_ok(picture_write(scratch_path(NAMES[_i]), &picture, counts, &error), error);
    ck_assert_float_eq(band_of(NAMES[_i], 3)[5], 0x1234);
}
END_TEST

START_TEST(an_empty_geotiff_has_all_its_tiles)
{
    const struct picture picture = { WIDTH, HEIGHT, SAMPLES_DISPLAY, 1, false, NULL };
    memset(pixels, 0, sizeof pixels);
    assert_ok(picture_write(scratch_path("a.tif"), &picture, pixels, &error), error);
    assert_runs("test $(wc -c <a.tif) -gt %d", PIXELS);
}
END_TEST

/* GeoTIFF's keys cannot hold the second. */
static const char *const SYSTEMS[] = { "EPSG:2056", "+proj=eqearth +lon_0=20 +ellps=GRS80" };

START_TEST(georeferencing_comes_back_and_never_outlives_its_picture)
{
    static struct scene_facts facts = { .georeferenced = true,
                                        .transform = { 2600000.1, 10, 0.5, 1200000, 0.25, -10 } };
    const char *name = NAMES[_i % 3];
    struct picture picture = COLOUR;
    picture.facts = &facts;
    gdal_enter();
    facts.crs_wkt = crs_from_text(SYSTEMS[_i / 3], &error);
    assert_ok(picture_write(scratch_path(name), &picture, pixels, &error), error);
    assert_ok(picture_write(scratch_path(name), &picture, pixels, &error), error);
    ck_assert_str_eq(run("stat -c %%a * | uniq | wc -l")->out, "1\n");
    GDALDatasetH dataset = open_scratch(name);
    double transform[6];
    ck_assert_int_eq(GDALGetGeoTransform(dataset, transform), CE_None);
    for (int i = 0; i < 6; i++)
        ck_assert_double_eq(transform[i], facts.transform[i]);
    ck_assert(crs_agree(GDALGetProjectionRef(dataset), facts.crs_wkt));
    raster_close(dataset);
    gdal_leave();
    free(facts.crs_wkt);

    assert_ok(picture_write(scratch_path(name), &COLOUR, pixels, &error), error);
    ck_assert_str_eq(run("ls -A | wc -l")->out, "1\n");
}
END_TEST

START_TEST(a_full_disk_leaves_the_old_picture)
{
    const char *path = scratch_file(NAMES[_i], "old");
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    paint_noise();
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){ 20000, limit.rlim_max });
    const bool written = picture_write(path, &COLOUR, pixels, &error);
    setrlimit(RLIMIT_FSIZE, &limit);
    ck_assert(!written);
    assert_contains(error.message, "Free some space");
    ck_assert_str_eq(run("cat *; ls -A | wc -l")->out, "old1\n");
}
END_TEST

START_TEST(what_a_format_cannot_hold_is_refused)
{
    ck_assert(!picture_check_path(scratch_path("a.bmp"), SAMPLES_DISPLAY, &error));
    assert_contains(error.message, ".png, .jpg or .tif");
    ck_assert(!picture_check_path(scratch_path("a.png"), SAMPLES_FLOAT, &error));
    assert_contains(error.message, "End the name in .tif");
    ck_assert(!picture_check_path(scratch_path("absent/a.png"), SAMPLES_DISPLAY, &error));
    assert_contains(error.message, "Make its folder first");
    const struct picture wide = { 70000, 1, SAMPLES_DISPLAY, 3, false, NULL };
    ck_assert(!picture_write(scratch_path("a.jpg"), &wide, pixels, &error));
    assert_contains(error.message, "65500");
    ck_assert(!picture_finish(picture_begin(scratch_path("a.tif"), &COLOUR, &error), &error));
    ck_assert_str_eq(run("ls -A")->out, "");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, colour_and_transparency_come_back, 0, 2);
    tcase_add_loop_test(tests, grey_keeps_its_alpha, 0, 2);
    tcase_add_test(tests, a_jpeg_keeps_a_ramp_in_each_channel);
    tcase_add_loop_test(tests, pieces_may_come_in_any_order, 0, 2);
    tcase_add_test(tests, floats_keep_their_values_and_voids);
    tcase_add_loop_test(tests, sixteen_bits_keep_their_byte_order, 0, 2);
    tcase_add_test(tests, an_empty_geotiff_has_all_its_tiles);
    tcase_add_loop_test(tests, georeferencing_comes_back_and_never_outlives_its_picture, 0, 6);
    tcase_add_loop_test(tests, a_full_disk_leaves_the_old_picture, 0, 3);
    tcase_add_test(tests, what_a_format_cannot_hold_is_refused);
}
