/* These install the ordinary build, even when the tests themselves are built another way. */
#include "support/hill.h"
#include "support/suite.h"

#define MAKE "env -u MAKEFLAGS -u MFLAGS -u MAKELEVEL -u CFLAGS -u BUILD make -s -C $ROOT "

START_TEST(the_manuals_example_runs_against_both_installed_libraries)
{
    scratch_hill();
    assert_runs(MAKE "install DESTDIR=\"$PWD/a stage\" PREFIX=$PWD/usr && test ! -e usr && mv \"a "
                     "stage$PWD/usr\" .");
    assert_runs(
        "sed -n '/^```c$/,/^```$/p' $ROOT/docs/library.md | grep -v '^```' > winter.c && "
        "export PKG_CONFIG_PATH=$PWD/usr/lib/pkgconfig && "
        "cc -Wall -Wextra -Werror winter.c $(pkg-config --cflags --libs terralut) -o shared && "
        "cc winter.c usr/lib/libterralut.a -Wl,--as-needed $(pkg-config --cflags --static --libs "
        "terralut) -o static");
    assert_runs("LD_LIBRARY_PATH=usr/lib ./shared hill.asc > shared.ppm && ./static hill.asc | cmp "
                "- shared.ppm && "
                "usr/bin/terralut render hill.asc --sun 220,12 --horizons 64 -o command.png && "
                "gdal_translate -q -of PNM -b 1 -b 2 -b 3 command.png command.ppm && "
                "tail -c 18 command.ppm > pixels && tail -c 18 shared.ppm | cmp - pixels");

    const struct outcome *names = run("{ nm -D --defined-only usr/lib/libterralut.so; nm -g "
                                      "--defined-only usr/lib/libterralut.a; } "
                                      "| awk 'NF == 3 { print substr($3, 1, 3) }' | sort -u");
    ck_assert_str_eq(names->out, "tl_\n");
    assert_runs("diff -r $ROOT/luts usr/share/terralut/luts && diff -r $ROOT/scenes "
                "usr/share/terralut/scenes");
    assert_runs(MAKE "uninstall PREFIX=$PWD/usr && test -z \"$(find usr ! -type d)\"");
}
END_TEST

START_TEST(the_libraries_go_to_libdir)
{
    const char *folder = _i ? "lib64" : "/usr/lib64";
    assert_runs(MAKE "install DESTDIR=$PWD PREFIX=/usr LIBDIR=%s && test ! -e usr/lib && "
                     "test -f usr/lib64/libterralut.so && test -f usr/lib64/libterralut.a",
                folder);
    ck_assert_str_eq(
        run("PKG_CONFIG_PATH=usr/lib64/pkgconfig pkg-config --variable=libdir terralut")->out,
        "/usr/lib64\n");
    assert_runs(MAKE
                "uninstall DESTDIR=$PWD PREFIX=/usr LIBDIR=%s && test -z \"$(find usr ! -type d)\"",
                folder);
}
END_TEST

START_TEST(the_installed_python_package_finds_its_own_library)
{
    assert_runs(MAKE "install PREFIX=\"$PWD/a prefix\" LIBDIR=%s && mv 'a prefix' moved",
                _i ? "lib64" : "lib");
    const struct outcome *shade =
        run("env -u TERRALUT_LIBRARY PYTHONPATH=$(echo $PWD/moved/lib*/python3*/site-packages) "
            "${PYTHON:-/usr/bin/python3} -c 'import numpy, terralut\n"
            "heights = 3 * numpy.mgrid[:9, :9][1]\n"
            "scene = terralut.Scene.from_array(heights, cell_size=10)\n"
            "print(round(scene.values(program=\"shade\", sun=(270, 30))[4, 4], 4))'");
    ck_assert_str_eq(shade->out, "0.7278\n");
}
END_TEST

START_TEST(the_man_page_and_the_completion_know_every_flag)
{
    assert_runs(MAKE "install DESTDIR=$PWD PREFIX=/usr && sed 's/\\\\-/-/g' "
                     "usr/share/man/man1/terralut.1 > page");
    assert_runs("for command in $(terralut --help | sed -n '/^Commands/,/^$/s/^  \\([a-z]*\\) "
                ".*/\\1/p'); do "
                "terralut $command --help | sed -n 's/^  \\(-o, \\)*\\(--[a-z-]*\\).*/\\2/p'; done "
                "| sort -u > flags && "
                "test $(wc -l < flags) -gt 30 && while read flag; do grep -q -e \"^.B .*$flag \" "
                "page || exit 1; done < flags");
    scratch_file("try", ". usr/share/bash-completion/completions/terralut\n"
                        "try() { COMP_WORDS=(terralut \"$@\"); COMP_CWORD=$#\n"
                        "  _terralut terralut \"${COMP_WORDS[-1]}\" \"${COMP_WORDS[-2]}\"; echo "
                        "\"${COMPREPLY[*]}\"; }\n"
                        "try ren; try render --visib; try bench --machine c; try render --program "
                        "illu; try render dem\n");
    ck_assert_str_eq(run("bash try")->out, "render\n--visibility\nclassic\nillumination\n\n");
}
END_TEST

START_TEST(the_package_names_its_libraries_and_runs)
{
    scratch_hill();
    assert_runs(
        "package=$(" MAKE
        "deb | tail -1) && dpkg-deb -x $package . && dpkg-deb -f $package Depends > depends");
    assert_runs("for name in libgdal libtiff libsdl2 liberfa libgomp fonts-roboto tzdata; "
                "do grep -q $name depends || exit 1; done");
    assert_runs("usr/bin/terralut render hill.asc -o hill.png && gdalinfo hill.png | grep -q 'Size "
                "is 3, 2'");
    assert_runs("cd usr/lib/python3/dist-packages/terralut && test -f __init__.py && "
                "test libterralut.so.1 -ef ../../../libterralut.so.1");
}
END_TEST

START_TEST(the_layer_check_catches_an_upward_include)
{
    assert_runs("mkdir -p src/machine src/host && echo '#include \"machine/alu.h\"' > src/host/a.c "
                "&& sh $ROOT/.ci/check-layers $PWD");
    const struct outcome *upward =
        run("echo '#include \"host/a.h\"' > src/machine/b.c && sh $ROOT/.ci/check-layers $PWD");
    ck_assert_int_eq(upward->status, 1);
    assert_contains(upward->out, "machine may not use host");
    ck_assert_int_eq(
        run("echo '    exit(1);' > src/machine/b.c && sh $ROOT/.ci/check-layers $PWD")->status, 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_installed_python_package_finds_its_own_library, 0, 2);
    tcase_add_test(tests, the_manuals_example_runs_against_both_installed_libraries);
    tcase_add_loop_test(tests, the_libraries_go_to_libdir, 0, 2);
    tcase_add_test(tests, the_man_page_and_the_completion_know_every_flag);
    tcase_add_test(tests, the_package_names_its_libraries_and_runs);
    tcase_add_test(tests, the_layer_check_catches_an_upward_include);
}
