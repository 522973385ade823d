#include <omp.h>
#include <string.h>
#include <sys/stat.h>

#include "base/output.h"
#include "base/suggest.h"
#include "cli/command.h"
#include "host/host.h"
#include "prepare/open.h"
#include "prepare/save.h"

struct prepare_flags {
    char *output;
    int threads;
    struct prepare_options prepare;
};

static const struct option own_options[] = {
    { "output", "SCENE", "the scene file to write, a TIFF", offsetof(struct prepare_flags, output),
      .kind = OPTION_PATH },
    { "threads", "N", "how many cores to use (all)", offsetof(struct prepare_flags, threads),
      OPTION_INTEGER, .low = 1, .high = THREADS_MOST },
    { 0 },
};

static void report_saved(const struct scene_facts *facts, const char *path,
                         const struct reporter *reporter)
{
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode))
        report_remark(reporter, REMARK_NOTE, "wrote %s: a %s of %d x %d, %.1f MB.", path,
                      facts->perspective ? "perspective" : "plan",
                      facts->width / facts->supersample, facts->height / facts->supersample,
                      (double)status.st_size / 1e6);
}

static bool prepare(struct subject *subject, const char *path, const struct reporter *reporter,
                    struct error *error)
{
    const struct prepare_options *options = &subject->recipe.options;
    struct scene *scene =
        subject_open(subject, reporter, error) ? subject_view(subject, error) : NULL;
    if (scene)
        camera_warn_of_idle_size(&options->camera, &scene->facts, reporter);
    const bool ok = scene && scene_save(scene, &options->ground, path, reporter, error);
    if (ok)
        report_saved(&scene->facts, path, reporter);
    scene_release(scene);
    return ok;
}

static bool names_a_scene(const char *path, struct error *error)
{
    if (!path)
        return fail_usage(error, "prepare needs -o SCENE, the file to write.");
    const char *extension = strrchr(path, '.');
    const bool picture =
        extension && (names_match(extension, ".png") || names_match(extension, ".jpg") ||
                      names_match(extension, ".jpeg"));
    return !picture ||
           fail_usage(
               error,
               "a scene is a TIFF, so name it .tif. For a picture such as %s, use terralut render.",
               path);
}

static bool run(void *context, const struct texts *operands, const struct reporter *reporter,
                struct error *error)
{
    const struct prepare_flags *options = context;
    if (options->threads)
        omp_set_num_threads(options->threads);
    struct subject subject = { 0 };
    bool ok = recipe_gather(&subject.recipe, operands, &options->prepare, error);
    const char *path = options->output ? options->output : subject.recipe.output;
    ok = ok && names_a_scene(path, error) && recipe_spares_inputs(&subject.recipe, path, error) &&
         output_check(path, error) && prepare(&subject, path, reporter, error);
    subject_close(&subject);
    return ok;
}

const struct command prepare_command = {
    .name = "prepare",
    .rank = 30,
    .summary = "turn terrain and photographs into a scene file",
    .usage = "[DTM...|RECIPE] [options] -o SCENE",
    .details = "Does all the spatial work once: normals, horizons, sky view and albedo, in plan\n"
               "or through a camera. A DTM is any raster of heights that GDAL reads, and several\n"
               "make a mosaic. A recipe is an .ini file with these flags as keys, and dtm = FILE.\n"
               "With neither, the built-in landscape is prepared.\n"
               "\n"
               "Without imagery the ground is grey. --albedo landcover paints it with forest,\n"
               "grass, rock and snow.",
    .examples =
        "terralut prepare dem.tif --albedo landcover -o scene.tif\n"
        "terralut prepare dem.tif --image photo.tif --image-time 2024-08-16T10:20Z -o scene.tif\n"
        "terralut prepare N46E009.hgt N46E010.hgt --extent 9.7,46.6,10.2,46.9 -o scene.tif\n"
        "terralut prepare heights.png --cell-size 30 --z-unit 0.05 --at 46.8,9.8 -o scene.tif\n"
        "terralut prepare dem.tif --view auto -o view.tif\n"
        "terralut prepare valley.ini -o scene.tif",
    .options_bytes = sizeof(struct prepare_flags),
    .groups = { { "Output", own_options, 0 },
                PREPARE_OPTION_GROUPS(offsetof(struct prepare_flags, prepare)) },
    .run = run,
};
