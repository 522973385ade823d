/* What a plan's banks are made from: the terrain, and what lies on it. */
#pragma once

#include "photo/photo.h"
#include "prepare/material/material.h"
#include "prepare/options.h"
#include "prepare/plan/survey.h"

struct plan_inputs {
    const struct reporter *reporter;
    struct site site;
    struct survey survey;
    char *provenance;
    struct materials *materials;
    bool albedo_given;
    /* Albedo comes from the first of these that there is. */
    struct photo *photo;
    bool land_cover;
    struct numbers albedo;
    bool *pictured; /* whether each cell has imagery, in the part whose albedo was made last */
};

/* The texts in `facts` are borrowed from the inputs. Close them even after a failure. */
bool plan_inputs_open(struct plan_inputs *inputs, const struct texts *dtms,
                      const struct prepare_options *options, const struct reporter *reporter,
                      struct scene_facts *facts, struct error *error);
void plan_inputs_close(struct plan_inputs *inputs);
