/* One plane, saved and resampled in many ways, is still that plane. */
#include <string.h>

#include "base/maths.h"
#include "support/dtms.h"
#include "support/suite.h"

#define MOON_CRS "+proj=eqc +R=1737400"

static double plane(double x, double y)
{
    return 500 + 0.3 * x + 0.1 * y;
}

static double level(double x, double y)
{
    (void)x, (void)y;
    return 2000;
}

/* Returns the count of cells with data, all of which must have the plane's slope. */
static int assert_plane(struct scene *scene, double expected_deg, double within_deg)
{
    int count = 0;
    double worst = 0;
    const bool voids = scene_has_bank(scene, "ground");
    for (int y = 0; y < scene->facts.height; y++)
        for (int x = 0; x < scene->facts.width; x++)
            if (!voids || bank_value(scene, "ground", 0, x, y) > 0) {
                worst = worse(worst, fabs(slope_deg(scene, x, y) - expected_deg));
                count++;
            }
    ck_assert_double_lt(worst, within_deg);
    return count;
}

#define PLANE_DEG degrees(atan(hypot(0.3, 0.1)))
#define TRANSLATE "gdal_translate -q "

static void save_tile(const char *name, int side, double left, double cell)
{
    dtm_save(name,
             (struct dtm_file){ side, side, { left, cell, 0, 0, 0, -cell }, .crs = PLAIN_CRS },
             plane);
}

START_TEST(any_resolution_keeps_a_plane)
{
    static const double METRES[] = { 7.3, 13, 19, 23, 47, 115 };
    save_tile("a.tif", _i < 3 ? 24 : 120, 0, 10);
    struct scene *scene = opened("a.tif --resolution %g", METRES[_i]);
    ck_assert_int_eq(assert_plane(scene, PLANE_DEG, 0.02),
                     scene->facts.width * scene->facts.height);
    ck_assert_double_eq_tol(exact_height_m(scene, 0, 0), plane(METRES[_i] / 2, -METRES[_i] / 2),
                            0.01);
}
END_TEST

START_TEST(unlike_tiles_leave_no_seam)
{
    save_tile("fine.tif", 60, 0, 2);
    save_tile("b.tif", 12, 120, 10);
    save_tile("c.tif", 40, 240, 3);
    struct scene *scene = opened("b.tif fine.tif c.tif %s", _i ? "--resolution 20" : "");
    ck_assert_int_eq(assert_plane(scene, PLANE_DEG, 0.02),
                     scene->facts.width * scene->facts.height);
}
END_TEST

static double ramp_on_zone_32(double x, double y)
{
    return plane(x - 728e3, y - 5210e3);
}

/* UTM's scale at the zones' border is within 0.03% of 1. */
START_TEST(tiles_of_two_zones_leave_no_seam)
{
    dtm_save("all.tif",
             (struct dtm_file){ 90, 70, { 727.7e3, 10, 0, 5210.2e3, 0, -10 }, .crs = "EPSG:32632" },
             ramp_on_zone_32);
    assert_runs(TRANSLATE
                "-srcwin 20 20 25 30 all.tif a.tif && gdalwarp -q -et 0 -r bilinear "
                "-wo XSCALE=1 -wo YSCALE=1 -t_srs EPSG:32633 -tr 12 12 -te_srs EPSG:32632 "
                "-te 728100 5209700 728400 5210000 all.tif b.tif");
    ck_assert_int_gt(assert_plane(opened("a.tif b.tif"), PLANE_DEG, 0.05), 1200);
}
END_TEST

/* Each turns a.tif into the operands beside it. */
static const char *const SAVED_AS[][2] = {
    { TRANSLATE "-of GPKG a.tif b.gpkg -co RASTER_TABLE=dtm && " TRANSLATE
                "-of GPKG a.tif b.gpkg -co RASTER_TABLE=dsm -co APPEND_SUBDATASET=YES",
      "GPKG:b.gpkg:dtm" },
    { TRANSLATE "-of netCDF -co FORMAT=NC4 -co WRITE_BOTTOMUP=NO a.tif b.nc && mv b.nc b.h5",
      "HDF5:\"b.h5\"://Band1 --cell-size 10" },
    { TRANSLATE "-of Zarr a.tif b.zarr", "b.zarr" },
    { TRANSLATE "-of FITS a.tif b.fits", "b.fits --cell-size 10" },
    { "xyz | sort -k3 > b.xyz", "b.xyz --cell-size 10" },
    { "(echo 'Ost;Nord;H\u00f6he'; xyz | tr ' .' ';,' | sort -r) > b.csv", "b.csv --cell-size 10" },
    { "(echo z,northing,easting; xyz | awk -v OFS=, '{print $3,$2,$1}') > b.csv",
      "b.csv --cell-size 10" },
    { "xyz | awk '{print NR, $0}' > b.xyz; gdalsrsinfo -o wkt1 a.tif > b.prj; zip -q b.zip b.xyz "
      "b.prj",
      "b.zip" },
    { TRANSLATE "-of AAIGrid a.tif c.asc && mv c.prj b.prj && iconv -t utf-16 c.asc > b.asc",
      "b.asc" },
    { "xyz | sed 's/ /\t/' > b.xyz", "b.xyz --cell-size 10" },
    { TRANSLATE "-co PROFILE=BASELINE -co TFW=YES a.tif c.tif && mv c.tif b.tif && "
                "iconv -t utf-16 c.tfw > b.tfw && gdalsrsinfo -o wkt1 a.tif > b.prj",
      "b.tif a.tif" },
    { "mkdir d; " TRANSLATE "-of GPKG a.tif d/b.gpkg; echo 'dtm = GPKG:b.gpkg:b' > d/b.ini",
      "d/b.ini" },
    { "gdal_create -q -outsize 9 9 -burn -9999 -ot Int16 b.tif", "b.tif a.tif" },
};

