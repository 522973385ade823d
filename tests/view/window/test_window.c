/* The real window, under an X server of its own with no window manager. */
#include <string.h>

#include "support/suite.h"

/* Returns what the script prints. Without -noreset, Xvfb refuses the viewer for a moment whenever
 * xdotool was its last client. Without -nocursor, it draws SDL 3's pointer into the screen's
 * pixels. */
static const char *drive(const char *script)
{
    scratch_file("steps.sh", script);
    const struct outcome *outcome =
        run("xvfb-run -a -s '-noreset -nocursor -screen 0 640x360x24 -fbdir .' sh -ec "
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

START_TEST(a_viewshed_follows_its_observer)
{
    const char *commands = drive("terrain hills.tif \"$HILLS\"\n"
                                 "view hills.tif --size 640x360 --observer 45N,9E --above 40\n"
                                 "save; drag 1 -200 0; save; quit q\n"
                                 "if cmp -s terralut-0001.png terralut-0002.png; then exit 1; fi\n"
                                 "sh -e commands; cat commands");
    /* The terrain's 2880 m fill 640 pixels, so pixel 200 lies 540 m west of the middle. */
    assert_contains(commands, "--observer 500000,");
    assert_contains(commands, "--observer 499460,");
}
END_TEST

/* Each box lies below its panel's title, so that a title alone does not pass. */
START_TEST(every_panel_shows_its_content)
{
    const char *out =
        drive("terrain hills.tif \"$HILLS\"\n"
              "view hills.tif --size 640x360 --sun 180,80\n"
              "await panel_at 360 398 490 422 # the first hint\n"
              "await panel_at 160 20 296 152 # the sun card\n"
              "await screen_has 'card < 0.05 && marks > 0.01' 50 50 122 122 # its dial\n"
              "await panel_at 320 16 640 42 # program and machine\n"
              "await panel_at 660 16 835 42 # passes and time\n"
              "await panel_at 30 438 820 464 # the toolbar\n"
              "toggles a 20 204 296 330\n"
              "toggles o 20 200 296 256\n"
              "toggles o 150 262 296 320\n"
              "toggles i 324 120 830 240\n"
              "toggles question 60 170 790 420\n"
              "xdotool key x; await panel_at 20 196 296 214 # the comparison's figures\n"
              "await panel_at 346 232 402 248; await panel_at 452 232 520 248 # the split's tags\n"
              "xdotool key e; await screen_has 'card < 0.05 && marks > 0.3' 40 221 138 227 # the "
              "error scale\n"
              "xdotool key e h; await picture_at 20 20 835 160\n"
              "quit q; echo all shown");
    assert_contains(out, "all shown");
}
END_TEST

START_TEST(a_save_outlasts_a_quit_after_many_keys)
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
    const char *out = drive("terrain hills.tif \"$HILLS\"; echo 'pass display = (' > bad.lut\n"
                            "terralut view absent.tif 2>&1 || echo \"a $?\"\n"
                            "terralut view hills.tif --program bad.lut 2>&1 || echo \"b $?\"\n"
                            "terralut view hills.tif --set nonsense=1 2>&1 || echo c refused\n"
                            "head -c 9000 hills.tif > cut.tif\n"
                            "terralut view cut.tif --view auto 2>&1 || echo \"d $?\"");
    assert_contains(out, "absent.tif");
    assert_contains(out, "a 1");
    assert_contains(out, "bad.lut:");
    assert_contains(out, "b 1");
    assert_contains(out, "nonsense");
    assert_contains(out, "c refused");
    assert_contains(out, "cut short");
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
    tcase_add_test(tests, a_viewshed_follows_its_observer);
    tcase_add_test(tests, every_panel_shows_its_content);
    tcase_add_test(tests, a_save_outlasts_a_quit_after_many_keys);
    tcase_add_test(tests, a_recipe_with_a_camera_and_a_sensor_is_reproduced);
    tcase_add_test(tests, a_stored_perspective_pans_and_zooms_as_a_picture);
    tcase_add_test(tests, bad_input_ends_the_command_before_a_frame);
    tcase_add_test(tests, with_no_display_the_message_points_to_render);
    add_data_test(tests, baviaanskloof_runs_with_its_sentinel_image);
}
