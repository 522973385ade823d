/* What programs that were written for release 1 may rely on. */
#include <glib.h>

#include "host/builtins/builtins.h"
#include "language/syntax.h"
#include "support/rig.h"
#include "support/speckle.h"
#include "support/suite.h"

/* Each part's public names. None may go. None may come either: it would hide a name that a program
 * defines above its `use`, or a scene's bank. New names are private, or go in a new part. */
static const struct {
    const char *part, *names[DEFINES_PASS + 1];
} PARTS[] = {
    { "prelude",
      { [DEFINES_LET] =
            "pi radians(angle) degrees(angle) mod(value,period) clamp(value,lowest,highest) "
            "mix(from,to,share) smoothstep(from,to,value) dot(p,q) unit(p) "
            "direction(azimuth,elevation) sun " } },
    { "sunlight",
      { [DEFINES_PARAMETER] = "sun_diameter ",
        [DEFINES_LET] = "skyline_place(azimuth) skyline_plane(azimuth) skyline_blend(azimuth) "
                        "disc_above(radii) "
                        "sun_above(clearance) ",
        [DEFINES_BANK] = "horizon ",
        [DEFINES_PASS] = "skyline(azimuth) sunlight_at(azimuth,elevation) sunlight " } },
    { "haze",
      { [DEFINES_PARAMETER] = "horizon(3) extinction(3) ",
        [DEFINES_BANK] = "ground ",
        [DEFINES_PASS] = "clear(k) " } },
    { "air",
      { [DEFINES_PARAMETER] = "haze_base haze_height ground_albedo ",
        [DEFINES_LET] =
            "typical_albedo nanometres(k) dimming(k,altitude) sunbeam(k,altitude) "
            "skylight(k,altitude) relief airlight(k,altitude,azimuth,rise) midland far_edge "
            "true_horizon sky_drop raised(rise) top_place place_of(rise) "
            "broad_light(k,azimuth,place) "
            "glow_light(k,azimuth,place) ",
        [DEFINES_BANK] = "view_up " } },
    { "day_light",
      { [DEFINES_LET] =
            "high_sun upland tint(k) eased(value,share) starlight(k) from_sky(k) from_slopes(k) "
            "lean(k) warmth(k) ambient(k,open) ",
        [DEFINES_BANK] = "sky_view ",
        [DEFINES_PASS] = "facing sunny openness beam direct(k) light(k) " } },
    { "day_view",
      { [DEFINES_PARAMETER] = "exposure adaptation fill ",
        [DEFINES_LET] =
            "heading bearing front_lit ground_light sky_ahead metered white lift beyond "
            "overhead_km(altitude) bell(off) disc_light(k) below(k) film(v) golden(k) cool(k) "
            "balance(k) ",
        [DEFINES_BANK] = "ground view_east view_north ",
        [DEFINES_PASS] =
            "range clear(k) away_level away place broad(k) glow(k) air(k) bell_level bell_all disc "
            "sky(k) seen(k) veil(k) display(k) " } },
    { "reflectance",
      { [DEFINES_PARAMETER] =
            "model exponent roughness scattering surge surge_width asymmetry specular shininess "
            "truncation water wind ",
        [DEFINES_LET] =
            "incidence(n) grains(i,e,p) hapke_gain forward backward matt_share diffuse_law(i,e,p) "
            "lobes_law(i,e,p) seen_as(choice) phase(squared) sunward_factor(i) ripples steepest "
            "wet(class) water_fresnel(c) log_ripples(tan2) log_mirrored(p) glint_of(logarithm) "
            "glint_below ",
        [DEFINES_BANK] = "material ",
        [DEFINES_PASS] =
            "chord_level chord cosine slant square_on backlit facets multiple scattered regolith "
            "smooth rough diffuse lobes sheen steepen slope_east slope_north tilt glitter glare "
            "glint "
            "gloss " } },
    { "heat",
      { [DEFINES_PARAMETER] = "air_temperature lapse cooling lag ",
        [DEFINES_LET] =
            "midland air_at(altitude) night_loss pole noon turned(angle) sun_before(hours) "
            "elevation_of(s) beam(s) steps then(step) climb(step) air_spread on_warm_slope(s) "
            "warm_flux coolest warmest ",
        [DEFINES_BANK] = "material sky_view ",
        [DEFINES_PASS] =
            "shone(step) earlier(step) shines prompt delayed received absorbed net rise balanced "
            "melting modelled kelvin " } },
    { "infrared",
      { [DEFINES_PARAMETER] =
            "band(2) emissivity atmosphere transmittance source_temperature extinction ",
        [DEFINES_LET] =
            "thinning blackbody(t) band_passes(model,t,km) first_km clear_for(t,metres) "
            "clear(metres) "
            "air path(metres) sky_through(slant) sky(rise) reflected(open) received(t,metres) " } },
};

