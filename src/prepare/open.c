#include "prepare/open.h"

#include "base/output.h"
#include "prepare/plan.h"
#include "prepare/recipe.h"

struct scene *scene_open(const struct texts *inputs, const struct prepare_options *options,
                         const struct reporter *reporter, struct error *error)
{
    struct recipe recipe;
    struct scene *scene = recipe_gather(&recipe, inputs, options, error)
                              ? plan_open(&recipe.dtms, &recipe.options, reporter, error)
                              : NULL;
    recipe_free(&recipe);
    return scene;
}

bool scene_inputs_spared(const struct texts *inputs, const struct prepare_options *options,
                         const char *output_path, struct error *error)
{
    struct recipe recipe;
    struct texts files = { 0 };
    bool ok = recipe_gather(&recipe, inputs, options, error) &&
              recipe_list_files(&recipe, &files, error) &&
              (!inputs->count || texts_add(&files, inputs->at[0], error));
    for (int i = 0; ok && i < files.count; i++)
        ok = output_differs_from_input(output_path, files.at[i], error);
    texts_free(&files);
    recipe_free(&recipe);
    return ok;
}
