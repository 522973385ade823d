/* Any bytes as a legend: a message, or classes that each lead to a name of one line. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/legend.h"
#include "optics/surface/material.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct legend legend = { 0 };
    char *text = text_decode("fuzz", data, size, &error);
    if (text && legend_parse(&legend, "fuzz", text, &error))
        for (int i = 0; i < legend.class_count; i++) {
            const int code = legend_code(&legend, legend.classes[i].number);
            assert(code == legend.classes[i].code && code < legend.name_count);
            assert(!strchr(legend.names[code], '\n') && material_named(legend.names[code]));
        }
    else
        assert(strstr(error.message, "fuzz"));
    free(text);
    return 0;
}
