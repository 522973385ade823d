#include "cli/render/video.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "render/flight.h"

bool video_begin(struct video *video, const char *path, struct error *error)
{
    if (strcmp(path, "-") == 0) {
        video->stream = stdout;
        return !isatty(STDOUT_FILENO) ||
               fail_usage(error, "-o - writes video, which a terminal cannot show. Pipe it on, as "
                                 "in | ffmpeg -i - day.mp4");
    }
    video->stream = output_open(&video->output, path, error);
    return video->stream != NULL;
}

static inline float red_of(uint32_t pixel)
{
    return (float)(int)(pixel >> 16 & 255);
}

static inline float blue_of(uint32_t pixel)
{
    return (float)(int)(pixel & 255);
}

static inline float luma_of(uint32_t pixel)
{
    return 0.299F * red_of(pixel) + 0.587F * (float)(int)(pixel >> 8 & 255) +
           0.114F * blue_of(pixel);
}

static void fill_luma(const uint32_t *pixels, size_t count, uint8_t *luma)
{
#pragma omp parallel for simd
    for (size_t i = 0; i < count; i++)
        luma[i] = (uint8_t)(int)(16.5F + luma_of(pixels[i]) * (219.0F / 255));
}

static void fill_chroma(const uint32_t *pixels, int width, int height, uint8_t *blue, uint8_t *red)
{
#pragma omp parallel for
    for (int y = 0; y < height; y += 2)
        for (int x = 0; x < width; x += 2) {
            float blueness = 0, redness = 0;
            for (int i = 0; i < 4; i++) {
                const uint32_t pixel = pixels[cell_index(min_int(x + i % 2, width - 1),
                                                         min_int(y + i / 2, height - 1), width)];
                blueness += blue_of(pixel) - luma_of(pixel);
                redness += red_of(pixel) - luma_of(pixel);
            }
            const size_t place = cell_index(x / 2, y / 2, (width + 1) / 2);
            blue[place] = (uint8_t)(128.5F + blueness * (112.0F / 255 / 4 / (1 - 0.114F)));
            red[place] = (uint8_t)(128.5F + redness * (112.0F / 255 / 4 / (1 - 0.299F)));
        }
}

bool video_put(struct video *video, const struct picture *picture, const uint32_t *pixels,
               struct error *error)
{
    const int width = picture->width, height = picture->height;
    const size_t luma = area(width, height), chroma = area((width + 1) / 2, (height + 1) / 2);
    if (!video->planes) {
        video->planes = allocate(luma + 2 * chroma, 1, error);
        if (!video->planes)
            return false;
        fprintf(video->stream, "YUV4MPEG2 W%d H%d F%d:1 Ip A1:1 C420jpeg XCOLORRANGE=LIMITED\n",
                width, height, FRAMES_A_SECOND);
    }
    fill_luma(pixels, luma, video->planes);
    fill_chroma(pixels, width, height, video->planes + luma, video->planes + luma + chroma);
    if (fputs("FRAME\n", video->stream) >= 0 &&
        fwrite(video->planes, luma + 2 * chroma, 1, video->stream) == 1 &&
        fflush(video->stream) == 0)
        return true;
    return output_failed(video->stream == stdout ? "standard output" : video->output.path, errno,
                         error);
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
