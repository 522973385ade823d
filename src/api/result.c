#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "api/analyses.h"

static const struct {
    const char *name;
    analysis *run;
} ANALYSES[] = { { "skyline", analyse_skyline },
                 { "sites", analyse_sites },
                 { "viewshed", analyse_viewshed },
                 { "deshade", analyse_deshade } };

bool question_read(struct question *question, const struct option_group *groups,
                   struct error *error)
{
    static const char *const WRITERS[] = { "output", "quality", "chart", "check-sheet", NULL };
    for (const char *const *option = question->options; option && *option; option++) {
        g_autofree char *name = g_strndup(*option, strcspn(*option, "="));
        if (g_strv_contains(WRITERS, g_strdelimit(name, "_", '-')))
            return fail(error, "%s writes a file, and results come in memory. Leave it out.", name);
    }
    const struct scene_facts *facts = &question->scene->subject.scene->facts;
    return api_take_options(groups, question->options, error) &&
           api_take_arrays(groups, question->arrays, question->array_count, facts,
                           &question->stored, NULL, error);
}

float *result_add(tl_result *result, const char *name, const struct grid *grid, bool georeferenced,
                  int bands, struct error *error)
{
    float *values =
        allocate(area(grid->width, grid->height) * (size_t)bands, sizeof *values, error);
    if (values)
        result->arrays[result->count++] =
            (tl_array){ name,
                        values,
                        TL_FLOAT32,
                        grid->width,
                        grid->height,
                        bands,
                        georeferenced ? g_memdup2(grid->transform, sizeof grid->transform) : NULL,
                        g_strdup(grid->crs_wkt) };
    return values;
}

tl_result *tl_analyse(tl_scene *scene, const char *name, const char *const *options,
                      const tl_array *arrays, int array_count, tl_error *public_error)
{
    if (!api_given(scene, "the scene", public_error) ||
        !api_given(name, "the analysis", public_error))
        return NULL;
    struct error error;
    size_t i = 0;
    while (i < COUNT_OF(ANALYSES) && strcmp(name, ANALYSES[i].name) != 0)
        i++;
    struct question question = { scene, options, arrays, array_count, { 0 } };
    tl_result *result = allocate(1, sizeof *result, &error);
    const bool ok =
        result &&
        (i < COUNT_OF(ANALYSES)
             ? ANALYSES[i].run(&question, result, &error)
             : fail(&error, "%s is not an analysis. Use skyline, sites, viewshed or deshade.",
                    name));
    api_drop_arrays(&question.stored);
    if (api_result(ok, &error, public_error))
        return result;
    tl_result_free(result);
    return NULL;
}

const tl_array *tl_result_array(const tl_result *result, const char *name)
{
    for (int i = 0; result && name && i < result->count; i++)
        if (strcmp(result->arrays[i].flag, name) == 0)
            return &result->arrays[i];
    return NULL;
}

const char *tl_result_json(const tl_result *result)
{
    return result ? result->json : NULL;
}

void tl_result_free(tl_result *result)
{
    if (!result)
        return;
    for (int i = 0; i < result->count; i++) {
        free((void *)result->arrays[i].values);
        g_free((void *)result->arrays[i].transform);
        g_free((void *)result->arrays[i].crs);
    }
    free(result->json);
    free(result);
}
