/* The photographs that people bring: how they are stored, placed, dated and joined. */
#include <stdio.h>
#include <stdlib.h>

#include "support/photo_rig.h"
#include "support/suite.h"

/* Smooth enough to survive resampling, and steep enough to show a tenth of a cell. */
static double waves(int band, double column, double row)
{
    return 0.3 + 0.1 * band + 0.1 * sin(column / 6 + band) + 0.1 * sin(row / 5);
}

/* The mean of the four pixels in a cell, away from the borders. */
static double waves_inland(int band, double column, double row)
{
    double sum = 0;
    for (int corner = 0; corner < 4; corner++)
        sum += waves(band, column + (corner & 1 ? 0.25 : -0.25), row + (corner & 2 ? 0.25 : -0.25));
    return fmax(fabs(column - 80), fabs(row - 80)) < 74 ? sum / 4 : NAN;
}

static double waves_in_srgb(int band, double column, double row)
{
    return round(255 * (1.055 * pow(waves(band, column, row), 1 / 2.4) - 0.055)); /* IEC 61966 */
}

/* linear.tif is Float32, and rgb.tif has 8 bits. */
static void set_up(void)
{
    rig_terrain(rig_plain);
    rig_write("linear.tif", 3, RIG_WHOLE, 2, waves);
    rig_write_as("rgb.tif", GDT_Byte, 3, RIG_WHOLE, 2, waves_in_srgb);
}

#define BARE "gdal_translate -q --config GDAL_PAM_ENABLED NO "
#define SPLIT(a, b, c)                                                                             \
    "gdal_translate -q -b 1 linear.tif " a " && gdal_translate -q -b 2 linear.tif " b              \
    " && gdal_translate -q -b 3 linear.tif " c
#define CORNERS "-gcp 0 0 497600 5200000 -gcp 320 0 502400 5200000 -gcp 0 320 497600 5195200 "

#define JPEG BARE "-co WORLDFILE=YES -co QUALITY=98 rgb.tif a.jpg && "
#define SWISS_PNG                                                                                  \
    "gdalwarp -q -r cubic -t_srs EPSG:2056 rgb.tif a.tif && " BARE                                 \
    "-co WORLDFILE=YES a.tif a.png && "
/* As some phones write: the scan header says that its last coefficient is 0, not 63. */
#define ODD_SCAN                                                                                   \
    "LC_ALL=C sed -i 's/\\x03\\x11\\x00\\x3f\\x00/\\x03\\x11\\x00\\x00\\x00/' a.jpg && gdalinfo "  \
    "-checksum a.jpg 2>&1 | grep -q SOS"

