#include <stdlib.h>

#include "base/text.h"
#include "photo/read/points.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct grid picture = { 640, 480, { 0, 1, 0, 0, 0, -1 }, NULL };
    struct error error;
    struct rows rows;
    char *text = text_decode("points", data, size, &error);
    if (text && rows_parse("points", text, &rows, &error)) {
        struct control_points points;
        if (control_points_from_rows(&points, &rows, &picture, &error) && points.count < 3)
            abort();
        control_points_free(&points);
        rows_free(&rows);
    }
    free(text);
    return 0;
}
