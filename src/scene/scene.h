/* A scene: named banks of one size, read on demand from a source (a file, arrays, a DTM that is
 * prepared as it is asked for, or another scene). Once it is opened, a read always gives the same
 * codes, and any thread may make it: the threads take turns.
 *
 *   bank         planes  holds
 *   normal       2       the ground's direction, in true east and north (CODING_OF_NORMALS)
 *   albedo       1, 3..  linear reflectance
 *   depth        1       metres from the observer; sky pixels hold the farthest ground's
 *   height       1       metres above the datum
 *   ground       1       class: 1 on ground, 0 on a void or the sky; absent means all ground
 *   horizon      n       degrees above level; plane i looks along true azimuth 360 i / n
 *   sky_view     1       the cosine-weighted share of the sky that the ground sees
 *   material     1       class: a row of the legend
 *   temperature  1       kelvin
 *   view_east, view_north, view_up, emergence, mirror: perspective only (see docs/scene-format.md)
 *
 * Pixels that are not ground hold ordinary codes inside the bank's used range. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "base/error.h"
#include "machine/coding.h"
#include "machine/edges.h"
#include "scene/metric.h"

enum { BANK_NAME_BYTES = 32, SCENE_BANKS_MOST = 32, BANK_PLANES_MOST = 720 };

/* A plain value that says what to read. A changed copy asks for other planes: see bank_aimed(). */
struct bank {
    char name[BANK_NAME_BYTES];
    int planes;
    bool read_once; /* caches need not keep a plane after the next one is made */
    /* The planes look along even steps round the compass, and the source can make them for any
     * azimuth. They should be aimed where they are needed, as blending two of them is less exact.
     */
    bool aimable;
    double first_azimuth_deg; /* of plane 0 */
    struct coding coding;
    /* [0] covers all planes, except in a direction bank, which has one range for each. */
    struct code_range used[2]; /* no code lies outside */
    struct code_range bulk[2]; /* from the 0.5th to the 99.5th percentile, or the same as used */
};

static inline double bank_azimuth_deg(const struct bank *bank, int plane)
{
    return bank->first_azimuth_deg + 360.0 * plane / bank->planes;
}

/* An aimable bank as one plane along an azimuth. */
struct bank bank_aimed(const struct bank *bank, double azimuth_deg);

/* Within one scene, equal keys mean equal codes. */
uint64_t bank_plane_key(const struct bank *bank, int plane);

/* Whether it is seen as brightness, so that a few bits are best spent as in a video signal. */
bool bank_is_brightness(const struct bank *bank);

/* A camera as it was set up: a place on the plan's grid, and true angles. */
struct camera {
    double column, row; /* 0, 0 is the grid's outer corner */
    double altitude_m, heading_deg, pitch_deg, fov_deg;
    int width, height; /* of the picture */
    int supersample;
    /* Equirectangular, all the way round, with the heading in the middle. It has no `fov_deg`. */
    bool panorama;
    /* With a supersample of 2: only pixels on an edge have four samples, and others one, four
     * times. */
    bool edges_only;
    double roll_deg; /* positive lowers the camera's right side */
};

static inline bool camera_refines_edges(const struct camera *camera)
{
    return camera->edges_only && camera->supersample == 2;
}

struct scene_facts {
    int width, height; /* of the banks */
    int supersample;   /* bank pixels along each side of a picture pixel; 1 in plan */
    bool perspective;
    bool georeferenced;                 /* `transform` holds, and `crs_wkt` too unless it is NULL */
    bool placed;                        /* latitude and longitude are known */
    bool on_earth;                      /* false on another body, where a time gives no sun */
    double transform[6];                /* as GDAL's geotransform */
    double latitude_deg, longitude_deg; /* where the sun is found: see scene_place() */
    double observer_altitude_m;
    struct camera camera; /* when perspective */
    struct metric metric; /* of the plan's grid */
    /* Or NULL. They belong to the source that opened them, which scenes that show it hold. */
    const struct surround *surround;
    const struct walls *walls;
    /* Owned by the scene, and NULL when absent. */
    char *crs_wkt;
    char *legend;     /* material names for codes 0, 1, ..., each ended by "\n" */
    char *provenance; /* what it was made from and what was fitted, one "key: value" a line */
};

/* The picture's pixels, each of which may be several of the banks'. */
static inline struct rect picture_rect(const struct scene_facts *facts)
{
    return (struct rect){ 0, 0, facts->width / facts->supersample,
                          facts->height / facts->supersample };
}

