
#include "base/maths.h"
#include "formats/spectrum_load.h"
#include "optics/spectrum/air_spectrum.h"
#include "optics/spectrum/builtin.h"
#include "optics/surface/material.h"
#include "support/suite.h"
#include <stdio.h>

#define TAPE7_START                                                                                \
    " 0.0 0.0 90.0 2.0 0.0 0.0 0 0.0\n 0 0 1 0\n 0.0 0.0 0.0 0.0\n 2000.0 2500.0 500.0 500.0\n"    \
    " 0 0 0.000 0\n    FREQ  TOT_TRANS  TOA_SUN\n 2000.00 0.25 1.0E-06\n 2500.00 0.81 2.0E-06\n"

static double spectrum_at(const struct spectrum *spectrum, double wavelength_um)
{
    return spectrum_mean(spectrum, (struct band){ wavelength_um, wavelength_um });
}

static struct spectra *loaded(const char *text, enum spectral_quantity quantity)
{
    struct error error;
    struct spectra *spectra = spectra_load(text, quantity, true, &error);
    assert_ok(spectra, error);
    return spectra;
}

static const char *const ONE_CURVE[] = {
    "nm,leaf\n400,0.1\n500,0.25\n800,0.5\n",
    "400 0.1\n500 0.25\n800 0.5",
    "0.4\t0.1\r\n0.5\t0.25\r\n0.8\t0.5\r\n",
    "\xef\xbb\xbfWavelength (\xc2\xb5m);Leaf\n0,4;0,1\n0,5;0,25\n0,8;0,5\n\n",
    "Leaf, measured in 2021,\n\nwavelength,reflectance (%)\n400,10\n500,25\n800,50\n,\n",
    "wavenumber,leaf\n12500,0.5\n20000,0.25\n25000,0.1\n",
    "# cm-1 leaf\n25000 1e-1\n20000 2.5E-01\n12500 .5\n",
    "\"leaf\",\"Wavelength [nm]\"\n\"0.1\",\"400\"\n\"0.25\",\"500\"\n\"0.5\",\"800\"\n",
    "nm,leaf\n350,-1.23e34\n400,0.1\n450,NaN\n500,0.25\n600,\n800,0.5\n",
    "nm,notes,leaf,spare\n400,noisy,0.1,\n500,good,0.25,\n800,,0.5,\n",
    "name,nm,value,notes\nleaf,400,0.1,ok\nleaf,500,0.25,ok\nleaf,800,0.5,ok\n",
    "\"\",\"nm\",\"leaf\"\n\"1\",400,0.1\n\"2\",500,0.25\n\"7\",800,0.5\n",
    "\"nm\" \"leaf\"\n\"1\" 400 0.1\n\"2\" 500 0.25\n\"3\" 800 0.5\n",
    ",name,um,value\n0,leaf,0.4,0.1\n1,leaf,0.5,0.25\n2,leaf,0.8,0.5\n",
    "nm,leaf,\n400,0.1,1\n500,0.25,2\n800,0.5,3\n",
    "1 400 0.1\n2 500 0.25\n3 800 0.5\n",
    "nm,id,leaf\n400,1,0.1\n500,2,0.25\n800,3,0.5\n",
    "band,wavelength,leaf\n1,400,0.1\n2,500,0.25\n3,800,0.5\n",
    "nm,leaf\n400,0.1\n500,0.25\n600,37\n800,0.5\n",
    "nm,leaf at 20% water\n400,0.1\n500,0.25\n800,0.5\n",
    "% reflectance of a leaf\nnm,leaf\n400,0.1\n500,0.25\n800,0.5\n",
    "band,wavelength,value\nleaf,400,0.1\nleaf,500,0.25\nleaf,800,0.5\n",
};

START_TEST(one_curve_however_it_is_written)
{
    struct spectra *spectra = loaded(scratch_file("leaf.txt", ONE_CURVE[_i]), QUANTITY_REFLECTANCE);
    ck_assert_int_eq(spectra->count, 1);
    ck_assert_uint_eq(spectra->at->count, 3);
    ck_assert_double_eq_tol(spectrum_at(spectra->at, 0.45), 0.175, 1e-9);
    ck_assert_double_eq_tol(spectrum_at(spectra->at, 0.8), 0.5, 1e-9);
    spectra_free(spectra);
}
END_TEST

