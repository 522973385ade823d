/* Any bytes as a table of reflectance: a message, or a law that is finite and never negative. */
#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/brdf_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    char *text = text_decode("fuzz", data, size, &error);
    struct brdf *brdf = text ? brdf_parse("fuzz", text, &error) : NULL;
    assert(brdf || strstr(error.message, "fuzz"));
    for (int i = 0; brdf && i <= 10; i++) {
        const double value =
            brdf_reflect(brdf, (struct surface_angles){ i / 10.0, 1 - i / 10.0, 0.3 });
        assert(isfinite(value) && value >= 0);
    }
    free(brdf);
    free(text);
    return 0;
}