static const struct {
    const char *command, *flags;
    double error;
} FORMS[] = {
    { "true", "--image rgb.tif --deshade none", 0.01 },
    { "gdalwarp -q -r cubic -t_srs EPSG:4326 linear.tif a.tif", "--albedo a.tif", 0.005 },
    { "gdalwarp -q -r cubic -t_srs EPSG:3035 -tr 40 40 linear.tif a.tif", "--albedo a.tif", 0.01 },
    { BARE "-co WORLDFILE=YES rgb.tif a.png", "--albedo a.png", 0.01 },
    { BARE "-co WORLDFILE=YES -co QUALITY=98 rgb.tif a.jpg", "--albedo a.jpg", 0.04 },
    { "gdalwarp -q -r cubic -t_srs EPSG:2056 rgb.tif a.tif && " BARE
      "-co WORLDFILE=YES a.tif a.png",
      "--albedo a.png --image-crs EPSG:2056", 0.015 },
    { JPEG ODD_SCAN, "--albedo a.jpg", 0.04 },
    { JPEG "{ head -c 20 a.jpg; printf pad; tail -c +21 a.jpg; } > b && mv b a.jpg",
      "--albedo a.jpg", 0.04 },
    { SWISS_PNG "gdalsrsinfo -o wkt_esri EPSG:2056 > a.prj", "--albedo a.png", 0.015 },
    { SWISS_PNG "echo EPSG:2056 > a.PRJ && zip -q a.zip a.png a.wld a.PRJ", "--albedo a.zip",
      0.015 },
    { "gdalwarp -q -r cubic -t_srs EPSG:32633 rgb.tif a.tif && " BARE
      "-co WORLDFILE=YES a.tif a.png && printf 'Projection UTM\\r\\nZone 33\\r\\nDatum "
      "WGS84\\r\\nUnits METERS\\r\\n' > a.prj",
      "--albedo a.png", 0.015 },
    { "gdal_translate -q -a_srs EPSG:32633 linear.tif a.tif", "--albedo a.tif --image-crs 32632",
      0.002 },
    { "gdal_translate -q -a_srs EPSG:32632 " CORNERS "linear.tif a.tif", "--albedo a.tif", 0.002 },
    { "gdal_translate -q -ot UInt16 -scale 0 1 0 4095 linear.tif a.tif", "--albedo a.tif", 0.003 },
    { "gdal_translate -q -ot UInt16 -scale 0 1 0 1023 -co NBITS=10 linear.tif a.tif",
      "--albedo a.tif", 0.005 },
    { "gdal_translate -q -ot UInt16 -scale 0 1 0 65535 linear.tif a.tif", "--albedo a.tif", 0.002 },
    { "gdal_translate -q -ot Int16 -scale 0 1 0 10000 linear.tif a.tif", "--albedo a.tif", 0.002 },
    { "gdal_translate -q -ot UInt16 -scale 0 1 1000 6000 -a_scale 0.0002 -a_offset -0.2 linear.tif "
      "a.tif",
      "--albedo a.tif", 0.002 },
    { "gdal_translate -q -ot Byte -scale 0 1 0 255 linear.tif a.tif",
      "--albedo a.tif --image-transfer linear", 0.02 },
    { "gdal_translate -q -b 3 -b 1 -b 2 linear.tif a.tif", "--albedo a.tif --bands 2,3,1", 0.002 },
    { "gdal_translate -q -b 3 -b 2 -b 1 -colorinterp blue,green,red linear.tif a.tif",
      "--albedo a.tif", 0.002 },
    { SPLIT("b1.tif", "b2.tif", "b3.tif"), "--albedo b1.tif --albedo b2.tif --albedo b3.tif",
      0.002 },
    { SPLIT("red.tif", "green.tif", "blue.tif"),
      "--albedo blue.tif --albedo green.tif --albedo red.tif", 0.002 },
    { SPLIT("LC08_B4.TIF", "LC08_B3.TIF", "LC08_B2.TIF"),
      "--albedo LC08_B2.TIF --albedo LC08_B3.TIF --albedo LC08_B4.TIF", 0.002 },
    /* The fourth band is tagged as alpha, and falls to zero over half of the picture. */
    { "gdal_translate -q -b 1 -b 2 -b 3 -b 1 -scale_1 0 255 0 255 -scale_2 0 255 0 255 -scale_3 0 "
      "255 0 255 "
      "-scale_4 150 255 0 255 -colorinterp_4 alpha rgb.tif a.tif",
      "--albedo a.tif", 0.01 },
};

START_TEST(every_form_lands_on_the_same_ground_in_the_same_colours)
{
    set_up();
    assert_runs("%s", FORMS[_i].command);
    const struct rig_result *result = rig_albedo(FORMS[_i].flags);
    ck_assert_int_eq(result->albedo.count, 3);
    ck_assert_double_lt(rig_error(&result->albedo, waves_inland, 0.999), FORMS[_i].error);
}
END_TEST

static double ramp(int band, double column, double row)
{
    (void)band, (void)row;
    return -0.1 + 1.5 * column / RIG_SIDE;
}

START_TEST(a_grey_ramp_past_both_ends_stays_a_ramp)
{
    rig_terrain(rig_plain);
    rig_write("a.tif", 1, RIG_WHOLE, 1, ramp);
    const struct planes *albedo = &rig_albedo("--image a.tif --image-sun 90,40")->albedo;
    ck_assert_int_eq(albedo->count, 1);
    for (int x = 0; x < RIG_SIDE; x++)
        ck_assert_float_eq_tol(albedo->at[x], fmax(0, ramp(0, x + 0.5, 0)), 1e-4);
}
END_TEST

static double stripes(int band, double column, double row)
{
    (void)band, (void)row;
    return (int)(2 * column) % 2 * 2;
}

