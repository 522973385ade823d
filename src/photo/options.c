#include "photo/options.h"

#include "base/maths.h"
#include "base/number.h"

#define FIELD(name) offsetof(struct photo_options, name)

const struct option photo_option_table[] = {
    { "image", "FILE",
      "a photograph or satellite product to deshade; repeat for a mosaic or for bands",
      FIELD(images), .kind = OPTION_PATHS },
    { "albedo", "FILE|VALUE", "albedo to use as it is; files repeat as for --image", FIELD(albedo),
      .kind = OPTION_PATHS },
    { "image-sun", "AZ,EL", "the photograph's sun (default: its metadata, or an estimate)",
      FIELD(sun), .kind = OPTION_NUMBERS, .fewest = 2, .most = 2, .low = -360, .high = 360 },
    { "image-time", "TIME", "when it was taken, in ISO 8601", FIELD(time), .kind = OPTION_TEXT },
    { "zone", "NAME", "the zone of a time without an offset, such as Europe/Zurich", FIELD(zone),
      .kind = OPTION_TEXT },
    { "deshade", "physical|cosine|minnaert|c|none", "how its light is removed (default physical)",
      FIELD(deshade), .kind = OPTION_CHOICE },
    { "register", NULL, "find and remove its offset from the terrain, up to 20 cells",
      FIELD(register_shift), .kind = OPTION_FLAG },
    { "bands", "R,G,B", "the bands to use, counted from 1: one, three or more", FIELD(bands),
      .kind = OPTION_NUMBERS, .fewest = 1, .most = NUMBERS_MOST, .low = 1, .high = 65535 },
    { "image-crs", "CRS", "its CRS, when the file has none or a wrong one", FIELD(crs),
      .kind = OPTION_TEXT },
    { "control-points", "FILE", "place it by QGIS .points or CSV; one for each photograph",
      FIELD(control_points), .kind = OPTION_PATHS },
    { "image-transfer", "srgb|linear", "its tone curve (default: 8 bits are sRGB, all else linear)",
      FIELD(transfer), .kind = OPTION_CHOICE },
    { "image-white", "VALUE", "the pixel value that means a reflectance of 1", FIELD(white),
      .kind = OPTION_NUMBERS, .low = 1e-9, .high = 1e12 },
    { "check-sheet", "FILE", "draw photograph, shading, albedo and the opposite sun side by side",
      FIELD(check_sheet), .kind = OPTION_PATH },
    { 0 },
};

int photo_options_albedo_values(const struct photo_options *options, double values[NUMBERS_MOST])
{
    if (options->albedo.count != 1)
        return 0;
    return max_int(0, number_parse_list(options->albedo.at[0], values, NUMBERS_MOST));
}