START_TEST(a_row_of_units_with_none_for_the_wavelength_keeps_the_names)
{
    const char *text = _i ? "nm,grass,soil\n,%,%\n400,1,30\n800,1,30\n"
                          : "nm,grass,soil\n-,-,-\n400,0.01,0.3\n800,0.01,0.3\n";
    struct spectra *spectra = loaded(scratch_file("two.csv", text), QUANTITY_REFLECTANCE);
    ck_assert_str_eq(spectra->at[1].name, "soil");
    ck_assert_double_eq_tol(spectrum_at(spectra->at, 0.5), 0.01, 1e-9);
    spectra_free(spectra);
}
END_TEST

/* In each, the first spectrum is 0.01 at 0.5 um. */
static const char *const DARK[] = {
    "nm,water (%)\n400,1\n800,1\n",
    "nm water [%]\n400 1\n800 1\n",
    "wavelength,water\nnm,percent\n400,1\n800,1\n",
    "X Units: Wavelength (micrometers)\nY Units: Reflectance (percent)\n\n0.4\t1\n0.8\t1\n",
    "name,nm,pct\nwater,400,1\nwater,800,1\n",
    "nm,water,celsius\n400,0.01,21\n800,0.01,22\n",
    "nm,water,error (%)\n400,0.01,1\n800,0.01,1\n",
    "nm,water\n300,2.2\n400,1.4\n500,1\n800,0.1\n",
};

START_TEST(each_spectrum_is_in_percent_by_its_own_heading_or_values)
{
    struct spectra *spectra = loaded(scratch_file("water.csv", DARK[_i]), QUANTITY_REFLECTANCE);
    ck_assert_double_eq_tol(spectrum_at(spectra->at, 0.5), 0.01, 1e-9);
    spectra_free(spectra);
}
END_TEST

/* The model's gas is a layer 2 km deep. */
START_TEST(a_vertical_path_counts_the_air_along_it)
{
    const double top_km = (const double[]){ 0.5, 1.9, 9.9, 10.1, 100 }[_i];
    const double air_km = (const double[]){ 0.5, 1.9, 2, 2, 2 }[_i];
    char text[400];
    snprintf(text, sizeof text, " 0.0 %.1f 0.0 %.1f 0.0 0.0 0 0.0%s -9999.\n", top_km, top_km,
             strchr(TAPE7_START, '\n'));
    struct spectra *air = loaded(scratch_file("tape7", text), QUANTITY_TRANSMITTANCE);
    ck_assert_double_eq_tol(air->path_km, air_km, 1e-5);
    spectra_free(air);
}
END_TEST

/* Each is 1500 W/m2/um at 0.5 um. */
static const char *const SUNS[] = {
    "nm,sun\n500,1.5\n600,1\n",       "um,sun\n0.5,1500\n0.6,1\n",
    "nm,W/m2/um\n500,1500\n600,1\n",  "nm,mW m-2 nm-1\n500,1500\n600,1\n",
    "nm,uW/cm2/nm\n500,150\n600,1\n", "cm-1,sun\n20000,0.0375\n10000,1\n",
};

START_TEST(irradiance_is_converted_by_its_unit)
{
    struct spectra *spectra = loaded(scratch_file("sun.csv", SUNS[_i]), QUANTITY_IRRADIANCE);
    ck_assert_double_eq_tol(spectrum_at(spectra->at, 0.5), 1500, 1e-6);
    spectra_free(spectra);
}
END_TEST

START_TEST(a_tape7_gives_extinction_and_sunlight)
{
    const char *path = scratch_file("tape7", TAPE7_START " -9999.\n");
    struct spectra *air = loaded(path, QUANTITY_TRANSMITTANCE),
                   *sun = loaded(path, QUANTITY_IRRADIANCE);
    ck_assert_double_eq_tol(extinction_total(spectral_extinction(air, 23, (struct band){ 4, 4 })),
                            -log(0.9), 1e-9);
    ck_assert_double_eq_tol(spectrum_at(sun->at, 5), 4, 1e-9);
    spectra_free(air);
    spectra_free(sun);
}
END_TEST

