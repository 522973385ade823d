/* Any bytes as a list or a grid of heights. */
#include <stdint.h>
#include <stdlib.h>

#include "base/text.h"
#include "raster/gdal/ascii_grid.h"
#include "raster/gdal/gdal.h"
#include "raster/gdal/xyz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    GDAL_SCOPE;
    struct error error;
    char *text = text_decode("a.xyz", data, size, &error);
    if (text && !ascii_grid_check("a.asc", text, &error))
        raster_close(xyz_parse("a.xyz", text, &error));
    free(text);
    return 0;
}
