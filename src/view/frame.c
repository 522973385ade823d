#include "view/frame.h"

#include <stdlib.h>

#include "raster/canvas.h"

struct frame *frame_new(int width, int height, bool with_reference, struct error *error)
{
    const size_t pixels = area(width, height);
    struct frame *frame = malloc(sizeof *frame + (with_reference + 1U) * pixels * sizeof(uint32_t));
    if (!frame) {
        error_set(error, false, "no memory for %dx%d pixels. Make the window smaller.", width,
                  height);
        return NULL;
    }
    *frame = (struct frame){ .width = width, .height = height };
    frame->reference = with_reference ? frame->pixels + pixels : NULL;
    return frame;
}

size_t frame_pixel_at(const struct frame *frame, double across, double down)
{
    return cell_index((int)clamp(across * frame->width, 0, frame->width - 1),
                      (int)clamp(down * frame->height, 0, frame->height - 1), frame->width);
}

static int channel_error(uint32_t one, uint32_t other, int channel)
{
    return abs((int)(one >> 8 * channel & 0xff) - (int)(other >> 8 * channel & 0xff));
}

static int pixel_error(uint32_t one, uint32_t other)
{
    return max_int(channel_error(one, other, 0),
                   max_int(channel_error(one, other, 1), channel_error(one, other, 2)));
}

void frame_measure(struct frame *frame)
{
    uint64_t squares = 0, samples = 0;
    for (size_t i = 0; i < area(frame->width, frame->height); i++)
        for (int channel = 0; channel < 3 && frame->reference[i]; channel++) {
            const int error = channel_error(frame->pixels[i], frame->reference[i], channel);
            frame->max_error = max_int(frame->max_error, error);
            squares += (uint64_t)(error * error);
            samples++;
        }
    frame->psnr_db =
        squares ? 10 * log10(255.0 * 255 * (double)samples / (double)squares) : INFINITY;
}

uint32_t error_colour(int amplified)
{
    static const uint32_t STOPS[] = { 0xff05060a, 0xff4a1d7a, 0xffc13c5a, 0xfff9912a, 0xfffdf6c0 };
    const double place = clamp(amplified / 255.0, 0, 1) * 4;
    const int stop = min_int((int)place, 3);
    return colour_mix(STOPS[stop], STOPS[stop + 1], place - stop);
}

void frame_map_error(const struct frame *frame, int gain, uint32_t *map, size_t pixels_per_row)
{
    uint32_t colours[256];
    for (int error = 0; error < 256; error++)
        colours[error] = error_colour(error * gain);
    for (int y = 0; y < frame->height; y++)
        for (int x = 0; x < frame->width; x++) {
            const size_t i = cell_index(x, y, frame->width);
            map[(size_t)y * pixels_per_row + (size_t)x] =
                frame->reference[i] ? colours[pixel_error(frame->pixels[i], frame->reference[i])]
                                    : 0;
        }
}