static const struct {
    const char *text, *message;
} FAULTS[] = {
    { "nm,a\n400,0.1\n500,O.2\n600,0.3\n", "bad.csv:3:" },
    { "nm,a\n400,O.1\n500,0.2\n600,0.3\n", "bad.csv:2:" },
    { "nm,a\n400,0.1\n600,0.2\n500,0.3\n", "bad.csv:4: 500 is out of order" },
    { "nm,a\n400,0.1\n500,-0.5\n", "bad.csv:3: the value -0.5 is negative" },
    { "nm,a\n400,1000\n500,5000\n", "bad.csv:2: the value 1000 is neither" },
    { "nm,a\n-400,0.1\n500,0.5\n", "bad.csv:2: -400 is no wavelength" },
    { "nm,a\n400,0.1\n", "bad.csv:2: spectrum \"a\" needs values at two" },
    { "nm,a\n400,0.1\n500,0.2,0.3\n", "bad.csv:3: this row has 3 cells" },
    { "2000 0.5\n3000 0.6\n", "bad.csv:1: 2000 to 3000 could be nanometres or wavenumbers" },
    { "nm,a,b\n400,1 kg,0.1\n500,2 kg,0.2\n", "bad.csv:2: \"1 kg\"" },
    { "nm,a\n400,0.1\n#REF!,0.2\n600,0.3\n", "bad.csv:3: \"#REF!\"" },
    { "hello\n", "bad.csv:1: no row holds" },
    { "", "bad.csv" },
    { TAPE7_START, "bad.csv:8: this tape7 is cut short" },
};

START_TEST(a_fault_gets_its_file_line_and_cause)
{
    struct error error;
    ck_assert(!spectra_load(scratch_file("bad.csv", FAULTS[_i].text), QUANTITY_TRANSMITTANCE, true,
                            &error));
    assert_contains(error.message, FAULTS[_i].message);
}
END_TEST

START_TEST(bands_are_chosen_and_files_need_the_user)
{
    struct error error;
    struct spectra *chosen = loaded("landsat8:NIR,3", QUANTITY_RESPONSE);
    ck_assert_int_eq(chosen->count, 2);
    ck_assert_str_eq(chosen->at[0].name, "nir");
    ck_assert_str_eq(chosen->at[1].name, "green");
    spectra_free(chosen);
    ck_assert(!spectra_load("landsat8:thermal", QUANTITY_RESPONSE, true, &error));
    assert_contains(error.message, "swir1");
    ck_assert(!spectra_load("450-520", QUANTITY_RESPONSE, true, &error));
    assert_contains(error.message, "micrometres");
    ck_assert(
        !spectra_load(scratch_file("leaf.csv", ONE_CURVE[0]), QUANTITY_RESPONSE, false, &error));
}
END_TEST

START_TEST(the_observer_is_near_the_cie_table)
{
    struct spectra *table = loaded(data_path("tables/ciexyz31_1.txt"), QUANTITY_RESPONSE);
    double worst = 0;
    ck_assert_int_eq(table->count, 3);
    for (int component = 0; component < 3; component++)
        for (int nm = 380; nm < 780; nm++)
            worst = fmax(worst, fabs(cie_response(component, nm / 1000.) -
                                     spectrum_at(&table->at[component], nm / 1000.)));
    ck_assert_double_lt(worst, 0.05);
    spectra_free(table);
}
END_TEST

static void check_sun(size_t which)
{
    static const char *const FILES[] = { "tables/ASTMG173.csv", "tables/e490_00a.dat" };
    struct spectra *table = loaded(data_path(FILES[which]), QUANTITY_IRRADIANCE);
    double worst = 0;
    for (int nm = 400; nm < 2500; nm += 100) {
        const struct band band = { nm / 1000., nm / 1000. + 0.1 };
        worst = fmax(
            worst, fabs(planck_sunlight(band.low_um + 0.05) / spectrum_mean(table->at, band) - 1));
    }
    ck_assert_double_lt(worst, 0.2);
    spectra_free(table);
}

START_TEST(the_planck_sun_is_near_the_measured_one)
{
    for (size_t i = 0; i < 2; i++)
        check_sun(i);
}
END_TEST

/* A canopy is darker than the leaves in the table, so curves are compared at their best scale. */
START_TEST(material_curves_have_the_measured_shapes)
{
    struct spectra *table = loaded(data_path("tables/usgs_reflectance.csv"), QUANTITY_REFLECTANCE);
    ck_assert_int_eq(table->count, 8);
    for (const struct spectrum *each = table->at; each < table->at + table->count; each++) {
        double ours = 0, theirs = 0, both = 0;
        for (int nm = 400; nm <= 2400; nm += 5) {
            const double model = material_reflectance(material_named(each->name), nm / 1000.);
            const double measured = spectrum_at(each, nm / 1000.);
            ours += model * model;
            theirs += measured * measured;
            both += model * measured;
        }
        const double misfit = sqrt(1 - both * both / (ours * theirs));
        ck_assert_msg(misfit < 0.25, "%s is off by %g", each->name, misfit);
    }
    spectra_free(table);
}
END_TEST

