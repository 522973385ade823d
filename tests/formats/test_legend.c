#include <stdio.h>

#include "base/maths.h"
#include "formats/legend.h"
#include "optics/spectrum/ground_spectra.h"
#include "support/suite.h"

static const char *material_of(const struct legend *legend, int number)
{
    ck_assert_int_ge(legend_code(legend, number), 0);
    return material_named(legend->names[legend_code(legend, number)])->name;
}

static const char *const ONE_LEGEND[] = {
    "11,water\n42,conifer\n",
    "11 Open Water\n42 Mixed evergreen forest",
    "Land cover 2019\n\nValue;Name\n42;Evergreen Forest\n11;Open Water\n",
    "name\tcode\nOpen Water\t11\nEvergreen Forest\t42\n",
    "OID,Value,Count,Label,Material\n0,11,500,Bay,water\n1,42,70,Taiga,conifer\n",
    "# QGIS\nINTERPOLATION:EXACT\n11,0,0,255,255,Open Water\n42,0,99,0,255,Evergreen Forest\n",
    "11.0,#0000ff,Lakes\n42.0,#006400,\"Forest, evergreen\"\n11,#0000ff,lakes\n",
    "value,name\n11,Open Water\n42,Tree cover, needleleaved, closed\n",
};

START_TEST(one_legend_however_it_is_written)
{
    struct error error;
    struct legend legend = { 0 };
    assert_ok(legend_load(&legend, scratch_file("legend.txt", ONE_LEGEND[_i]), &error), error);
    ck_assert_int_eq(legend.class_count, 2);
    ck_assert_str_eq(material_of(&legend, 11), "water");
    ck_assert_str_eq(material_of(&legend, 42), "conifer");
    ck_assert_int_eq(legend_code(&legend, 12), -1);
}
END_TEST

static const struct {
    const char *text, *message;
} FAULTS[] = {
    { "1,water\n2\n", "bad.csv:2: this row names no material" },
    { "1,water\nx,rock\n", "bad.csv:2:" },
    { "class,name\nl0,water\n20,rock\n30,snow\n", "bad.csv:2:" },
    { "1,water\n2.5,rock\n", "bad.csv:2: 2.5 is no class" },
    { "1,water\n\n1,rock\n", "bad.csv:3: class 1 is already \"water\"" },
    { "water\nrock\n", "bad.csv:2: no row holds a class number" },
};

START_TEST(a_fault_gets_its_file_line_and_cause)
{
    struct error error;
    struct legend legend = { 0 };
    ck_assert(!legend_load(&legend, scratch_file("bad.csv", FAULTS[_i].text), &error));
    assert_contains(error.message, FAULTS[_i].message);
}
END_TEST

START_TEST(products_have_all_their_classes)
{
    static const struct {
        const char *name;
        int classes, water;
    } PRODUCTS[] = { { "WorldCover", 11, 80 }, { "recipes/nlcd", 20, 11 }, { "corine", 88, 512 } };
    struct error error;
    struct legend legend = { 0 };
    assert_ok(legend_load(&legend, PRODUCTS[_i].name, &error), error);
    ck_assert_int_eq(legend.class_count, PRODUCTS[_i].classes);
    ck_assert_str_eq(material_of(&legend, PRODUCTS[_i].water), "water");
}
END_TEST

START_TEST(names_lead_to_materials)
{
    static const char *const NAMES[][2] = {
        { "Woody Wetlands", "wetland" },
        { "Perennial Ice/Snow", "snow" },
        { "Rice fields", "crop" },
        { "Dry grass", "dry_grass" },
        { "Seasonal", "unknown" },
        { "Developed, Open Space", "urban" },
        { "Bare / sparse vegetation", "soil" },
        { "Broad-leaved forest", "broadleaf" },
    };
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        ck_assert_str_eq(material_named(NAMES[i][0])->name, NAMES[i][1]);
}
END_TEST

START_TEST(a_library_serves_by_name_and_then_by_kind)
{
    struct spectrum curves[] = { { "oak leaf" }, { "beech forest" }, { "paint" } };
    struct ground_spectrum found[GROUND_SPECTRA_MOST];
    ck_assert_int_eq(ground_spectra_find("forest\nBeech_Forest\npaint\nrock\nfog\n",
                                         &(struct spectra){ 3, curves }, found),
                     5);
    for (int code = 0; code < 5; code++)
        ck_assert_ptr_eq(found[code].measured, code < 3 ? &curves[code] : NULL);
}
END_TEST

START_TEST(too_many_materials_are_refused)
{
    struct error error;
    struct legend legend = { 0 };
    char name[20];
    for (int i = 0; i <= LEGEND_NAMES_MOST; i++) {
        snprintf(name, sizeof name, "kind %d", i);
        ck_assert(legend_add(&legend, i, name, &error) == (i < LEGEND_NAMES_MOST));
    }
    assert_contains(error.message, "255 different materials");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, one_legend_however_it_is_written, 0, COUNT_OF(ONE_LEGEND));
    tcase_add_loop_test(tests, a_fault_gets_its_file_line_and_cause, 0, COUNT_OF(FAULTS));
    tcase_add_loop_test(tests, products_have_all_their_classes, 0, 3);
    tcase_add_test(tests, names_lead_to_materials);
    tcase_add_test(tests, a_library_serves_by_name_and_then_by_kind);
    tcase_add_test(tests, too_many_materials_are_refused);
}
