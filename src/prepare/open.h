/* The way in: a scene file, a recipe, bare DTMs, or nothing (the built-in landscape). */
#pragma once

#include "base/option.h"
#include "base/report.h"
#include "prepare/perspective/perspective.h"
#include "prepare/recipe.h"
#include "scene/scene.h"

/* Banks are made only when read, so `reporter` must outlive the scene. `options` win over a
 * recipe's, and need not outlive the call. With a camera among them, the scene is in perspective.
 */
struct scene *scene_open(const struct texts *inputs, const struct prepare_options *options,
                         const struct reporter *reporter, struct error *error);

/* What renderers draw: an open scene, kept apart from its camera so that the camera can move. Zero
 * it, fill `recipe` with recipe_gather(), and close it whether or not it opens. */
struct subject {
    struct recipe recipe;
    struct scene *scene;             /* a plan, or a perspective that was stored */
    struct perspective *perspective; /* NULL until a camera is placed */
    struct scenery *scenery;         /* likewise, and without a surround or buildings */
    struct labels *labels;           /* or NULL */
    struct camera camera;
    struct scene_facts facts; /* of the scene, or of its view through that camera */
};

/* Opens the scene, and places the recipe's camera if it has one. */
bool subject_open(struct subject *subject, const struct reporter *reporter, struct error *error);
void subject_close(struct subject *subject);

/* The same in two steps. */
bool subject_open_scene(struct subject *subject, const struct reporter *reporter,
                        struct error *error);
bool subject_place_camera(struct subject *subject, const struct camera_options *options,
                          struct error *error);

/* The scene through its camera, or else as it is, for scene_release(). */
struct scene *subject_view(const struct subject *subject, struct error *error);

/* The same through any camera, once one has been placed. `cancel` may be NULL. */
struct scene *subject_view_through(const struct subject *subject, const struct camera *camera,
                                   const atomic_bool *cancel, struct error *error);

/* For messages: its first file, or "the built-in landscape". */
const char *subject_name(const struct subject *subject);

/* Fails when `output_path` is one of the files that the recipe reads. */
bool recipe_spares_inputs(const struct recipe *recipe, const char *output_path,
                          struct error *error);
