/* Deshading writes its files into a temporary folder, and they are read back as arrays. */
#include "analysis/deshade/deshade.h"

#include <glib.h>
#include <stdio.h>
#include <string.h>

#include "api/analyses.h"
#include "prepare/plan/plan.h"
#include "raster/gdal/gdal.h"

static bool read_back(tl_result *result, const char *name, const char *path, struct error *error)
{
    GDALDatasetH dataset = raster_open(path, error);
    if (!dataset)
        return false;
    GDAL_SCOPE;
    struct grid grid;
    const bool georeferenced = grid_of_raster(dataset, &grid);
    const int bands = GDALGetRasterCount(dataset);
    float *values = result_add(result, name, &grid, georeferenced, bands, error);
    bool ok = values != NULL;
    for (int band = 0; ok && band < bands; band++)
        ok = raster_read(dataset, band + 1, grid_rect(&grid), 1,
                         values + (size_t)band * area(grid.width, grid.height), (size_t)grid.width,
                         error);
    raster_close(dataset);
    return ok;
}

/* `options` is a copy, which only borrows. */
static bool deshade_in(const char *folder, const tl_scene *scene, struct deshade_options options,
                       tl_result *result, struct error *error)
{
    g_autofree char *albedo = g_build_filename(folder, "albedo.tif", NULL);
    g_autofree char *quality = g_build_filename(folder, "quality.tif", NULL);
    const struct recipe *recipe = &scene->subject.recipe;
    options.output = albedo;
    options.quality = quality;
    options.ground = recipe->options.ground;
    json_object *summary = deshade_to_files(&recipe->dtms, &options, &scene->reporter, error);
    if (!summary)
        return false;
    result->json =
        g_strdup(json_object_to_json_string_ext(summary, JSON_C_TO_STRING_NOSLASHESCAPE));
    api_shorten_names(result->json);
    json_object_put(summary);
    const bool ok =
        read_back(result, "albedo", albedo, error) && read_back(result, "quality", quality, error);
    remove(albedo);
    remove(quality);
    return ok;
}

static bool check_question(const struct subject *subject, const struct deshade_options *options,
                           struct error *error)
{
    if (!subject->recipe.dtms.count || !scene_is_plan_in_the_making(subject->scene))
        return fail(error, "%s is not a DTM. Open the terrain that the image shows.",
                    subject_name(subject));
    if (options->ground.crs || options->ground.z_unit)
        return fail(error, "crs and z-unit belong to the terrain. Give them when it is opened.");
    return options->photo.images.count || fail(error, "deshading needs an image.");
}

bool analyse_deshade(struct question *question, tl_result *result, struct error *error)
{
    struct deshade_options options = { 0 };
    const struct option_group groups[] = { { "Options", deshade_option_table, &options },
                                           { "Imagery", photo_option_table, &options.photo },
                                           { 0 } };
    bool ok = question_read(question, groups, error) &&
              check_question(&question->scene->subject, &options, error);
    g_autofree char *folder = ok ? g_dir_make_tmp("terralut-XXXXXX", NULL) : NULL;
    ok = ok && (folder ? deshade_in(folder, question->scene, options, result, error)
                       : fail(error, "cannot make a folder in %s. Set TMPDIR to another.",
                              g_get_tmp_dir()));
    if (folder)
        remove(folder);
    options_free(deshade_option_table, &options);
    options_free(photo_option_table, &options.photo);
    return ok;
}
