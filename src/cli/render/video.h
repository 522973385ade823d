/* YUV4MPEG2, the plain video that ffmpeg and most players read: 4:2:0 in BT.601's studio range,
 * which is what ffmpeg assumes at any size. */
#pragma once

#include <stdio.h>

#include "base/output.h"
#include "raster/write/picture.h"

/* Y4M cannot name its colour matrix, and players take an HD film that names none for BT.709. */
#define VIDEO_ENCODER "ffmpeg -i - -colorspace smpte170m"

/* Encoders need even sides, so an odd picture's last row or column is repeated. */
static inline int video_side(int picture_side)
{
    return picture_side + picture_side % 2;
}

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