static void check_boxes(size_t which)
{
    static const char *const CHOICES[][2] = { { "landsat7", "tables/landsat7_etm_rsr.csv" },
                                              { "landsat8", "tables/landsat8_oli_tirs_rsr.csv" } };
    struct spectra *boxes = loaded(CHOICES[which][0], QUANTITY_RESPONSE);
    struct spectra *table = loaded(data_path(CHOICES[which][1]), QUANTITY_RESPONSE);
    for (int box = 0; box < boxes->count; box++) {
        const struct band ends = spectrum_extent(&boxes->at[box]);
        bool matched = false;
        for (const struct spectrum *each = table->at; each < table->at + table->count; each++)
            matched |= spectrum_at(each, ends.low_um - 0.003) < 0.5 &&
                       spectrum_at(each, ends.low_um + 0.003) > 0.5 &&
                       spectrum_at(each, ends.high_um - 0.003) > 0.5 &&
                       spectrum_at(each, ends.high_um + 0.003) < 0.5;
        ck_assert_msg(matched, "no band like %s", boxes->at[box].name);
    }
    spectra_free(boxes);
    spectra_free(table);
}

START_TEST(landsat_boxes_end_where_the_responses_halve)
{
    for (size_t i = 0; i < 2; i++)
        check_boxes(i);
}
END_TEST

static const struct {
    const char *file;
    double path_km;
    struct band band;
} MODTRAN[] = {
    { "tables/modtran/tape7VISNIR5kmTrop23Vis", 5, { 0.4, 1 } },
    { "tables/modtran/path1kmflamesensor.txt", 1, { 3.04, 5 } },
    { "tables/modtran/tape7.MWIRSun", GAS_COLUMN_KM, { 3.51, 4.5 } },
    { "tables/modtran/tape7.LWIRSun", GAS_COLUMN_KM, { 8, 12 } },
};

static void check_air(size_t which)
{
    struct spectra *table = loaded(data_path(MODTRAN[which].file), QUANTITY_TRANSMITTANCE);
    const struct band band = MODTRAN[which].band;
    double mean = 0;
    ck_assert_double_eq_tol(table->path_km, MODTRAN[which].path_km, 0.001);
    for (int i = 0; i < 1000; i++) {
        const double um = mix(band.low_um, band.high_um, (i + 0.5) / 1000);
        mean += exp(-table->path_km * extinction_total(spectral_extinction(
                                          &(struct spectra){ 0 }, 23, (struct band){ um, um }))) /
                1000;
    }
    ck_assert_double_eq_tol(mean, spectrum_mean(table->at, band), 0.1);
    spectra_free(table);
}

START_TEST(the_standard_air_is_near_modtran)
{
    for (size_t i = 0; i < COUNT_OF(MODTRAN); i++)
        check_air(i);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_row_of_units_with_none_for_the_wavelength_keeps_the_names, 0, 2);
    tcase_add_loop_test(tests, one_curve_however_it_is_written, 0, COUNT_OF(ONE_CURVE));
    tcase_add_loop_test(tests, irradiance_is_converted_by_its_unit, 0, COUNT_OF(SUNS));
    tcase_add_loop_test(tests, each_spectrum_is_in_percent_by_its_own_heading_or_values, 0,
                        COUNT_OF(DARK));
    tcase_add_loop_test(tests, a_vertical_path_counts_the_air_along_it, 0, 5);
    tcase_add_test(tests, a_tape7_gives_extinction_and_sunlight);
    tcase_add_loop_test(tests, a_fault_gets_its_file_line_and_cause, 0, COUNT_OF(FAULTS));
    tcase_add_test(tests, bands_are_chosen_and_files_need_the_user);
    add_data_test(tests, the_observer_is_near_the_cie_table);
    add_data_test(tests, the_planck_sun_is_near_the_measured_one);
    add_data_test(tests, material_curves_have_the_measured_shapes);
    add_data_test(tests, landsat_boxes_end_where_the_responses_halve);
    add_data_test(tests, the_standard_air_is_near_modtran);
}
