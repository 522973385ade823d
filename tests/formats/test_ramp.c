#include "formats/ramp.h"
#include "support/suite.h"

#define QGIS_ROWS(kind)                                                                            \
    "# QGIS\nINTERPOLATION:" kind "\n100,10,0,0,255,low, wet\n300,30,0,0,255,300\n"

static const struct {
    const char *text;
    double value, red; /* in a range from 1,000 to 2,000 */
} CASES[] = {
    { "300 30 0 0\n100 10:0:0\nnv 0 0 0 0\n", 150, 15 },
    { "300 30 0 0\n100 10 0 0\n", -5, 10 },
    { "100\tblack\n300\twhite", 1e9, 255 },
    { "0% 0 0 0\n1500 100 0 0\n100% 200 0 0", 1250, 50 },
    { "0% 0 0 0\n1500 100 0 0\n100% #c80000", 1750, 150 },
    { "0,5;10;0;0\n1,5;20;0;0", 1, 15 },
    { "# COLOR_MODEL = RGB\n0 10 0 0 10 20 0 0\n10 90/0/0 20 110/0/0\nB 0 0 0\n", 15, 100 },
    { QGIS_ROWS("INTERPOLATED"), 200, 20 },
    { QGIS_ROWS("DISCRETE") "inf,77,0,0,255,more", 101, 30 },
    { QGIS_ROWS("DISCRETE") "inf,77,0,0,255,more", 301, 77 },
    { QGIS_ROWS("EXACT"), 300, 30 },
    { QGIS_ROWS("EXACT"), 299, 0 },
    { "<!DOCTYPE qgis><qgis><colorrampshader colorRampType='INTERPOLATED'><colorramp>"
      "<prop k='color1' v='1,2,3,255'/></colorramp><item value='100' color='#640000'/>"
      "<item value='300' color='#c80000'/></colorrampshader></qgis>",
      200, 150 },
    { "<qgis><paletteEntry value='4' color='#0a0000' alpha='255'/></qgis>", 4, 10 },
    { "<colorramp><Option name='color1' value='0,0,0,255'/><Option name='color2' "
      "value='9,9,9,255'/>"
      "<Option name='stops' value='0.25;200,0,0,255,rgb:0.78,0,0,1;rgb;ccw:0.5;100,0,0,255'/>"
      "</colorramp>",
      1375, 150 },
};

START_TEST(files_give_their_colours)
{
    struct error error;
    struct ramp *ramp = ramp_load(scratch_file("ramp.txt", CASES[_i].text), true, &error);
    assert_ok(ramp, error);
    ck_assert_double_eq_tol(255 * ramp_at(ramp, CASES[_i].value, 0, 1000, 2000), CASES[_i].red,
                            1e-9);
    ramp_free(ramp);
}
END_TEST

static const char *const REFUSED[][2] = {
    { "# nothing\n", "has no colours" }, { "1 2 3 4\n5 300 0 0", "bad:2: colours run" },
    { "1 2 3", "needs a colour" },       { "5,,20,30,255", "cell is empty" },
    { "high 1 2 3", "is no value" },     { "<qgis><item", "XML is damaged" }
};

START_TEST(bad_files_name_their_fault)
{
    struct error error;
    ck_assert_ptr_null(ramp_parse("bad", REFUSED[_i][0], &error));
    assert_contains(error.message, REFUSED[_i][1]);
}
END_TEST

START_TEST(only_a_user_can_name_a_file)
{
    struct error error;
    ck_assert_ptr_null(ramp_load(scratch_file("ramp.txt", "0 red"), false, &error));
    assert_contains(error.message, "alpine");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, files_give_their_colours, 0, sizeof CASES / sizeof *CASES);
    tcase_add_loop_test(tests, bad_files_name_their_fault, 0, sizeof REFUSED / sizeof *REFUSED);
    tcase_add_test(tests, only_a_user_can_name_a_file);
}
