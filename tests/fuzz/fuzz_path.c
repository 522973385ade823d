/* Any bytes as a camera's path: a message, or poses that are in order. */
#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/path.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct path path = { 0 };
    char *text = text_decode("fuzz", data, size, &error);
    if (text && path_parse(&path, "fuzz", text, NULL, &error)) {
        assert(path.count > 0);
        for (const struct key_pose *key = path.keys; key < path.keys + path.count; key++) {
            assert(isfinite(key->x + key->y) && !(fabs(key->pitch_deg) > 90));
            assert(!path.dated || isfinite(key->time_s));
            assert(key == path.keys || key->frame > key[-1].frame || key->time_s > key[-1].time_s ||
                   (path.track && !path.dated));
        }
    } else {
        assert(strstr(error.message, "fuzz"));
    }
    path_free(&path);
    free(text);
    return 0;
}
