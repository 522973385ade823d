#include "optics/surface/material.h"

#include <string.h>
#include <strings.h>

#include "base/maths.h"
#include "optics/spectrum/shapes.h"

enum {
    UNKNOWN,
    WATER,
    SNOW,
    ICE,
    ROCK,
    SAND,
    SOIL,
    URBAN,
    DRY_GRASS,
    GRASS,
    CROP,
    SHRUB,
    WETLAND,
    BROADLEAF,
    CONIFER,
    MATERIAL_COUNT
};

/* Plants have the levels of a canopy, which is darker than its leaves. */
static const struct material MATERIALS[MATERIAL_COUNT] = {
    [UNKNOWN] = { "unknown", { 0.2, 0.2, 1, 1, 0, 0, 0 }, 0.7, 0.4, SOLID },
    [WATER] = { "water", { 0.065, 0.004, 0.63, 0.11, 0, 0, 0 }, 0.05, 1, LIQUID },
    [SNOW] = { "snow", { 0.84, 0.84, 1, 1, 0, 0, 1 }, 0.9, 0.2, FROZEN },
    [ICE] = { "ice", { 0.55, 0.35, 0.75, 0.1, 0, 0, 1.6 }, 0.5, 0.7, FROZEN },
    [ROCK] = { "rock", { 0.02, 0.21, 0.4, 0.22, 0, 0.02, 0 }, 1, 0.65, SOLID },
    [SAND] = { "sand", { 0, 0.44, 0.6, 0.36, 0, 0, 0 }, 1.2, 0.3, SOLID },
    [SOIL] = { "soil", { 0.03, 0.3, 0.5, 0.08, 0, 0.07, 0 }, 1, 0.4, SOLID },
    [URBAN] = { "urban", { 0.06, 0.19, 0.5, 0.2, 0, 0.05, 0 }, 1.1, 0.7, SOLID },
    [DRY_GRASS] = { "dry_grass", { 0, 0.34, 0.58, 0.11, 0, 0.2, 0 }, 1, 0.2, SOLID },
    [GRASS] = { "grass", { 0.05, 0.42, 0.715, 0.014, 0.06, 0.7, 0 }, 0.6, 0.25, SOLID },
    [CROP] = { "crop", { 0.04, 0.48, 0.718, 0.013, 0.055, 1, 0 }, 0.45, 0.25, SOLID },
    [SHRUB] = { "shrub", { 0.06, 0.3, 0.712, 0.018, 0.03, 0.5, 0 }, 0.6, 0.25, SOLID },
    [WETLAND] = { "wetland", { 0.035, 0.25, 0.715, 0.014, 0.03, 1.3, 0 }, 0.25, 0.6, SOLID },
    [BROADLEAF] = { "broadleaf", { 0.035, 0.38, 0.714, 0.012, 0.04, 1, 0 }, 0.35, 0.3, SOLID },
    [CONIFER] = { "conifer", { 0.03, 0.25, 0.715, 0.015, 0.02, 0.8, 0 }, 0.3, 0.3, SOLID },
};

/* The first line with a match wins, so particular words come before general ones. A word matches
 * the start of any word in the name. */
static const struct {
    int material;
    const char *words;
} CLUES[] = {
    { WETLAND, "wetland marsh bog swamp peat mangrove fen reed" },
    { SNOW, "snow firn" },
    { ICE, "ice glacier" },
    { URBAN, "urban built develop road asphalt concrete town city industr settle roof" },
    { CONIFER, "conifer evergreen needle pine spruce larch" },
    { SHRUB, "shrub scrub bush heath tundra moss lichen" },
    { BROADLEAF, "broadlea deciduous forest tree wood leaf orchard" },
    { CROP, "crop cultivat agricult arable farm vine rice" },
    { DRY_GRASS, "dry_grass savanna steppe straw stubble" },
    { GRASS, "grass meadow pasture herb hay lawn" },
    { SAND, "sand beach dune desert" },
    { ROCK, "rock scree talus cliff stone gravel basalt granite lava" },
    { WATER, "water lake river sea ocean reservoir pond" },
    { SOIL, "soil bare barren mud clay dirt earth spars" },
};

/* Only ASCII letters, so that the locale does not matter. */
static bool is_letter(char byte)
{
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

static bool starts_with(const char *text, const char *word, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (word[i] == '_' ? !text[i] || is_letter(text[i]) : (text[i] | 0x20) != word[i])
            return false;
    /* Short words must be whole, or "seasonal" would be the sea. */
    return length > 3 || !is_letter(text[length]) || strcasecmp(text + length, "s") == 0;
}

static bool mentions(const char *name, const char *words)
{
    for (const char *word = words; *word; word += strspn(word, " ")) {
        const size_t length = strcspn(word, " ");
        for (const char *at = name; *at; at++)
            if ((at == name || !is_letter(at[-1])) && starts_with(at, word, length))
                return true;
        word += length;
    }
    return false;
}

const struct material *material_named(const char *name)
{
    for (size_t clue = 0; clue < COUNT_OF(CLUES); clue++)
        if (mentions(name, CLUES[clue].words))
            return &MATERIALS[CLUES[clue].material];
    return &MATERIALS[UNKNOWN];
}

bool material_is_known(const char *name)
{
    return material_named(name) != &MATERIALS[UNKNOWN] ||
           strcasecmp(name, MATERIALS[UNKNOWN].name) == 0;
}

/* Both are optical depths: of the water in a fresh leaf, and of melting snow. */
static double water_absorption(double um)
{
    const double beyond_red = fmax(0, um - 0.7);
    return 0.35 * beyond_red * beyond_red * beyond_red + 0.05 * bell(um, 1.2, 0.05) +
           0.9 * bell(um, 1.46, 0.065) + 1.55 * bell(um, 1.96, 0.065);
}

static double ice_absorption(double um)
{
    return 3.6 * soft_step(um, 1.42, 0.16) + 0.15 * bell(um, 1.03, 0.04) +
           0.3 * bell(um, 1.25, 0.05) + 2.2 * bell(um, 1.53, 0.08) + 1.8 * bell(um, 2.02, 0.09);
}

double material_reflectance(const struct material *material, double wavelength_um)
{
    const struct reflectance_curve *curve = &material->curve;
    const double um = fmin(wavelength_um, 2.5);
    const double level = mix(curve->short_level, curve->long_level,
                             soft_step(um, curve->edge_um, curve->edge_width_um)) +
                         curve->green * bell(um, 0.555, 0.032);
    return level * exp(-curve->water * water_absorption(um) - curve->ice * ice_absorption(um));
}

void legend_copy_name(char copy[LEGEND_NAME_BYTES], const char *name, size_t length)
{
    if (length >= LEGEND_NAME_BYTES)
        for (length = LEGEND_NAME_BYTES - 1; length && (name[length] & 0xc0) == 0x80;)
            length--;
    for (size_t i = 0; i < length; i++)
        copy[i] = (unsigned char)name[i] < ' ' ? ' ' : name[i];
    copy[length] = '\0';
}

bool legend_next_name(const char **lines, char name[LEGEND_NAME_BYTES])
{
    const char *line = *lines;
    const size_t length = strcspn(line, "\n");
    legend_copy_name(name, line, length);
    *lines += length + (line[length] == '\n');
    return *line != '\0';
}
