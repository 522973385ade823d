/* Some rows of a view, as a packed scene: one sample for each place of the grid, and then those of
 * the edges. Its banks are made from the hits when they are read. */
#pragma once

#include "prepare/perspective/plan.h"

/* What a view and its bands share. It does not change once the view is made. */
struct view_rays {
    struct perspective *perspective;
    struct caster caster;
    struct relief *insets[EYE_RINGS_MOST];
    struct hit_bounds bounds;  /* of the whole picture */
    struct vector least, most; /* of its rays' components */
};

/* Sweeps the fan, but leaves `bounds` empty. Sightings are GLib's atomic rc boxes. */
struct view_rays *sighting_new(struct perspective *perspective, const struct camera *camera,
                               struct error *error);
void sighting_release(struct view_rays *sighting);

/* For hits_free() or band_new(), even after a failure. */
bool sighting_cast(const struct view_rays *sighting, int first_row, int rows,
                   const atomic_bool *cancel, struct hits *hits, struct error *error);

/* Gives a view or a band its own banks and the plan's, and describes the latter. */
bool sighting_add_banks(const struct view_rays *sighting, struct scene *scene, struct error *error);
bool sighting_describe(const struct view_rays *sighting, struct bank *bank, struct error *error);

/* Takes the hits. */
struct scene *band_new(struct view_rays *sighting, const struct scene_facts *view,
                       struct hits *hits, struct error *error);
