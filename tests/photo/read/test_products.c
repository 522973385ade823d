/* Landsat and Sentinel-2 products, packed in every way that they are downloaded. */
#include <stdio.h>
#include <string.h>

#include "support/photo_rig.h"
#include "support/suite.h"

#define LANDSAT "LC08_L2SP_008059_20191201_20200825_02_T1"
#define SAFE "S2A_MSIL2A.SAFE"
#define GRANULE SAFE "/GRANULE/L2A_T32TNT"
#define TILE "T32TNT_20240816T102021"

static int band_number;
static double gain, bias;

/* Band n has a reflectance of n / 50, and no data in the first ten columns. */
static double counts(int band, double column, double row)
{
    (void)band, (void)row;
    return column < 10 ? 0 : round((band_number / 50.0 - bias) / gain);
}

static void write_band(const char *name, int number)
{
    band_number = number;
    rig_write_as(name, GDT_UInt16, 1, RIG_WHOLE, 1, counts);
}

static void assert_bands(const struct rig_result *result, const int *numbers, int count)
{
    ck_assert_int_eq(result->albedo.count, count);
    for (int i = 0; i < count; i++) {
        const float *row = plane_at(&result->albedo, i) + (size_t)80 * RIG_SIDE;
        ck_assert_double_eq_tol(row[80], numbers[i] / 50.0, 1e-4);
        ck_assert(isnan(row[3]));
    }
}

static void write_landsat_bands(void)
{
    rig_terrain(rig_plain);
    assert_runs("mkdir scene");
    gain = 2.75e-5, bias = -0.2;
    for (int band = 1; band <= 5; band++) {
        char name[96];
        snprintf(name, sizeof name, "scene/" LANDSAT "_SR_B%d.TIF", band);
        write_band(name, band);
    }
    write_band("scene/" LANDSAT "_QA_PIXEL.TIF", 40);
    write_band("scene/" LANDSAT "_ST_B10.TIF", 40);
}

static const struct mtl_style {
    const char *extension, *start, *open, *field, *close, *end;
} STYLES[] = {
    { "txt", "", "GROUP = @\r\n", "  @ = \"$\"\r\n", "END_GROUP = @\r\n", "END\r\n" },
    { "xml", "<?xml version=\"1.0\"?><FILE>", "<@>", "<@>$</@>", "</@>", "</FILE>" },
    { "json", "{", "\"@\": {", "\"@\": \"$\", ", "\"last\": 0}, ", "\"last\": 0}" },
};

static void put(FILE *file, const char *form, const char *key, int band, const char *value)
{
    for (; *form; form++)
        if (*form == '@')
            fprintf(file, "%s%.0d", key, band);
        else if (*form == '$')
            fputs(value, file);
        else
            fputc(*form, file);
}

/* Level 1's factors come first, as they do when a JSON file's keys are sorted. */
static void write_mtl(const struct mtl_style *style)
{
    static const char *const GROUPS[][3] = {
        { "LEVEL1_RADIOMETRIC_RESCALING", "2.0000E-05", "-0.100000" },
        { "LEVEL2_SURFACE_REFLECTANCE_PARAMETERS", "2.75e-05", "-0.2" },
    };
    char name[96];
    snprintf(name, sizeof name, "scene/" LANDSAT "_MTL.%s", style->extension);
    FILE *file = fopen(scratch_path(name), "w");
    ck_assert_ptr_nonnull(file);
    fputs(style->start, file);
    put(file, style->field, "SUN_AZIMUTH", 0, "146.5");
    put(file, style->field, "SUN_ELEVATION", 0, "52.1");
    for (int group = 0; group < 2; group++) {
        put(file, style->open, GROUPS[group][0], 0, "");
        for (int band = 1; band <= 5; band++) {
            snprintf(name, sizeof name, LANDSAT "_SR_B%d.TIF", band);
            put(file, style->field, "FILE_NAME_BAND_", band, name);
            put(file, style->field, "REFLECTANCE_MULT_BAND_", band, GROUPS[group][1]);
            put(file, style->field, "REFLECTANCE_ADD_BAND_", band, GROUPS[group][2]);
        }
        put(file, style->close, GROUPS[group][0], 0, "");
    }
    fputs(style->end, file);
    fclose(file);
}

static const struct {
    int style;
    const char *command, *flags;
    int count, bands[3];
} LANDSATS[] = {
    { 0, "true", "--albedo scene", 3, { 4, 3, 2 } },
    { 1, "zip -qr a.zip scene", "--albedo a.zip", 3, { 4, 3, 2 } },
    { 2, "tar -cf a.tar -C scene .", "--albedo a.tar", 3, { 4, 3, 2 } },
    { 0, "tar -czf a.tar.gz scene", "--albedo a.tar.gz --bands 5,4,3", 3, { 5, 4, 3 } },
    { 1, "true", "--albedo scene/" LANDSAT "_MTL.xml --bands 5", 1, { 5 } },
};

START_TEST(a_landsat_product_gives_reflectance)
{
    write_landsat_bands();
    write_mtl(&STYLES[LANDSATS[_i].style]);
    assert_runs("%s", LANDSATS[_i].command);
    assert_bands(rig_albedo(LANDSATS[_i].flags), LANDSATS[_i].bands, LANDSATS[_i].count);
}
END_TEST

