#include "prepare/material/options.h"

#define FIELD(name) offsetof(struct material_options, name)

const struct option material_option_table[] = {
    { "material", "FILE", "a land-cover raster: one class number a cell", FIELD(material),
      .kind = OPTION_PATH },
    { "legend", "FILE|NAME", "each class's material: a table, or worldcover, nlcd or corine",
      FIELD(legend), .kind = OPTION_PATH },
    { "temperature", "FILE|KELVIN", "the ground's temperature, in place of the heat balance",
      FIELD(temperature), .kind = OPTION_PATH },
    { "bank", "NAME=FILE", "any raster, as a bank that programs read; may be repeated",
      FIELD(banks), .kind = OPTION_PATHS },
    { 0 },
};
