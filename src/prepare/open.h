/* The way in: a scene file, a recipe, bare DTMs, or nothing (the built-in landscape). */
#pragma once

#include "base/option.h"
#include "base/report.h"
#include "prepare/recipe.h"
#include "scene/scene.h"

/* Banks are made only when read, so `reporter` must outlive the scene. `options` win over a
 * recipe's, and need not outlive the call. With a camera among them, the scene is in perspective.
 */
struct scene *scene_open(const struct texts *inputs, const struct prepare_options *options,
                         const struct reporter *reporter, struct error *error);

/* The same after recipe_gather(), for a caller that needs a recipe's options too. */
struct scene *scene_open_recipe(const struct recipe *recipe, const struct reporter *reporter,
                                struct error *error);

/* Fails for a scene that is in perspective already, or too large to view within --memory. */
bool scene_takes_camera(const struct scene_facts *facts, const struct recipe *recipe,
                        struct error *error);

/* Fails when `output_path` is one of the files that scene_open() would read. */
bool scene_inputs_spared(const struct texts *inputs, const struct prepare_options *options,
                         const char *output_path, struct error *error);
