#include "prepare/photo_options.h"

#define FIELD(name) offsetof(struct photo_options, name)

const struct option photo_option_table[] = {
    { "image", "FILE", "a photograph to deshade into albedo; repeat for a mosaic", FIELD(images),
      .kind = OPTION_PATHS },
    { "albedo", "FILE|VALUE", "albedo to use as it is", FIELD(albedo), .kind = OPTION_PATH },
    { 0 },
};
