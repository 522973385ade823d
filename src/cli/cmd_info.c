#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/json.h"
#include "cli/command.h"
#include "formats/wkt.h"
#include "prepare/open.h"
#include "scene/file/file.h"

enum { ALWAYS_VERIFIED_BYTES = 256 << 20 };

struct info_options {
    struct prepare_options prepare;
    bool json, verify;
};

#define AT(field) offsetof(struct info_options, field)

static const struct option OPTIONS[] = {
    { "json", NULL, "print JSON", AT(json), .kind = OPTION_FLAG },
    { "verify", NULL, "check every tile even of a file over 256 MB", AT(verify),
      .kind = OPTION_FLAG },
    { 0 },
};

struct stored {
    int64_t bytes; /* 0 when the scene is not a scene file */
    bool verified;
};

struct cell_size {
    double across_m, down_m;
};

static struct cell_size cell_size_at_centre(const struct scene_facts *facts)
{
    const struct cell_axes axes = metric_at(&facts->metric, 0.5, 0.5).axes;
    return (struct cell_size){ hypot(axes.column_east_m, axes.column_north_m),
                               hypot(axes.row_east_m, axes.row_north_m) };
}

static bool has_values(const struct bank *bank)
{
    return bank->planes > 0 && bank->coding.kind != CODING_DIRECTION;
}

/* A file's text must not be able to steer the terminal. */
static void print_plainly(const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++)
        putchar((unsigned char)text[i] < ' ' || text[i] == 0x7f ? '?' : text[i]);
}

static void print_lines(const char *title, const char *text, const char *between)
{
    if (!text || !*text)
        return;
    fputs(title, stdout);
    while (*text) {
        const size_t length = strcspn(text, "\n");
        print_plainly(text, length);
        text += length + (text[length] == '\n');
        fputs(*text ? between : "\n", stdout);
    }
}

static void print_crs(const char *wkt)
{
    const struct crs_summary crs = crs_summarise(wkt);
    fputs("CRS        ", stdout);
    print_plainly(crs.name, strlen(crs.name));
    if (crs.epsg)
        printf(" (EPSG:%d)", crs.epsg);
    putchar('\n');
}

static void print_facts(const struct scene_facts *facts)
{
    const struct camera *camera = &facts->camera;
    const struct cell_size cell = cell_size_at_centre(facts);
    printf("size       %d x %d, ", facts->width / facts->supersample,
           facts->height / facts->supersample);
    if (facts->perspective)
        printf("in perspective, %d x %d samples a pixel\n"
               "camera     %.0f m up, heading %.1f°, pitch %.1f°, field of view %.1f°\n",
               facts->supersample, facts->supersample, camera->altitude_m, camera->heading_deg,
               camera->pitch_deg, camera->panorama ? 360 : camera->fov_deg);
    else
        printf("in plan\ncell       %.4g x %.4g m at the centre\n", cell.across_m, cell.down_m);
    if (facts->placed)
        printf("place      %.5f° %c, %.5f° %c%s\n", fabs(scene_place(facts).latitude_deg),
               scene_place(facts).latitude_deg < 0 ? 'S' : 'N',
               fabs(scene_place(facts).longitude_deg),
               scene_place(facts).longitude_deg < 0 ? 'W' : 'E',
               facts->on_earth ? "" : ", not on the Earth");
    if (facts->crs_wkt)
        print_crs(facts->crs_wkt);
}

static void print_bank(const struct bank *bank)
{
    if (bank->planes == 0) {
        printf("%-12s %6s  made when a program reads it\n", bank->name, "");
        return;
    }
    printf("%-12s %6d  %-9s %6d", bank->name, bank->planes, coding_name(bank->coding.kind),
           bank->coding.top + 1);
    if (has_values(bank))
        printf("  %.6g to %.6g", coding_decode(&bank->coding, bank->used[0].low),
               coding_decode(&bank->coding, bank->used[0].high));
    putchar('\n');
}

static void print_text(const struct scene *scene, const struct stored *stored)
{
    if (stored->bytes)
        printf("file       scene format %d, %.2f MB, %s\n", SCENE_FORMAT,
               (double)stored->bytes / 1e6,
               stored->verified ? "every tile checked" : "tiles not checked (see --verify)");
    print_facts(&scene->facts);
    printf("\n%-12s %6s  %-9s %6s  %s\n", "bank", "planes", "coding", "codes", "values");
    for (int place = 0; place < scene->bank_count; place++)
        print_bank(&scene->banks[place]);
    print_lines("\nMaterials, from code 0: ", scene->facts.legend, ", ");
    print_lines("\nProvenance\n  ", scene->facts.provenance, "\n  ");
}