START_TEST(other_formats_give_the_same_heights)
{
    save_tile("a.tif", 16, 0, 10);
    assert_runs("xyz() { " TRANSLATE "-of XYZ a.tif /vsistdout/; }; %s", SAVED_AS[_i][0]);
    ck_assert_double_lt(height_gap_m(opened("a.tif"), opened("%s", SAVED_AS[_i][1])), 1e-3);
}
END_TEST

START_TEST(a_tile_with_heights_and_no_crs_is_not_skipped)
{
    save_tile("a.tif", 16, 0, 10);
    assert_runs("gdal_create -q -outsize 9 9 -burn 7 b.tif");
    assert_contains(refusal("a.tif b.tif"), "b.tif is not georeferenced");
}
END_TEST

START_TEST(point_clouds_are_told_how_to_become_grids)
{
    scratch_file("a.xyz", "0.31 7.2 5\n4.77 1.9 6\n9.02 3.35 7\n2.6 8.81 5\n6.13 0.4 9\n");
    scratch_file("a.LAZ", "LASF");
    assert_runs("zip -q a.zip a.LAZ");
    assert_contains(refusal("a.xyz --cell-size 1"), "gdal_grid");
    assert_contains(refusal("a.LAZ"), "pdal translate");
    assert_contains(refusal("a.zip"), "pdal translate");
}
END_TEST

START_TEST(a_slip_in_the_first_point_is_no_heading)
{
    scratch_file("a.xyz", "O 0 5\n1 0 6\n0 1 7\n1 1 8\n");
    assert_contains(refusal("a.xyz --cell-size 1"), "a.xyz:1: \"O\"");
}
END_TEST

START_TEST(an_ascii_grid_has_one_number_for_each_cell)
{
    static const char *const BODIES[][2] = { { "1 2 3", "has 3 heights" },
                                             { "1 2 3 4 5", "has 5 heights" },
                                             { "1 n.a. 3 4", "\"n.a.\"" } };
    assert_runs("printf 'ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n%s\n' > a.asc",
                BODIES[_i][0]);
    assert_contains(refusal("a.asc --cell-size 1"), BODIES[_i][1]);
}
END_TEST

static double waves(double x, double y)
{
    return 40 * sin(x / 13) * cos(y / 17);
}

START_TEST(coarse_tiles_are_resampled_as_one)
{
    save_tile("fine.tif", 60, 0, 2);
    dtm_save("all.tif", (struct dtm_file){ 24, 12, { 120, 10, 0, 0, 0, -10 }, .crs = PLAIN_CRS },
             waves);
    assert_runs(TRANSLATE "-srcwin 0 0 12 12 all.tif b.tif && " TRANSLATE
                          "-srcwin 12 0 12 12 all.tif c.tif");
    ck_assert_double_lt(height_gap_m(opened("fine.tif all.tif"), opened("fine.tif b.tif c.tif")),
                        1e-3);
}
END_TEST

START_TEST(an_alpha_collar_is_a_void)
{
    save_tile("a.tif", 16, 0, 10);
    assert_runs("gdalwarp -q -dstalpha -ot %s -te -40 -200 200 40 -tr 10 10 a.tif b.tif",
                _i ? "Int16" : "Float32");
    ck_assert_int_eq(assert_plane(opened("b.tif"), PLANE_DEG, 0.02), 256);
    ck_assert_str_eq(remarks(), "");
}
END_TEST

START_TEST(stale_overviews_supply_no_heights)
{
    dtm_save("a.tif", (struct dtm_file){ 256, 256, .crs = PLAIN_CRS }, level);
    assert_runs("gdaladdo -q -ro a.tif 2 4 8 && mv a.tif.ovr old");
    save_tile("a.tif", 256, 0, 10);
    assert_runs("gdalbuildvrt -q a.vrt a.tif && mv old a.tif.ovr");
    assert_plane(opened("a.%s --resolution 320", _i ? "vrt" : "tif"), PLANE_DEG, 0.02);
}
END_TEST

