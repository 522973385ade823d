/* Pictures as whole planes of floats, one after another, with NaN for no data. */
#pragma once

#include "base/error.h"
#include "base/maths.h"

enum { PHOTO_BANDS_MOST = 16 };

struct planes {
    int width, height, count;
    float *at;
};

static inline size_t plane_cells(const struct planes *planes)
{
    return area(planes->width, planes->height);
}

static inline float *plane_at(const struct planes *planes, int plane)
{
    return planes->at + plane_cells(planes) * (size_t)plane;
}

/* Views are not to be freed. */
static inline struct planes planes_view(const struct planes *planes, int first, int count)
{
    return (struct planes){ planes->width, planes->height, count, plane_at(planes, first) };
}

static inline struct planes plane_view(const struct planes *planes, int plane)
{
    return planes_view(planes, plane, 1);
}

/* All no data at first. */
bool planes_new(struct planes *planes, int width, int height, int count, struct error *error);
bool planes_clone(struct planes *copy, const struct planes *planes, struct error *error);
void planes_free(struct planes *planes);

/* For local variables, which are then freed at the end of their block. Start them as { 0 }. */
#define LOCAL_PLANES __attribute__((cleanup(planes_free))) struct planes

/* Copies `from` so that its corner lands at x, y of `to`. What falls outside is dropped. */
void planes_paste(const struct planes *to, const struct planes *from, int x, int y);

/* Where the first plane has no data, takes it from the others too. */
void planes_share_gaps(const struct planes *planes);

/* Where either has no data, takes it from both. They have one size. */
void planes_join_gaps(const struct planes *a, const struct planes *b);

/* The mean of a cell's planes. */
float planes_brightness(const struct planes *planes, size_t cell);

/* A Gaussian mean of the cells that have data. The others stay as they are. */
bool planes_blur(const struct planes *planes, double sigma_cells, struct error *error);

/* Takes away the finest grain, and the local mean over `sigma_cells`. */
bool planes_band_pass(const struct planes *planes, double sigma_cells, struct error *error);

/* The logarithm of brightness less its local mean, with extremes cut, so that neither land cover
 * nor clouds outweigh the shading. One new plane. */
bool planes_texture(struct planes *texture, const struct planes *planes, double sigma_cells,
                    struct error *error);

/* One new plane: how many cells each is from the nearest cell without data, or from the border. */
bool planes_inset(struct planes *inset, const struct planes *planes, struct error *error);

double sum_of_products(const float *a, const float *b, int count);

/* The value that `share` of the data lies below, from an even sample. NaN without data. */
double percentile(const float *values, size_t count, double share);
