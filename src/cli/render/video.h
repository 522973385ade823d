/* YUV4MPEG2, the plain video that ffmpeg and most players read: 4:2:0 in BT.601's studio range,
 * which is what they assume. */
#pragma once

#include <stdio.h>

#include "base/output.h"
#include "raster/write/picture.h"

struct video {
    struct output output; /* unused on standard output */
    FILE *stream;
    uint8_t *planes;
};

/* "-" is standard output. Starts from a zeroed video, which must be closed either way. */
bool video_begin(struct video *video, const char *path, struct error *error);
bool video_put(struct video *video, const struct picture *picture, const uint32_t *pixels,
               struct error *error);
bool video_finish(struct video *video, struct error *error);
void video_close(struct video *video);
