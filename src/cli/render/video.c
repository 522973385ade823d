#include "cli/render/video.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/vectorised.h"
#include "render/flight.h"

bool video_begin(struct video *video, const char *path, struct error *error)
{
    if (strcmp(path, "-") == 0) {
        video->stream = stdout;
        return !isatty(STDOUT_FILENO) ||
               fail_usage(error, "-o - writes video, which a terminal cannot show. Pipe it on, as "
                                 "in | " VIDEO_ENCODER " day.mp4");
    }
    video->stream = output_open(&video->output, path, error);
    return video->stream != NULL;
}

/* BT.601's weights, times 2^16 and the studio range's share of 255. */
enum {
    LUMA_RED = 16829,
    LUMA_GREEN = 33039,
    LUMA_BLUE = 6416,
    CHROMA_FULL = 28784,
    BLUENESS_RED = 9714,
    REDNESS_BLUE = 4681,
};

IN_LOOP uint8_t luma_of(uint32_t pixel)
{
    return (uint8_t)((LUMA_RED * (pixel >> 16 & 255) + LUMA_GREEN * (pixel >> 8 & 255) +
                      LUMA_BLUE * (pixel & 255) + (33 << 15)) >>
                     16);
}

/* Two rows of the video's planes. */
struct video_rows {
    uint8_t *upper, *lower, *blueness, *redness;
};

IN_LOOP void convert_square(const uint32_t *upper, const uint32_t *lower, ptrdiff_t right,
                            struct video_rows to, ptrdiff_t square)
{
    const uint32_t a = upper[0], b = upper[right], c = lower[0], d = lower[right];
    const uint32_t outer = (a & 0xff00ff) + (b & 0xff00ff) + (c & 0xff00ff) + (d & 0xff00ff);
    const int32_t green = (int32_t)((a & 0xff00) + (b & 0xff00) + (c & 0xff00) + (d & 0xff00)) >> 8;
    const int32_t red = (int32_t)(outer >> 16) - green, blue = (int32_t)(outer & 0xffff) - green;
    to.upper[2 * square] = luma_of(a);
    to.upper[2 * square + 1] = luma_of(b);
    to.lower[2 * square] = luma_of(c);
    to.lower[2 * square + 1] = luma_of(d);
    to.blueness[square] = (uint8_t)((CHROMA_FULL * blue - BLUENESS_RED * red + (257 << 17)) >> 18);
    to.redness[square] = (uint8_t)((CHROMA_FULL * red - REDNESS_BLUE * blue + (257 << 17)) >> 18);
}

VECTORISED static void convert_rows(const uint32_t *upper, const uint32_t *lower, int width,
                                    struct video_rows to)
{
    const ptrdiff_t squares = width / 2;
#pragma omp simd
    for (ptrdiff_t square = 0; square < squares; square++)
        convert_square(upper + 2 * square, lower + 2 * square, 1, to, square);
    if (width % 2)
        convert_square(upper + width - 1, lower + width - 1, 0, to, squares);
}

bool video_put(struct video *video, const struct picture *picture, const uint32_t *pixels,
               struct error *error)
{
    const int width = video_side(picture->width), height = video_side(picture->height);
    const size_t luma = area(width, height), chroma = luma / 4;
    if (!video->planes) {
        video->planes = allocate(luma + 2 * chroma, 1, error);
        if (!video->planes)
            return false;
        fprintf(video->stream, "YUV4MPEG2 W%d H%d F%d:1 Ip A1:1 C420jpeg XCOLORRANGE=LIMITED\n",
                width, height, FRAMES_A_SECOND);
    }
#pragma omp parallel for schedule(dynamic, 32)
    for (int y = 0; y < height; y += 2) {
        uint8_t *upper = video->planes + area(width, y);
        uint8_t *blueness = video->planes + luma + area(width, y) / 4;
        convert_rows(pixels + area(picture->width, y),
                     pixels + area(picture->width, min_int(y + 1, picture->height - 1)),
                     picture->width,
                     (struct video_rows){ upper, upper + width, blueness, blueness + chroma });
    }
    if (fputs("FRAME\n", video->stream) < 0 ||
        fwrite(video->planes, luma + 2 * chroma, 1, video->stream) != 1 ||
        fflush(video->stream) != 0)
        return output_failed(video->stream == stdout ? "standard output" : video->output.path,
                             errno, error);
    /* The disk can write while the next frame is drawn, so the final sync has little left to do. */
    if (video->stream != stdout)
        sync_file_range(fileno(video->stream), 0, 0, SYNC_FILE_RANGE_WRITE);
    return true;
}

bool video_finish(struct video *video, struct error *error)
{
    return video->stream == stdout || output_commit(&video->output, error);
}

void video_close(struct video *video)
{
    if (video->stream && video->stream != stdout)
        fclose(video->stream);
    output_abandon(&video->output);
    free(video->planes);
}