static void append_signature(GString *text, const struct definition *definition)
{
    g_string_append(text, definition->name);
    if (definition->kind == DEFINES_PARAMETER && definition->argument_count)
        g_string_append_printf(text, "(%d", definition->parameter.count);
    for (int i = 0; definition->kind != DEFINES_PARAMETER && i < definition->argument_count; i++)
        g_string_append_printf(text, "%c%s", i ? ',' : '(', definition->argument_names[i]);
    g_string_append(text, definition->argument_count ? ") " : " ");
}

START_TEST(a_part_shows_the_names_that_it_was_released_with)
{
    const char *part = PARTS[_i].part;
    char *file = g_strdup_printf("parts/%s", part);
    char *text = g_strdup_printf("use day_light use %s pass display = a(depth)", part);
    struct error error;
    struct program *program = program_parse("old.lut", text, &error);
    assert_ok(program, error);
    int unmet = 0;
    for (int kind = 0; kind <= DEFINES_PASS; kind++)
        for (const char *letter = PARTS[_i].names[kind]; letter && *letter; letter++)
            unmet += *letter == ' ';
    for (const struct definition *each = program->latest; each; each = each->earlier) {
        if (each->is_private ||
            strcmp(each->place.file ? each->place.file : "parts/prelude", file) != 0)
            continue;
        char *released = g_strconcat(" ", PARTS[_i].names[each->kind], NULL);
        GString *signature = g_string_new(" ");
        append_signature(signature, each);
        ck_assert_msg(strstr(released, signature->str), "%s has a new public name:%s", file,
                      signature->str);
        unmet--;
        g_string_free(signature, TRUE);
        g_free(released);
    }
    ck_assert_msg(unmet == 0, "%s has lost %d names", file, unmet);
    program_free(program);
    g_free(text);
    g_free(file);
}
END_TEST

/* With their arguments, in the order that release 1 took them. */
static const char FUNCTIONS[] =
    "exp(value) log(value) sin(angle) cos(angle) tan(angle) asin(value) acos(value) "
    "atan(value) srgb(value) linear(value) atan2(y, x) pow(base, exponent) "
    "air_extinction(wavelength, visibility, haze_base, haze_height, from, to) "
    "air_sunbeam(wavelength, visibility, haze_base, haze_height, sun_elevation, altitude) "
    "air_skylight(wavelength, visibility, haze_base, haze_height, sun_elevation, "
    "ground_albedo, altitude) air_radiance(wavelength, visibility, haze_base, haze_height, "
    "sun_elevation, ground_albedo, altitude, azimuth, relief, rise) air_broad(wavelength, "
    "visibility, haze_base, haze_height, sun_elevation, ground_albedo, altitude, azimuth, "
    "relief, reach, top_place, place) air_glow(wavelength, visibility, haze_base, "
    "haze_height, sun_elevation, ground_albedo, altitude, azimuth, relief, reach, top_place, "
    "place) air_place(height, rise) air_broad_phase(cosine) air_glow_phase(cosine) "
    "minnaert_law(i, e, exponent) oren_nayar_law(i, e, p, roughness) oren_nayar_a(roughness) "
    "oren_nayar_b(roughness) hapke_law(i, e, p, scattering, surge, surge_width, asymmetry) "
    "hapke_single(p, scattering, surge, surge_width, asymmetry) hapke_h(cosine, scattering) "
    "phong_lobe(cosine, shininess) slattery_forward(truncation) slattery_backward(truncation) "
    "fresnel(cosine, index) is_water(legend, class) is_frozen(legend, class) "
    "heat_response(legend, class) heat_stored(legend, class) band_integral(sensor, light, "
    "atmosphere, library, legend, photons, sun_elevation, visibility, far_km, band, part, "
    "input) band_count(sensor) is_colour(sensor) is_table(atmosphere) bin_weight(sensor, "
    "band, bin) nearest_band(sensor, binned, wavelength_um) air_mass(elevation) "
    "planck(low_um, high_um, kelvin) band_transmittance(atmosphere, low_um, high_um, "
    "visibility, kelvin, model, far_km, range_km) word_part(word, bits, part) "
    "word_weight(bits, part) iron_palette(share, channel) ";