START_TEST(a_palette_is_expanded_before_it_is_resampled)
{
    rig_terrain(rig_plain);
    rig_write("a.tif", 1, RIG_WHOLE, 2, stripes);
    assert_runs(
        "gdal_translate -q -ot Byte -of VRT a.tif a.vrt && sed -i 's|<ColorInterp>Gray.*|"
        "<ColorTable><Entry c1=\"255\" c2=\"0\" c3=\"0\"/><Entry c1=\"0\" c2=\"255\" c3=\"0\"/>"
        "<Entry c1=\"0\" c2=\"0\" c3=\"255\"/></ColorTable>|' a.vrt");
    const struct planes *albedo = &rig_albedo("--albedo a.vrt")->albedo;
    for (int band = 0; band < 3; band++)
        ck_assert_float_eq_tol(plane_at(albedo, band)[500], band == 1 ? 0 : 0.5, 1e-4);
}
END_TEST

/* Black in the west. Further east, only red is zero. */
static double collared(int band, double column, double row)
{
    (void)row;
    return column < 20 || (band == 0 && column < 40) ? 0 : 188;
}

START_TEST(black_is_no_data_only_where_the_file_says_so)
{
    static const char *const commands[] = {
        "cp a.tif b.tif", "gdal_translate -q -a_nodata 0 a.tif b.tif",
        "nearblack -q -of GTiff -near 0 -nb 0 -setalpha -o b.tif a.tif"
    };
    rig_terrain(rig_plain);
    rig_write_as("a.tif", GDT_Byte, 3, RIG_WHOLE, 1, collared);
    assert_runs("%s", commands[_i]);
    const float *green = plane_at(&rig_albedo("--albedo b.tif")->albedo, 1);
    ck_assert(_i ? isnan(green[19]) : green[19] == 0);
    ck_assert_float_eq_tol(green[20], 0.503, 0.001);
}
END_TEST

#define WITH_POINTS "--albedo a.png --control-points points"

static const char *const POINTS[] = {
    "#CRS: "
    "EPSG:32632\nmapX,mapY,sourceX,sourceY,enable,dX,dY,residual\n497600,5200000,0,0,1,0,0,0\n"
    "502400,5200000,320,0,1,0,0,0\n1,2,100,-100,0,0,0,0\n499100,5197000,100,-200,1,0,0,0\n",
    "mapX,mapY,pixelX,pixelY,enable\n497600,5200000,0,0,1\n502400,5200000,320,0,1\n499100,5197000,"
    "100,-200,1\n",
    "0,0,497600,5200000\n320,0,502400,5200000\n100,200,499100,5197000\n",
    "497600 5200000 0 0\n502400 5200000 320 0\n499100 5197000 100 200\n",
    "\xef\xbb\xbfMy points\r\nName;Easting;Northing;Column;Row\r\na;497600,0;5200000;0;0\r\n"
    "b;502400;5200000;320;0\r\nc;499107,5;5197000;100,5;200\r\n",
    "x,y,map_x,map_y\n0,0,497600,5200000\n320,0,502400,5200000\n100,200,499100,5197000\n",
};

START_TEST(control_points_place_a_bare_picture)
{
    set_up();
    /* In 16 bits, as half an 8-bit code is itself 1.2% of the darkest value. */
    assert_runs(BARE "-ot UInt16 -scale 0 1 0 65535 linear.tif a.png");
    scratch_file("points", POINTS[_i]);
    ck_assert_double_lt(rig_error(&rig_albedo(WITH_POINTS)->albedo, waves, 1), 0.01);
}
END_TEST

static struct grid_point bent(double column, double row)
{
    return (struct grid_point){ column + 3 * pow(row / 80 - 1, 2),
                                row - 2 * pow(column / 80 - 1, 2) };
}

static double bent_waves(int band, double column, double row)
{
    return waves(band, bent(column, row).x, bent(column, row).y);
}

