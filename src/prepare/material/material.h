/* The banks that come from --material, --legend and --temperature. */
#pragma once

#include "base/report.h"
#include "prepare/material/options.h"
#include "raster/gdal/grid.h"
#include "scene/scene.h"

struct materials;

/* Opens the files, and surveys them over `grid`, the scene's own. The grid's CRS must outlive the
 * result. With no options given, it has no banks. */
struct materials *materials_open(const struct material_options *options, const struct grid *grid,
                                 const struct reporter *reporter, struct error *error);
void materials_close(struct materials *materials); /* takes NULL */

/* For scene_facts.legend, or NULL without --material. */
const char *materials_legend(const struct materials *materials);

/* Adds `material` and `temperature`, where given, and `temperature_gap` where that covers only part
 * of the scene. With `colours` (for a scene that has neither imagery nor --albedo), --material also
 * gives `albedo`. */
bool materials_add_banks(struct materials *materials, struct scene *scene, bool colours,
                         struct error *error);

/* Whether materials_add_banks() added this bank. */
bool materials_own(const struct materials *materials, const struct bank *bank);

/* Any rect of the grid, at level 0. */
bool materials_read(const struct materials *materials, const struct bank *bank, int plane,
                    struct rect rect, uint16_t *codes, struct error *error);
