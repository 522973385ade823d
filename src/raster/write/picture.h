/* Writes images, in the format of the path's extension, whole or not at all. PNG and JPEG are
 * georeferenced by a file PATH.aux.xml. JPEG has no transparency, and shows no data as black. */
#pragma once

#include "scene/scene.h"

enum sample_type {
    SAMPLES_DISPLAY, /* one uint32_t a pixel: 0xAARRGGBB, sRGB, not premultiplied */
    SAMPLES_UINT16,  /* whole planes, one after another */
    SAMPLES_FLOAT,   /* likewise, with NaN for no data */
};

struct picture {
    int width, height;
    enum sample_type type;
    int bands;                       /* planes; for display pixels, 1 (grey) or 3 */
    bool alpha;                      /* some display pixels may be transparent */
    const struct scene_facts *facts; /* for georeferencing, or NULL */
    const char *const *band_names;   /* one for each band of a GeoTIFF, or NULL */
    bool planar;  /* for floats: the file keeps each band apart, which is faster to write */
    bool cropped; /* it shows only a part of its scene */
    bool cog;     /* a GeoTIFF is cloud-optimised */
};

/* Fails as picture_begin() would on a bad extension or folder, before any long work. */
bool picture_check_path(const char *path, enum sample_type type, struct error *error);
/* The same, with an owner as for output_reserve(). */
bool picture_check_for(const char *path, enum sample_type type, const void *owner,
                       struct error *error);

bool picture_write(const char *path, const struct picture *picture, const void *samples,
                   struct error *error);

/* The same in pieces, for pictures larger than memory. Give each pixel once, in any order, with the
 * piece's own planes. Whole rows from the top are fastest. `facts` must outlive the writer. */
struct picture_writer *picture_begin(const char *path, const struct picture *picture,
                                     struct error *error);
bool picture_put(struct picture_writer *writer, struct rect rect, const void *samples,
                 struct error *error);
bool picture_finish(struct picture_writer *writer, struct error *error); /* frees the writer */
void picture_abandon(struct picture_writer *writer);                     /* takes NULL too */
