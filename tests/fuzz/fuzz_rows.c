/* Any bytes as a table. */
#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/rows.h"
#include "base/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct rows rows = { 0 };
    char *text = text_decode("a.csv", data, size, &error);
    if (text && rows_parse("a.csv", text, &rows, &error))
        for (int row = rows_first_numeric(&rows, 1); row < rows.count; row++)
            for (int column = 0; column <= rows.at[row].count; column++) {
                double value = 0;
                const bool read = rows_number(&rows, row, column, &value, &error);
                assert(!read || isfinite(value));
            }
    rows_free(&rows);
    free(text);
    return 0;
}