START_TEST(many_points_in_degrees_straighten_a_bent_picture)
{
    rig_terrain(rig_plain);
    rig_write("a.tif", 1, RIG_WHOLE, 1, bent_waves);
    char text[2000] = "";
    for (int row = 0; row <= RIG_SIDE; row += 40)
        for (int column = 0; column <= RIG_SIDE; column += 40)
            snprintf(text + strlen(text), sizeof text - strlen(text), "%f %f 0 %d %d\n",
                     RIG_WEST_M + RIG_CELL_M * bent(column, row).x,
                     RIG_NORTH_M - RIG_CELL_M * bent(column, row).y, column, row);
    scratch_file("utm", text);
    assert_runs(
        "echo lon lat z col row > points && gdaltransform -s_srs EPSG:32632 -t_srs EPSG:4326 < utm "
        "> degrees"
        " && cut -d' ' -f1-3 degrees > left && cut -d' ' -f4-5 utm | paste -d' ' left - >> points");
    const struct rig_result *result = rig_albedo("--albedo a.tif --control-points points");
    assert_contains(result->notes, "quadratic");
    ck_assert_double_lt(rig_error(&result->albedo, waves_inland, 0.95), 0.02);
}
END_TEST

static const struct {
    const char *command, *flags, *message;
} FAULTS[] = {
    { "gdal_translate -q -a_ullr 597600 5200000 602400 5195200 rgb.tif a.tif", "--image a.tif",
      "100 km east" },
    { BARE "rgb.tif a.png", "--image a.png", "--control-points" },
    { "true", "--image rgb.tif --bands 1,2,4", "no band 4" },
    { "true", "--image rgb.tif --bands 1,2", "--bands" },
    { "true", "--image rgb.tif --albedo 0.3", "one of them" },
    { "true", "--image rgb.tif --image-sun 90,-5", "elevation" },
    { "true", "--image rgb.tif --image-time 2020-06-21T23:00Z", "zone" },
    { "true", "--image rgb.tif --image-time 2020-06-21", "time of day" },
    { "true", "--image rgb.tif --check-sheet rgb.tif", "rgb.tif" },
    { "gdal_translate -q -b 1 rgb.tif a.tif", "--image rgb.tif --image a.tif", "--bands" },
    { JPEG "truncate -s -2000 a.jpg", "--albedo a.jpg", "cut short" },
    { JPEG ODD_SCAN " && truncate -s -2000 a.jpg", "--albedo a.jpg", "cut short" },
    { JPEG "echo Swiss grid > a.prj", "--albedo a.jpg", "a.prj holds no CRS" },
    { "head -c 100000 rgb.tif > a.tif", "--albedo a.tif", "cut short" },
    { "gdal_translate -q -scale 0 255 0 0 -a_nodata 0 rgb.tif a.tif", "--image a.tif", "no data" },
    { BARE "rgb.tif a.png; printf '0,0,1,1\\n9,9,2,2\\n' > points", WITH_POINTS, "three or more" },
    { BARE "rgb.tif a.png; printf '0,0,1,1\\n9,9,2,2\\n18,18,3,3\\n' > points", WITH_POINTS,
      "in a line" },
    { BARE "rgb.tif a.png; printf 'col,row,x,y\\n0,0,1,1\\n9,900,2,2\\n5,0,3,3\\n' > points",
      WITH_POINTS, "points:3" },
    { BARE "rgb.tif a.png; printf 'col,row,x,y\\n0,0,1,1\\n9,9,two,2\\n5,0,3,3\\n' > points",
      WITH_POINTS, "two" },
    { BARE "rgb.tif a.png; printf 'a,b,c,d,e\\n1,0,0,1,1\\n' > points", WITH_POINTS,
      "column,row,x,y" },
};

START_TEST(faults_are_named)
{
    set_up();
    assert_runs("%s", FAULTS[_i].command);
    const struct rig_result *result = rig_try(FAULTS[_i].flags, 1, 0);
    ck_assert(!result->ok);
    assert_contains(result->error.message, FAULTS[_i].message);
}
END_TEST

