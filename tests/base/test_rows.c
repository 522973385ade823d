/* Text and tables read the same, however they were saved. */
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/ini.h"
#include "base/maths.h"
#include "base/rows.h"
#include "base/text.h"
#include "support/suite.h"

static const char PLAIN[] = "wavelength,Gr\u00fcn\n0.45,0.05\n0.55,-1.5e-2\n1200,0.4\n";

static const char *const SAVINGS[] = {
    "cat",
    "{ printf '\\357\\273\\277'; cat; }",
    "iconv -f UTF-8 -t UTF-16",
    "iconv -f UTF-8 -t UTF-16LE",
    "iconv -f UTF-8 -t WINDOWS-1252",
    "sed 's/$/\\r/'",
    "tr '\\n' '\\r'",
    "tr , '\\t'",
    "sed 's/,/   /'",
    "tr ,. ';,'",
    "tr ,. '\\t,' | sed 's/$/\\r/' | iconv -f UTF-8 -t UTF-16",
    "tr ,. ' ,'",
    "{ echo 'sep=;'; tr ,. ';,'; }",
    "{ printf 'Leaves, May 2024\\n\\n# a note\\n'; sed G; echo ,,; }",
    "sed 's/[^,]*/\"&\"/g; s/\\./,/g'",
    "sed 's/^/,/; s/$/,,/; s/wavelength/ WAVELENGTH /; s/-1/\u22121/'",
};

static void assert_plain_table(const char *name)
{
    static const double VALUES[3][2] = { { 0.45, 0.05 }, { 0.55, -0.015 }, { 1200, 0.4 } };
    struct rows rows;
    struct error error;
    assert_ok(rows_read(scratch_path(name), 4096, &rows, &error), error);
    const int first = rows_first_numeric(&rows, 2);
    ck_assert_int_eq(rows.count - first, 3);
    ck_assert_int_eq(rows_find_column(&rows, first - 1, "wavelength"), 0);
    ck_assert_str_eq(rows_cell(&rows, first - 1, 1), "Gr\u00fcn");
    for (int i = 0; i < 6; i++) {
        double value = 0;
        assert_ok(rows_number(&rows, first + i / 2, i % 2, &value, &error), error);
        ck_assert_double_eq(value, VALUES[i / 2][i % 2]);
    }
    rows_free(&rows);
}

START_TEST(a_table_reads_the_same_however_it_was_saved)
{
    scratch_file("plain.csv", PLAIN);
    assert_runs("%s < plain.csv > a.csv", SAVINGS[_i]);
    assert_plain_table("a.csv");
}
END_TEST

START_TEST(a_german_locale_changes_nothing)
{
    static const struct option keys[] = { { "gain", "X", "", 0, OPTION_NUMBERS, .high = 9 },
                                          { 0 } };
    assert_runs("localedef -i de_DE -f ISO-8859-1 ./de_DE");
    setenv("LOCPATH", scratch_path(""), 1);
    ck_assert_ptr_nonnull(setlocale(LC_NUMERIC, "de_DE"));
    ck_assert_str_eq(localeconv()->decimal_point, ",");
    scratch_file("plain.csv", PLAIN);
    assert_plain_table("plain.csv");
    struct numbers gain = { 0 };
    struct error error;
    const struct option_group groups[] = { { "", keys, &gain }, { 0 } };
    assert_ok(ini_parse_options("a.ini", "gain = 2.5", groups, &error), error);
    ck_assert_double_eq(gain.at[0], 2.5);
}
END_TEST

static const char *const DOUBTS[][2] = {
    { "a;b\n1;1,250\n", "a.csv:2: \"1,250\" in column 2 could be thousands or decimals" },
    { "a;b\n0,5;1.250\n", "could be thousands or decimals" },
    { "a;b\n1;1.250,5\n", "no thousands mark" },
    { "a,b\n1,nan\n", "is not a number" },
    { "a,b\n1,\n", "column 2 needs a number" },
};

START_TEST(a_doubtful_number_is_named)
{
    struct rows rows;
    struct error error;
    double value = 0;
    assert_ok(rows_parse("a.csv", DOUBTS[_i][0], &rows, &error), error);
    ck_assert(!rows_number(&rows, 1, 1, &value, &error));
    assert_contains(error.message, DOUBTS[_i][1]);
    rows_free(&rows);
}
END_TEST

START_TEST(what_is_not_text_is_named)
{
    struct rows rows;
    struct error error;
    ck_assert(!rows_parse("a.csv", "a,b\n1,\"2\n", &rows, &error));
    assert_contains(error.message, "a.csv:2: a quote opens");
    ck_assert_ptr_null(text_decode("a.xlsx", "PK\3\4\24\0\6", 7, &error));
    assert_contains(error.message, "spreadsheet");
    ck_assert_ptr_null(text_read("/dev/zero", 4096, &error));
    assert_contains(error.message, "limit of 4 kB");
    ck_assert_ptr_null(text_read(scratch_path(""), 4096, &error));
    assert_contains(error.message, "directory");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_table_reads_the_same_however_it_was_saved, 0, COUNT_OF(SAVINGS));
    if (access("/usr/share/i18n/locales/de_DE", R_OK) == 0)
        tcase_add_test(tests, a_german_locale_changes_nothing);
    else
        skip_test(a_german_locale_changes_nothing, "the locales package is not installed");
    tcase_add_loop_test(tests, a_doubtful_number_is_named, 0, COUNT_OF(DOUBTS));
    tcase_add_test(tests, what_is_not_text_is_named);
}
