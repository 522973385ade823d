/* The real window, under an X server of its own with no window manager. */
#include <string.h>

#include "support/suite.h"

/* Returns what the script prints. */
static const char *drive(const char *script)
{
    scratch_file("steps.sh", script);
    const struct outcome *outcome = run("xvfb-run -a -s '-screen 0 640x360x24 -fbdir .' sh -ec "
                                        "'. \"$ROOT/tests/view/window.sh\"; . ./steps.sh'");
    ck_assert_msg(outcome->status == 0, "exit %d: %.1000s %.2000s", outcome->status, outcome->err,
                  outcome->out);
    return outcome->out;
}

START_TEST(saved_frames_equal_render_for_the_printed_commands)
{
    const char *commands = drive("terrain \"Bob's \\$HOME; hills.tif\" \"$HILLS\"\n"
                                 "view Bob* --sun 200,20 --visibility 40\n"
                                 "drag 1 100 50; xdotool click --repeat 3 --delay 1 5; save\n"
                                 "xdotool key plus plus ctrl+Left c Right a Right a m; save\n"
                                 "xdotool key m p minus; save\n"
                                 "xdotool key m shift+p v; save\n"
                                 "xdotool keydown shift; drag 1 90 20; xdotool keyup shift; save\n"
                                 "quit q; check_commands");
    /* In this small window a point is 3/4 of a pixel. */
    assert_contains(commands, "--sun 240,13.33 --visibility 20 ");
    assert_contains(commands, " --time 2");
    assert_contains(commands, " --set ");
    assert_contains(commands, " --machine classic");
    assert_contains(commands, " --machine reference");
    assert_contains(commands, " --camera ");
    assert_contains(commands, "terralut-0005.png");
}
END_TEST

START_TEST(the_screen_shows_the_saved_frame_and_follows_a_resize)
{
    const char *commands = drive("terrain ./-hills.tif \"$HILLS\"\n"
                                 "view --size 500x300 --program aspect -- -hills.tif\n"
                                 "xdotool windowmove $window 0 0 windowsize $window 640 360\n"
                                 "drag 1 -60 0; save; xdotool key h\n"
                                 "await screen_shows terralut-0001.png\n"
                                 "drag 1 60 0; moved() { ! screen_shows terralut-0001.png; }\n"
                                 "await moved; quit Escape; check_commands");
    assert_contains(commands, "--output-size 640x360");
}
END_TEST

START_TEST(every_panel_draws_and_a_save_outlasts_a_quit)
{
    const char *commands = drive("terrain hills.tif \"$HILLS\"\n"
                                 "view hills.tif --view auto --time 2026-03-01T09:00+01:00\n"
                                 "for key in i a x e Next Return Escape question 0 t t f f r; do\n"
                                 "    xdotool key $key sleep 0.1; done\n"
                                 "xdotool key s; quit q; check_commands");
    assert_contains(commands, "--time 2026-03-01T09:00");
}
END_TEST

START_TEST(a_recipe_with_a_camera_and_a_sensor_is_reproduced)
{
    const char *commands =
        drive("terrain hills.tif \"$HILLS\"\n"
              "printf 'dtm = hills.tif\\nhorizons = 12\\ncamera = 498700,4982100,2500\\n"
              "look-at = 500000,4983000\\n' > hills.ini\n"
              "view hills.ini --shot-noise --full-well 300 --blur 0.7 --bits 12\n"
              "save; xdotool key v; save; quit q; check_commands");
    assert_contains(commands, "--camera 498700");
    assert_contains(commands, "--view plan");
    assert_contains(commands, "--shot-noise");
}
END_TEST

START_TEST(a_stored_perspective_pans_and_zooms_as_a_picture)
{
    const char *commands =
        drive("terrain hills.tif \"$HILLS\"\n"
              "terralut prepare hills.tif --view auto --size 300x200 --horizons 8 -o view.tif\n"
              "view view.tif; xdotool key v o plus; drag 2 40 30\n"
              "save; quit q; check_commands");
    assert_contains(commands, "--region");
}
END_TEST

START_TEST(bad_input_ends_the_command_before_a_frame)
{
    const char *out =
        drive("terrain hills.tif \"$HILLS\"; echo 'pass display = (' > bad.lut\n"
              "terralut view absent.tif 2>&1 || echo \"a $?\"\n"
              "terralut view hills.tif --program bad.lut 2>&1 || echo \"b $?\"\n"
              "terralut view hills.tif --set nonsense=1 2>&1 || echo c refused\n"
              "gdal_translate -q -outsize 3000 3000 hills.tif large.vrt\n"
              "terralut view large.vrt --view auto --memory 200 2>&1 || echo \"d $?\"");
    assert_contains(out, "absent.tif");
    assert_contains(out, "a 1");
    assert_contains(out, "bad.lut:");
    assert_contains(out, "b 1");
    assert_contains(out, "nonsense");
    assert_contains(out, "c refused");
    assert_contains(out, "raise --memory");
    assert_contains(out, "d 1");
}
END_TEST

START_TEST(with_no_display_the_message_points_to_render)
{
    const struct outcome *outcome =
        run("env -u DISPLAY -u WAYLAND_DISPLAY -u SDL_VIDEODRIVER terralut view");
    ck_assert_int_eq(outcome->status, 1);
    assert_contains(outcome->err, "terralut render");
}
END_TEST

START_TEST(baviaanskloof_runs_with_its_sentinel_image)
{
    const char *commands =
        drive("folder=$TERRALUT_DATA/baviaanskloof\n"
              "view \"$folder/dem.tif\" --image \"$folder/sentinel2_20151003.tif\" --horizons 16\n"
              "drag 1 -200 40; save; quit q; check_commands");
    assert_contains(commands, " --image ");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, saved_frames_equal_render_for_the_printed_commands);
    tcase_add_test(tests, the_screen_shows_the_saved_frame_and_follows_a_resize);
    tcase_add_test(tests, every_panel_draws_and_a_save_outlasts_a_quit);
    tcase_add_test(tests, a_recipe_with_a_camera_and_a_sensor_is_reproduced);
    tcase_add_test(tests, a_stored_perspective_pans_and_zooms_as_a_picture);
    tcase_add_test(tests, bad_input_ends_the_command_before_a_frame);
    tcase_add_test(tests, with_no_display_the_message_points_to_render);
    add_data_test(tests, baviaanskloof_runs_with_its_sentinel_image);
}