/* At 46.93 N, 9 E, the solstice sun crosses the meridian at 11:26 UTC, 90 - 46.93 + 23.44 up. */
static const struct {
    const char *command, *flags, *source;
} SUNS[] = {
    { "cp rgb.tif a.tif", " --image-time 2020-06-21T13:26+02:00", "--image-time" },
    { "cp rgb.tif a.tif", " --image-time 2020-06-21T13:26 --zone Europe/Zurich", "--image-time" },
    { "gdal_translate -q -mo SUN_AZIMUTH=10 -mo SUN_ELEVATION=10 rgb.tif a.tif",
      " --image-sun -180,66.5", "--image-sun" },
    { "gdal_translate -q -mo SUN_AZIMUTH=180 -mo SUN_ELEVATION=66.5 rgb.tif a.tif", "",
      "its metadata" },
    { "gdal_translate -q -mo MEAN_SUN_AZIMUTH_ANGLE=180 -mo MEAN_SUN_ZENITH_ANGLE=23.5 rgb.tif "
      "a.tif",
      "", "its metadata" },
    { "gdal_translate -q -mo DATE_ACQUIRED=2020-06-21 -mo SCENE_CENTER_TIME=11:26:00.5Z rgb.tif "
      "a.tif",
      "", "its metadata" },
    { "gdal_translate -q -mo 'EXIF_DateTimeOriginal=2020:06:21 13:26:00' rgb.tif a.tif",
      " --zone Europe/Zurich", "its metadata" },
    { "gdal_translate -q -mo 'EXIF_DateTimeOriginal=2020:06:21 13:26:00' -mo "
      "'EXIF_OffsetTimeOriginal=   :  ' rgb.tif a.tif",
      " --zone Europe/Zurich", "its metadata" },
    { "gdal_translate -q -mo SUN_AZIMUTH=180 -mo SUN_ELEVATION=66.5 rgb.tif a.tif; "
      "printf 'SUN_AZIMUTH = 3\\nSUN_ELEVATION = 9\\n' > a_MTL.txt",
      "", "its metadata" },
    { "cp rgb.tif a.tif; echo 'SUN_AZIMUTH = 3' > b_MTL.txt; "
      "printf 'GROUP = A\\r\\n  SUN_AZIMUTH = -180.0\\r\\n  SUN_ELEVATION = 66.5\\r\\n' > "
      "a_MTL.txt",
      "", "a_MTL.txt" },
};

START_TEST(the_sun_comes_from_flags_then_metadata_then_an_mtl_file)
{
    set_up();
    assert_runs("%s", SUNS[_i].command);
    char flags[120];
    snprintf(flags, sizeof flags, "--image a.tif%s", SUNS[_i].flags);
    const char *notes = rig_albedo(flags)->notes;
    ck_assert_double_eq_tol(rig_number_after(notes, "image sun: "), 180, 0.3);
    ck_assert_double_eq_tol(rig_number_after(strstr(notes, "image sun: "), ", "), 66.5, 0.1);
    assert_contains(notes, SUNS[_i].source);
}
END_TEST

START_TEST(a_time_without_a_zone_says_which_was_used)
{
    set_up();
    assert_contains(rig_albedo("--image rgb.tif --image-time 2020-06-21T11:26")->warnings, "UTC");
}
END_TEST

/* Level 1 counts under a sun 30 degrees up: reflectance = (2e-5 count - 0.1) / 0.5. */
START_TEST(an_mtl_file_turns_landsat_counts_into_reflectance)
{
    set_up();
    assert_runs("gdal_translate -q -b 1 -ot UInt16 -scale 0 1 5000 30000 linear.tif LC08_B4.TIF");
    scratch_file("LC08_MTL.txt",
                 "FILE_NAME_BAND_4 = \"LC08_B4.TIF\"\nSUN_AZIMUTH = 100\nSUN_ELEVATION = 30\n"
                 "REFLECTANCE_MULT_BAND_4 = 2.0000E-05\nREFLECTANCE_ADD_BAND_4 = -0.100000\n");
    ck_assert_double_lt(rig_error(&rig_albedo("--image LC08_B4.TIF")->albedo, waves, 1), 0.005);
}
END_TEST

static struct {
    double gain, haze, slope;
    struct rect cells;
} exposure;

static double exposed_fields(int band, double column, double row)
{
    const double across = (column - exposure.cells.x) / exposure.cells.width;
    return exposure.haze +
           rig_fields(band, column, row) * exposure.gain * (1 + exposure.slope * across * across);
}

/* The intercept of the straight line that best leads from the truth to the albedo. */
static double common_haze(const struct planes *albedo)
{
    double x = 0, y = 0, xx = 0, xy = 0;
    for (int cell = 0; cell < RIG_CELLS; cell++) {
        const div_t place = div(cell, RIG_SIDE);
        const double truth = rig_fields(0, place.rem + 0.5, place.quot + 0.5);
        x += truth, y += albedo->at[cell], xx += truth * truth, xy += truth * albedo->at[cell];
    }
    return (y * xx - x * xy) / (RIG_CELLS * xx - x * x);
}