START_TEST(what_a_product_lacks_is_named)
{
    write_landsat_bands();
    assert_contains(rig_albedo("--albedo scene")->warnings, "no metadata gives their scale");
    assert_contains(rig_try("--albedo scene --bands 7,5,3", 1, 0)->error.message, "band 7");
    write_mtl(&STYLES[0]);
    assert_runs("sed -i s/2.75e-05/2.75e-O5/ scene/*.txt");
    assert_contains(rig_try("--albedo scene", 1, 0)->error.message, "no number");
    assert_runs("truncate -s -60 scene/*.txt");
    assert_contains(rig_try("--albedo scene", 1, 0)->error.message, "cut short");
}
END_TEST

static void write_sentinel_bands(double offset)
{
    rig_terrain(rig_plain);
    assert_runs("mkdir -p " GRANULE "/QI_DATA " GRANULE "/IMG_DATA/R10m " GRANULE "/IMG_DATA/R20m");
    gain = 1e-4, bias = offset;
    write_band(GRANULE "/IMG_DATA/R10m/" TILE "_B02_10m.jp2", 2);
    write_band(GRANULE "/IMG_DATA/R10m/" TILE "_B03_10m.jp2", 3);
    write_band(GRANULE "/IMG_DATA/R10m/" TILE "_B04_10m.jp2", 4);
    write_band(GRANULE "/IMG_DATA/R10m/" TILE "_AOT_10m.jp2", 40);
    write_band(GRANULE "/IMG_DATA/R20m/" TILE "_B04_20m.jp2", 40);
    write_band(GRANULE "/QI_DATA/MSK_DETFOO_B04.jp2", 40);
}

#define OFFSETS(tag)                                                                               \
    "<" tag " band_id=\"0\">-7</" tag "><" tag " band_id=\"1\">-1000</" tag "><" tag               \
    " band_id=\"2\">-1000</" tag "><" tag " band_id=\"3\">-1000</" tag ">"
#define WHITE(tag) "<" tag " unit=\"none\">10000</" tag ">"

static const struct {
    const char *file, *text;
    double offset;
    const char *product;
} SENTINELS[] = {
    { SAFE "/MTD_MSIL2A.xml",
      "<n1:P>" WHITE("BOA_QUANTIFICATION_VALUE") OFFSETS("BOA_ADD_OFFSET") "</n1:P>", -0.1,
      SAFE "/" },
    { SAFE "/MTD_MSIL1C.xml",
      "<P>" WHITE("QUANTIFICATION_VALUE") OFFSETS("RADIO_ADD_OFFSET") "</P>", -0.1, "a.zip" },
    { SAFE "/MTD_MSIL2A.xml", "<P>" WHITE("BOA_QUANTIFICATION_VALUE") "</P>", 0,
      SAFE "/MTD_MSIL2A.xml" },
};

static void assert_product(const char *product, const char *sun)
{
    char flags[160];
    snprintf(flags, sizeof flags, "--image %s --deshade none", product);
    assert_bands(rig_albedo(flags), (const int[]){ 4, 3, 2 }, 3);
    snprintf(flags, sizeof flags, "--image %s", product);
    assert_contains(rig_albedo(flags)->notes, sun);
}

START_TEST(a_sentinel_product_gives_reflectance_and_the_sun)
{
    write_sentinel_bands(SENTINELS[_i].offset);
    scratch_file(SENTINELS[_i].file, SENTINELS[_i].text);
    scratch_file(GRANULE "/MTD_TL.xml",
                 "<T><View><ZENITH_ANGLE>5</ZENITH_ANGLE></View><Mean_Sun_Angle><ZENITH_ANGLE>38.4"
                 "</ZENITH_ANGLE><AZIMUTH_ANGLE>153.3</AZIMUTH_ANGLE></Mean_Sun_Angle></T>");
    assert_runs("zip -qr a.zip " SAFE);
    assert_product(SENTINELS[_i].product, "153.3, 51.6");
}
END_TEST

START_TEST(real_metadata_is_read)
{
    write_sentinel_bands(-0.1);
    assert_runs("cp '%s' " SAFE " && cp '%s' " GRANULE " && tar -cf a.tar " SAFE,
                data_path("metadata/MTD_MSIL2A.xml"), data_path("metadata/MTD_TL.xml"));
    assert_product("a.tar", "43.3, 51.6");
    write_landsat_bands();
    for (int i = 0; i < 3; i++) {
        assert_runs("rm -f scene/*MTL* && cp '%s'/" LANDSAT "_MTL.%s scene", data_path("metadata"),
                    STYLES[i].extension);
        assert_product("scene", "_MTL.");
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_landsat_product_gives_reflectance, 0, COUNT_OF(LANDSATS));
    tcase_add_test(tests, what_a_product_lacks_is_named);
    tcase_add_loop_test(tests, a_sentinel_product_gives_reflectance_and_the_sun, 0,
                        COUNT_OF(SENTINELS));
    add_data_test(tests, real_metadata_is_read);
}
