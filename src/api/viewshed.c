#include "analysis/sight/viewshed.h"

#include "api/analyses.h"
#include "raster/vector/place.h"

struct sight_options {
    struct place observer;
    struct numbers above_m, target_above_m, radius_m, refraction, visibility_km;
};

#define AT(field) offsetof(struct sight_options, field)

static const struct option OPTIONS[] = {
    { "observer", "PLACE", "", AT(observer), .kind = OPTION_PLACE },
    { "above", "METRES", "", AT(above_m), OPTION_NUMBERS, .low = 0, .high = 1e5 },
    { "target-above", "METRES", "", AT(target_above_m), OPTION_NUMBERS, .low = 0, .high = 1e5 },
    { "radius", "METRES", "", AT(radius_m), OPTION_NUMBERS, .low = 0.01, .high = 1e8 },
    { "refraction", "K", "", AT(refraction), OPTION_NUMBERS, .low = -5, .high = 5 },
    { "visibility", "KM", "", AT(visibility_km), OPTION_NUMBERS, .low = VISIBILITY_LEAST_KM,
      .high = VISIBILITY_MOST_KM },
    { 0 },
};

bool api_find_place(const struct subject *subject, const char *flag, const struct place *place,
                    struct grid_point *cell, struct error *error)
{
    if (subject->scene->facts.perspective)
        return fail(error, "%s is a perspective view. Open its terrain, or a plan scene.",
                    subject_name(subject));
    if (!place->count)
        return fail(error, "the %s is missing. Give it as X,Y or 46.8N,9.8E.", flag);
    const struct locator locator = locator_of(&subject->scene->facts);
    return place_inside(&locator, flag, place, cell, error);
}

bool analyse_viewshed(struct question *question, tl_result *result, struct error *error)
{
    const struct subject *subject = &question->scene->subject;
    const struct scene_facts *facts = &subject->scene->facts;
    struct sight_options options = { 0 };
    const struct option_group groups[] = { { "Viewshed", OPTIONS, &options }, { 0 } };
    struct grid_point cell;
    if (!question_read(question, groups, error) ||
        !api_find_place(subject, "observer", &options.observer, &cell, error))
        return false;
    const struct watcher watcher = {
        .lookout = { .column = cell.x,
                     .row = cell.y,
                     .above_m = number_or(&options.above_m, LOOKOUT_ABOVE_DEFAULT_M),
                     .radius_m = number_or(&options.radius_m, INFINITY),
                     .refraction = number_or(&options.refraction, REFRACTION_DEFAULT) }
    };
    const struct viewshed viewshed = { subject,
                                       &question->scene->reporter,
                                       &watcher,
                                       1,
                                       .target_above_m = number_or(&options.target_above_m, 0),
                                       .visibility_km = number_or(&options.visibility_km,
                                                                  ASPECT_DEFAULT.visibility_km) };
    struct viewshed_run run;
    const bool begun = viewshed_run_begin(&run, &viewshed, subject, "analysis/viewshed", error);
    run.request.samples = SAMPLES_FLOAT;
    const struct rendering *shape =
        begun ? renderer_update(run.renderer, &run.request, error) : NULL;
    const struct locator locator = locator_of(facts);
    float *values = shape ? result_add(result, "viewshed", &locator.grid, facts->georeferenced,
                                       shape->picture.bands, error)
                          : NULL;
    const bool ok = values && renderer_draw(run.renderer, &run.request, values, 0, error);
    viewshed_run_end(&run);
    return ok;
}