START_TEST(one_byte_of_packed_heights_may_equal_no_data)
{
    assert_runs("printf 'P6 3 1 255 \\201\\0\\0\\0\\0\\0\\200\\7\\0' > a.ppm && " TRANSLATE
                "-a_nodata 0 a.ppm a.tif");
    struct scene *scene = opened("a.tif --terrain-rgb terrarium --cell-size 10");
    ck_assert_double_eq(exact_height_m(scene, 0, 0), 256);
    ck_assert_double_nan(exact_height_m(scene, 1, 0));
    ck_assert_double_eq(exact_height_m(scene, 2, 0), 7);
}
END_TEST

START_TEST(signed_bytes_go_below_zero)
{
    assert_runs(
        "printf '\\373\\200\\5' > a.bil && "
        "printf 'NROWS 1\\nNCOLS 3\\nNBITS 8\\nPIXELTYPE SIGNEDINT\\nNODATA -128\\n' > a.hdr");
    struct scene *scene = opened("a.bil --cell-size 10");
    ck_assert_double_eq(exact_height_m(scene, 0, 0), -5);
    ck_assert_double_nan(exact_height_m(scene, 1, 0));
    ck_assert_double_eq(exact_height_m(scene, 2, 0), 5);
}
END_TEST

START_TEST(a_rotated_pole_gives_true_latitudes)
{
    dtm_save("a.tif",
             (struct dtm_file){
                 32,
                 32,
                 { -0.016, 0.001, 0, 0.016, 0, -0.001 },
                 .crs = "+proj=ob_tran +o_proj=longlat +o_lat_p=43 +lon_0=10 +R=6371229" },
             level);
    const struct scene_facts *facts = &opened("a.tif")->facts;
    ck_assert_double_eq_tol(facts->latitude_deg, 47, 1e-6);
    ck_assert_double_eq_tol(facts->longitude_deg, 10, 1e-6);
}
END_TEST

START_TEST(netcdf_axes_in_degrees_need_no_crs)
{
    dtm_save("a.tif",
             (struct dtm_file){ 32, 32, { 8, 0.01, 0, 46.16, 0, -0.01 }, .crs = "EPSG:4326" },
             level);
    assert_runs(TRANSLATE "-b 1 -b 1 a.tif a.nc && "
                          "LC_ALL=C sed 's/grid_mapping/xrid_mapping/g; "
                          "s/spatial_ref/xpatial_ref/g; s/crs_wkt/xrs_wkt/g' a.nc > b.nc");
    assert_contains(refusal("b.nc"), "'NETCDF:\"b.nc\":Band1' or 'NETCDF:\"b.nc\":Band2'");
    ck_assert_double_eq_tol(opened("NETCDF:\"b.nc\":Band2")->facts.latitude_deg, 46, 1e-6);
}
END_TEST

static double lunar_radius(double x, double y)
{
    return 1737400 + level(x, y) / 2;
}

START_TEST(distances_from_the_centre_become_heights)
{
    dtm_save("a.tif", (struct dtm_file){ .crs = MOON_CRS, .scale = 0.5, .offset = 1737400 }, level);
    dtm_save("b.tif", (struct dtm_file){ .crs = MOON_CRS, .scale = 5e-4, .offset = 1737.4 }, level);
    dtm_save("c.tif", (struct dtm_file){ .crs = MOON_CRS }, lunar_radius);
    ck_assert_double_eq_tol(exact_height_m(opened("%c.tif", 'a' + _i), 3, 3), 1000, 1e-3);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_resolution_keeps_a_plane, 0, 6);
    tcase_add_loop_test(tests, unlike_tiles_leave_no_seam, 0, 2);
    tcase_add_test(tests, tiles_of_two_zones_leave_no_seam);
    tcase_add_loop_test(tests, other_formats_give_the_same_heights, 0, COUNT_OF(SAVED_AS));
    tcase_add_test(tests, a_tile_with_heights_and_no_crs_is_not_skipped);
    tcase_add_test(tests, point_clouds_are_told_how_to_become_grids);
    tcase_add_test(tests, a_slip_in_the_first_point_is_no_heading);
    tcase_add_loop_test(tests, an_ascii_grid_has_one_number_for_each_cell, 0, 3);
    tcase_add_test(tests, coarse_tiles_are_resampled_as_one);
    tcase_add_loop_test(tests, an_alpha_collar_is_a_void, 0, 2);
    tcase_add_loop_test(tests, stale_overviews_supply_no_heights, 0, 2);
    tcase_add_test(tests, one_byte_of_packed_heights_may_equal_no_data);
    tcase_add_test(tests, signed_bytes_go_below_zero);
    tcase_add_test(tests, a_rotated_pole_gives_true_latitudes);
    tcase_add_test(tests, netcdf_axes_in_degrees_need_no_crs);
    tcase_add_loop_test(tests, distances_from_the_centre_become_heights, 0, 3);
}