/* The greatest relative step in (albedo - haze) / truth between two columns. */
static double worst_step(const struct planes *albedo, double haze, double *drift)
{
    double worst = 0, least = INFINITY, most = 0, last = NAN;
    for (int x = 0; x < RIG_SIDE; x++) {
        double ratio = 0;
        for (int y = 0; y < RIG_SIDE; y++)
            ratio +=
                (albedo->at[cell_index(x, y, RIG_SIDE)] - haze) / rig_fields(0, x + 0.5, y + 0.5);
        worst = x ? worse(worst, fabs(ratio / last - 1)) : 0;
        least = fmin(least, ratio);
        most = fmax(most, ratio);
        last = ratio;
    }
    *drift = most / least - 1;
    return worst;
}

/* The second photograph is 40% brighter. In the second round both also brighten by half to the
 * east, and in the third the second one is hazy. */
START_TEST(overlapping_photographs_are_matched_and_blended)
{
    rig_terrain(rig_plain);
    for (int i = 0; i < 2; i++) {
        exposure.gain = 1 + 0.4 * i;
        exposure.slope = _i == 1 ? 0.5 : 0;
        exposure.haze = _i == 2 ? 0.05 * i : 0;
        exposure.cells = (struct rect){ 60 * i, 0, 100, RIG_SIDE };
        rig_write(i ? "b.tif" : "a.tif", 3, exposure.cells, 1, exposed_fields);
    }
    double drift = 0;
    const struct planes *albedo = &rig_albedo("--image a.tif --image b.tif --deshade none")->albedo;
    /* Overlaps cannot tell which one is hazy, so some haze stays. It must be the same all over. */
    const double step = worst_step(albedo, _i == 2 ? common_haze(albedo) : 0, &drift);
    ck_assert_double_lt(step, 0.01);
    ck_assert_double_lt(drift, _i == 1 ? 0.15 : 0.005);
}
END_TEST

START_TEST(tiles_of_one_picture_join_exactly_and_a_stray_is_left_out)
{
    rig_terrain(rig_plain);
    rig_write("a.tif", 3, (struct rect){ 0, 0, 70, RIG_SIDE }, 1, rig_fields);
    rig_write("b.tif", 3, (struct rect){ 70, 0, 120, 100 }, 1, rig_fields);
    rig_write("c.tif", 3, (struct rect){ 50, 80, 110, 80 }, 1, rig_fields);
    rig_write("d.tif", 3, (struct rect){ 500, 0, 10, 10 }, 1, rig_fields);
    const struct rig_result *result =
        rig_albedo("--image a.tif --image b.tif --image c.tif --image d.tif --deshade none");
    ck_assert_double_lt(rig_error(&result->albedo, rig_fields, 1), 1e-5);
    assert_contains(result->warnings, "d.tif does not overlap");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_form_lands_on_the_same_ground_in_the_same_colours, 0,
                        COUNT_OF(FORMS));
    tcase_add_test(tests, a_grey_ramp_past_both_ends_stays_a_ramp);
    tcase_add_test(tests, a_palette_is_expanded_before_it_is_resampled);
    tcase_add_loop_test(tests, black_is_no_data_only_where_the_file_says_so, 0, 3);
    tcase_add_loop_test(tests, control_points_place_a_bare_picture, 0, COUNT_OF(POINTS));
    tcase_add_test(tests, many_points_in_degrees_straighten_a_bent_picture);
    tcase_add_loop_test(tests, faults_are_named, 0, COUNT_OF(FAULTS));
    tcase_add_loop_test(tests, the_sun_comes_from_flags_then_metadata_then_an_mtl_file, 0,
                        COUNT_OF(SUNS));
    tcase_add_test(tests, a_time_without_a_zone_says_which_was_used);
    tcase_add_test(tests, an_mtl_file_turns_landsat_counts_into_reflectance);
    tcase_add_loop_test(tests, overlapping_photographs_are_matched_and_blended, 0, 3);
    tcase_add_test(tests, tiles_of_one_picture_join_exactly_and_a_stray_is_left_out);
}
