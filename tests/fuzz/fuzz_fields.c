/* Any bytes as a product's metadata: a message that names the file, or fields to look up. */
#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/fields.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    char *text = text_decode("fuzz", data, size, &error);
    struct fields *fields = text ? fields_parse("fuzz", text, &error) : NULL;
    const char *found = fields_text(fields, "a/b");
    double value = 0;
    assert(fields || strstr(error.message, "fuzz"));
    assert(!found || fields_mention(fields, found));
    if (fields_number(fields, "a/b", &value, &error))
        assert(!found == !!isnan(value));
    fields_free(fields);
    free(text);
    return 0;
}
