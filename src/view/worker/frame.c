#include "view/worker/frame.h"

#include <stdlib.h>

#include "analysis/compare/difference.h"
#include "analysis/compare/markup.h"

struct view_frame *frame_new(int width, int height, bool with_reference, struct error *error)
{
    const size_t pixels = area(width, height);
    struct view_frame *frame =
        malloc(sizeof *frame + (with_reference + 1U) * pixels * sizeof(uint32_t));
    if (!frame) {
        error_set(error, false, "no memory for %dx%d pixels. Make the window smaller.", width,
                  height);
        return NULL;
    }
    *frame = (struct view_frame){ .width = width, .height = height };
    frame->reference = with_reference ? frame->pixels + pixels : NULL;
    return frame;
}

size_t frame_pixel_at(const struct view_frame *frame, double across, double down)
{
    return cell_index((int)clamp(across * frame->width, 0, frame->width - 1),
                      (int)clamp(down * frame->height, 0, frame->height - 1), frame->width);
}

void frame_measure(struct view_frame *frame)
{
    struct difference difference;
    difference_measure(&difference, frame->pixels, frame->reference,
                       area(frame->width, frame->height));
    frame->max_error = (int)difference.all.max;
    frame->psnr_db = difference.all.psnr_db;
}

uint32_t amplified_colour(int amplified)
{
    return 0xff000000U | error_colour((double)amplified / DISPLAY_TOP);
}

void frame_map_error(const struct view_frame *frame, int gain, uint32_t *map, size_t pixels_per_row)
{
    uint32_t colours[256];
    for (int error = 0; error < 256; error++)
        colours[error] = amplified_colour(error * gain);
    for (int y = 0; y < frame->height; y++)
        for (int x = 0; x < frame->width; x++) {
            const size_t i = cell_index(x, y, frame->width);
            map[(size_t)y * pixels_per_row + (size_t)x] =
                frame->reference[i] ? colours[pixel_error(frame->pixels[i], frame->reference[i])]
                                    : 0;
        }
}
