/* A plan scene whose banks are made from a DTM as they are read. */
#pragma once

#include "base/report.h"
#include "prepare/options.h"
#include "scene/scene.h"

enum { HORIZONS_BY_DEFAULT = 64 };

/* With no `dtms`, the built-in landscape. Only `reporter` must outlive the call. */
struct scene *plan_open(const struct texts *dtms, const struct prepare_options *options,
                        const struct reporter *reporter, struct error *error);

/* Whether it came from plan_open(). The rest take only such a scene. */
bool scene_is_plan_in_the_making(const struct scene *scene);

/* A bank's planes and coding, without making it. */
struct bank plan_bank_outline(struct scene *plan, int place);

/* Exact, with NaN in voids. */
bool plan_read_heights(struct scene *plan, struct rect part, float *height_m, struct error *error);