/* The latitude and longitude of the camera, or of a plan's own centre. A crop may take its sun at
 * the centre of the whole terrain instead, so that tiles match. */
static inline struct metric_knot scene_place(const struct scene_facts *facts)
{
    struct metric_knot place = metric_at(&facts->metric, 0.5, 0.5);
    place.latitude_deg = facts->perspective ? facts->latitude_deg : place.latitude_deg;
    place.longitude_deg =
        remainder(facts->perspective ? facts->longitude_deg : place.longitude_deg, 360);
    return place;
}

struct scene;

/* Only `read` is required. `level` halves the size that many times, rounding up, and `rect` is in
 * that level's pixels. A source is asked for levels above 0 only below its scene's `levels`.
 * Calls come under the scene's lock. `bank` may be a copy, so tell it by its name. */
struct scene_source {
    bool (*read)(struct scene *scene, const struct bank *bank, int plane, int level,
                 struct rect rect, uint16_t *codes, struct error *error);
    /* Completes a bank that was added with `planes == 0`, when it is first asked for. */
    bool (*describe)(struct scene *scene, struct bank *bank, struct error *error);
    /* The whole grid's heights before coding, with NaN in voids. */
    bool (*heights)(struct scene *scene, float *height_m, struct error *error);
    void (*close)(void *state);
};

struct scene {
    struct scene_facts facts;
    struct bank banks[SCENE_BANKS_MOST];
    int bank_count;
    int levels; /* that the source can read itself; at least 1 */
    const struct scene_source *source;
    void *state;
    struct kept_plane *reduced; /* levels that the source does not have */
    pthread_mutex_t lock;
    atomic_int holders;
    /* A camera's view can give rows of its picture as a scene that holds each sample only once, and
     * `band_rows` of them fit the memory. NULL in other scenes. See scene_pack(). */
    struct scene *(*pack)(struct scene *scene, int first_row, int rows, struct error *error);
    int band_rows;
    struct edge_list edges; /* of a scene that was packed */
};

/* Copies `facts` with its texts, and takes `state`, closing it on failure. */
struct scene *scene_new(const struct scene_facts *facts, const struct scene_source *source,
                        void *state, struct error *error);
struct scene *scene_hold(struct scene *scene);
void scene_release(struct scene *scene);

/* For scene_release(). It gives the same picture as a window on those rows, in less time. */
static inline struct scene *scene_pack(struct scene *scene, int first_row, int rows,
                                       struct error *error)
{
    pthread_mutex_lock(&scene->lock);
    struct scene *packed = scene->pack(scene, first_row, rows, error);
    pthread_mutex_unlock(&scene->lock);
    return packed;
}

/* Sets used and bulk to the coding's whole range. NULL when the scene is full. */
struct bank *scene_add_bank(struct scene *scene, const char *name, int planes, struct coding coding,
                            struct error *error);

/* Gives a scene that shows `source` the banks that it has not got yet, to be described on demand.
 */
bool scene_add_banks_of(struct scene *scene, const struct scene *source, struct error *error);

/* Its place in `banks`, or -1. */
int scene_bank_place(const struct scene *scene, const char *name);
bool scene_has_bank(const struct scene *scene, const char *name);

/* NULL, with a message, when it is absent or cannot be made. */
const struct bank *scene_bank(struct scene *scene, const char *name, struct error *error);

/* Fills `bank` from the one of its name in `source`: a `describe` for scenes that show another. */
bool scene_describe_like(struct scene *source, struct bank *bank, struct error *error);

/* The scene's `ground` bank, or NULL when every pixel is ground. */
bool scene_ground(struct scene *scene, const struct bank **ground, struct error *error);

/* A side's length after `level` halvings. */
static inline int level_side(int side, int level)
{
    return ((side - 1) >> min_int(level, 30)) + 1;
}

/* Fills `codes`, rect.width to a row. Any level can be read. */
bool scene_read(struct scene *scene, const struct bank *bank, int plane, int level,
                struct rect rect, uint16_t *codes, struct error *error);

/* From the source if it has them, or else decoded from `height` and `ground`. */
bool scene_read_heights(struct scene *scene, float *height_m, struct error *error);

/* "linear", "log", "srgb", "class" or "direction". NULL past the last kind. */
const char *coding_name(enum coding_kind kind);

/* Sets used and bulk from all of a bank's planes, which lie one after another. */
void bank_measure(struct bank *bank, const uint16_t *codes, size_t codes_per_plane);
