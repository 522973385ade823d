/* A drawn picture, with the reference's picture when the two are compared. */
#pragma once

#include "view/request.h"

struct view_frame {
    struct shot shot;
    unsigned generation;
    double latitude_deg, longitude_deg; /* of the scene's centre, or of the camera */
    struct camera camera;               /* in perspective */
    double ground_m;                    /* under it */
    int width, height;                  /* less than the shot's when coarse */
    bool alpha;
    bool draft; /* its shadows are blended, and exact ones follow when the sun rests */
    enum machine_kind machine;
    int passes;
    double took_s;
    uint32_t *reference; /* inside this block, or NULL */
    int max_error;       /* in display codes */
    double psnr_db;
    uint32_t pixels[];
};

/* For free(). The pixels are not cleared. */
struct view_frame *frame_new(int width, int height, bool with_reference, struct error *error);

/* The pixel under a point given as shares of the width and height. */
size_t frame_pixel_at(const struct view_frame *frame, double across, double down);

/* Sets max_error and psnr_db, over the pixels that have data. */
void frame_measure(struct view_frame *frame);

/* The colour of an amplified error, which runs from 0 to 255. */
uint32_t amplified_colour(int amplified);
void frame_map_error(const struct view_frame *frame, int gain, uint32_t *map,
                     size_t pixels_per_row);
