/* Any bytes as a recipe. No file that it names is opened. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/text.h"
#include "prepare/recipe.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error = { 0 };
    struct recipe recipe = { 0 };
    char *text = text_decode("a.ini", data, size, &error);
    const bool ok = text && recipe_parse(&recipe, "folder/a.ini", text, &error);
    assert(ok || error.message[0]);
    recipe_free(&recipe);
    free(text);
    return 0;
}
