/* Kinds of ground, with round figures for how each reflects and warms. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define ZERO_CELSIUS_K 273.15

/* Where a material's spectrum meets the albedo's green. */
#define TEXTURE_UM 0.55

/* One family of curves serves every material: a step between two levels, a green bump, and the
 * absorption bands of water and of ice. */
struct reflectance_curve {
    double short_level, long_level;
    double edge_um, edge_width_um;
    double green, water, ice;
};

enum ground_state { SOLID, LIQUID, FROZEN };

struct material {
    const char *name;
    struct reflectance_curve curve;
    double warming; /* its rise for a given net radiation, where dry bare ground has 1 */
    double stored;  /* the share of that rise that comes hours late */
    enum ground_state state;
};

/* The material that a class's name speaks of, such as conifer for "Evergreen Forest". When no word
 * of it is known, the plain grey one, called "unknown". */
const struct material *material_named(const char *name);
bool material_is_known(const char *name);

/* Meant for 0.35 to 2.5 um. */
double material_reflectance(const struct material *material, double wavelength_um);

/* A material's code must fit an 8-bit bank, with one left for cells that have no class. */
enum { LEGEND_NAMES_MOST = 255, LEGEND_NAME_BYTES = 64 };

/* A scene keeps only its legend's names, one a line. False past the last, where the name is "". */
bool legend_next_name(const char **lines, char name[LEGEND_NAME_BYTES]);

/* Copies a name as one line, cut between characters if it is too long. */
void legend_copy_name(char copy[LEGEND_NAME_BYTES], const char *name, size_t length);
