/* The banks that come from --bank NAME=FILE. Each band is a plane. Where the raster has no data
 * over some of the scene, the bank NAME_gap is 1 there. */
#pragma once

#include "base/option.h"
#include "base/report.h"
#include "scene/scene.h"

/* Opens and surveys the rasters, and adds them to a plan that is not yet shared. */
bool user_banks_add(struct scene *scene, const struct texts *settings,
                    const struct reporter *reporter, struct error *error);