static void put_lines(json_object *array, const char *text)
{
    char *copy = strdup(text ? text : ""), *rest = copy;
    while (rest && *rest)
        json_put_text(array, NULL, strsep(&rest, "\n"));
    free(copy);
}

static void put_bank(json_object *object, const struct bank *bank)
{
    json_put_text(object, "name", bank->name);
    if (bank->planes == 0)
        return;
    json_put_integer(object, "planes", bank->planes);
    json_put_text(object, "coding", coding_name(bank->coding.kind));
    json_put_integer(object, "codes", bank->coding.top + 1);
    if (!has_values(bank))
        return;
    json_put_number(object, "min", coding_decode(&bank->coding, bank->used[0].low));
    json_put_number(object, "max", coding_decode(&bank->coding, bank->used[0].high));
}

static void put_camera(json_object *object, const struct camera *camera)
{
    json_put_number(object, "altitude", camera->altitude_m);
    json_put_number(object, "heading", camera->heading_deg);
    json_put_number(object, "pitch", camera->pitch_deg);
    json_put_number(object, "roll", camera->roll_deg);
    json_put_number(object, "fov", camera->panorama ? 360 : camera->fov_deg);
    json_put_integer(object, "supersample", camera->supersample);
}

static void put_grid(json_object *root, const struct scene_facts *facts)
{
    const struct cell_size cell = cell_size_at_centre(facts);
    json_object *sides = json_put_array(root, "cell_size");
    json_put_number(sides, NULL, cell.across_m);
    json_put_number(sides, NULL, cell.down_m);
    if (!facts->georeferenced)
        return;
    json_object *transform = json_put_array(root, "transform");
    for (size_t i = 0; i < COUNT_OF(facts->transform); i++)
        json_object_array_add(transform, json_object_new_double(facts->transform[i]));
}

static void print_json(const struct scene *scene, const struct stored *stored)
{
    const struct scene_facts *facts = &scene->facts;
    json_object *root = json_object_new_object();
    if (stored->bytes) {
        json_put_integer(root, "format", SCENE_FORMAT);
        json_put_integer(root, "bytes", stored->bytes);
        json_put_flag(root, "verified", stored->verified);
    }
    json_put_integer(root, "width", facts->width / facts->supersample);
    json_put_integer(root, "height", facts->height / facts->supersample);
    json_put_text(root, "view", facts->perspective ? "perspective" : "plan");
    if (facts->perspective)
        put_camera(json_put_object(root, "camera"), &facts->camera);
    else
        put_grid(root, facts);
    json_put_number(root, "latitude", facts->placed ? scene_place(facts).latitude_deg : NAN);
    json_put_number(root, "longitude", facts->placed ? scene_place(facts).longitude_deg : NAN);
    json_put_text(root, "crs", facts->crs_wkt);
    json_object *banks = json_put_array(root, "banks");
    for (int place = 0; place < scene->bank_count; place++)
        put_bank(json_put_object(banks, NULL), &scene->banks[place]);
    put_lines(json_put_array(root, "materials"), facts->legend);
    put_lines(json_put_array(root, "provenance"), facts->provenance);
    json_print(stdout, root);
}

static bool examine_file(const char *path, bool verify, struct stored *stored,
                         const struct reporter *reporter, struct error *error)
{
    struct stat info;
    if (!scene_file_is(path) || stat(path, &info) != 0)
        return true;
    *stored = (struct stored){ info.st_size, verify || info.st_size <= ALWAYS_VERIFIED_BYTES };
    return !stored->verified || scene_file_verify(path, reporter, error);
}

static bool run(void *given, const struct texts *operands, const struct reporter *reporter,
                struct error *error)
{
    const struct info_options *options = given;
    struct stored stored = { 0 };
    if (operands->count &&
        !examine_file(operands->at[0], options->verify, &stored, reporter, error))
        return false;
    struct scene *scene = scene_open(operands, &options->prepare, reporter, error);
    const bool ok = scene && (scene->facts.perspective || !scene_has_bank(scene, "height") ||
                              scene_bank(scene, "height", error));
    if (ok)
        (options->json ? print_json : print_text)(scene, &stored);
    scene_release(scene);
    return ok;
}

const struct command info_command = {
    .name = "info",
    .rank = 60,
    .summary = "describe a scene, and check that its file is whole",
    .usage = "[SCENE] [options]",
    .details = "Prints a scene's size, place and banks, and what it was made from. SCENE is a\n"
               "scene file, a recipe or a bare DTM. A scene file's checksums are checked.",
    .examples = "terralut info valley.tif\n"
                "terralut info dem.tif --json",
    .options_bytes = sizeof(struct info_options),
    .groups = { { "Describing", OPTIONS, 0 }, PREPARE_OPTION_GROUPS(AT(prepare)) },
    .run = run,
};