START_TEST(built_in_functions_keep_their_arguments)
{
    char **signatures = g_strsplit(FUNCTIONS, ") ", 0);
    for (char **each = signatures; **each; each++) {
        char **words = g_strsplit_set(*each, "(,", 0);
        const struct function *function = function_named(&HOST_BUILTINS, words[0]);
        ck_assert_msg(function, "%s is gone", words[0]);
        ck_assert_int_eq(function_argument_count(function), g_strv_length(words) - 1);
        for (int i = 1; words[i]; i++)
            ck_assert_str_eq(function->argument_names[i - 1], g_strstrip(words[i]));
        g_strfreev(words);
    }
    g_strfreev(signatures);
}
END_TEST

#define INTEGRAL(numbers)                                                                          \
    "param s : response = \"0.5-0.6\"\nparam l : irradiance = flat\n"                              \
    "param t : transmittance = none\nparam r : reflectance = standard\n"                           \
    "pass display = a(depth: pi * band_integral(s, l, t, r, legend, 0, 30, 23, 1, " numbers "))"

static const struct {
    const char *text;
    double value;
} OLD_PROGRAMS[] = {
    /* The newer syntax reserves no word. */
    { "Private notes\nlet private = 1\nlet then(else) = else + private\nlet else = 2\n"
      "pass if = a(depth: then(else))\npass private = a(if)\npass display = a(private)",
      3 },
    /* A part's private names and the program's own do not meet. */
    { "let green = 5\nlet air = 2\nuse day_light\npass display = a(depth: green + air)", 7 },
    /* A part calls the program's version of a function, whatever that names its arguments. */
    { "let fresnel(u, v) = u + v\nuse reflectance\npass display = a(depth: water_fresnel(1))",
      2.333 },
    { "bank height = 0\nuse air\nlet skylight(c, m) = 1\nlet airlight(c, m, turn, v) = -turn * v / "
      "22.5\n"
      "use day_light\npass display = a(depth: lean(0))",
      0.5 },
    /* White ground under 1 W/m2/nm from 30 degrees up: in 100 nm, and in the cube's first bin. */
    { INTEGRAL("0, 11, 0"), 50 },
    { INTEGRAL("16, 11, 0"), 50.0 / 16 },
    /* Ground that faces the sun gets twice that, and without air there is no sky light. */
    { INTEGRAL("0, 0, 0"), 100 },
    { INTEGRAL("0, 3, 0"), 0 },
    { INTEGRAL("0, 11 * (x > 0), 0"), 50 },
    { INTEGRAL("0, 6, 9"), M_PI },
};

START_TEST(an_old_program_means_what_it_meant)
{
    struct scene *scene = speckle_scene(10, 1);
    struct rig rig = rig_new(scene, OLD_PROGRAMS[_i].text, machine_default(MACHINE_REFERENCE));
    rig_draw(&rig, ASPECT_DEFAULT);
    ck_assert_double_eq_tol(rig.values[0], OLD_PROGRAMS[_i].value, 1e-4);
    rig_free(&rig);
    scene_release(scene);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_part_shows_the_names_that_it_was_released_with, 0,
                        COUNT_OF(PARTS));
    tcase_add_test(tests, built_in_functions_keep_their_arguments);
    tcase_add_loop_test(tests, an_old_program_means_what_it_meant, 0, COUNT_OF(OLD_PROGRAMS));
}
