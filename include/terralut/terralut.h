/* terralut: real terrain under any sun and any haze.
 *
 * Open a scene, give it a program, set the sun, and render into your own buffer. A call that fails
 * returns NULL or false and fills `error`, unless that is NULL. A NULL handle or buffer is such a
 * failure. Nothing prints or exits.
 *
 * Any number of threads may share a scene. One thread at a time may use a renderer. */
#ifndef TERRALUT_TERRALUT_H
#define TERRALUT_TERRALUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define TL_PUBLIC __attribute__((visibility("default")))
#else
#define TL_PUBLIC
#endif

typedef struct tl_scene tl_scene;
typedef struct tl_renderer tl_renderer;
typedef struct tl_result tl_result;

typedef struct tl_error {
    char message[1024]; /* the file, the cause and the way out */
} tl_error;

typedef enum tl_machine {
    TL_WIDE = 0,     /* 16-bit tables: no visible error */
    TL_CLASSIC = 1,  /* the 8-bit processor of 1981 */
    TL_REFERENCE = 2 /* double precision, with no tables */
} tl_machine;

typedef enum tl_quality {
    TL_FINAL = 0, /* the pixels of `terralut render`: shadows are traced for each new azimuth */
    TL_DRAFT = 1  /* for a sun that keeps moving: shadows are blended from 64 azimuths */
} tl_quality;

typedef enum tl_type { TL_FLOAT32 = 0, TL_UINT8 = 1, TL_UINT16 = 2 } tl_type;

/* A raster in memory, in place of a file. NaN is no data. */
typedef struct tl_array {
    const char *flag;   /* "dtm", a flag that takes a raster, such as "image", or "bank=NAME" */
    const void *values; /* whole bands, one after another, each in rows from the top */
    tl_type type;
    int width, height, bands;
    const double *transform; /* GDAL's six numbers, or NULL to cover the terrain cell for cell */
    const char *crs;         /* "EPSG:2056", a PROJ string or WKT; or NULL */
} tl_array;

typedef enum tl_news { TL_NOTE = 0, TL_WARNING = 1, TL_PROGRESS = 2 } tl_news;

/* For TL_PROGRESS, `text` names the task and `share_done` runs from 0 to 1. It is called during
 * calls on the scene or its renderers, maybe from several threads, and must not use either. */
typedef void tl_listener(void *context, tl_news news, const char *text, double share_done);

/* Such as "1.0.0". */
TL_PUBLIC const char *tl_version(void);

/* `path` is a scene file, a recipe or a DTM, or NULL for the built-in landscape. `options` is NULL,
 * or a NULL-ended list of `terralut prepare`'s flags without their dashes: "image=photo.tif",
 * "register". Banks are prepared when they are first needed. */
TL_PUBLIC tl_scene *tl_scene_open(const char *path, const char *const *options, tl_error *error);

/* The same with arrays, which are copied, and a listener, which may be NULL. The listener stays in
 * use until the scene is closed and its renderers are freed. */
TL_PUBLIC tl_scene *tl_scene_new(const char *path, const char *const *options,
                                 const tl_array *arrays, int array_count, tl_listener *listener,
                                 void *context, tl_error *error);

/* Prepares every bank and writes a scene file. An old file stays whole until the new one is. */
TL_PUBLIC bool tl_scene_save(tl_scene *scene, const char *path, tl_error *error);

/* The picture's size in pixels, or 0 for NULL. */
TL_PUBLIC int tl_scene_width(const tl_scene *scene);
TL_PUBLIC int tl_scene_height(const tl_scene *scene);

/* Where the terrain's grid lies, whatever the camera: GDAL's six numbers, and WKT. The scene owns
 * both. Each is NULL when it is unknown. */
TL_PUBLIC const double *tl_scene_transform(const tl_scene *scene);
TL_PUBLIC const char *tl_scene_crs(const tl_scene *scene);

/* Its renderers go on working. NULL is harmless. */
TL_PUBLIC void tl_scene_close(tl_scene *scene);

/* `program` is a built-in's name or a file, or NULL for "daylight". `threads` is 0 for all cores.
 * The sun starts at azimuth 225 and elevation 25, and the visibility at 60 km. */
TL_PUBLIC tl_renderer *tl_renderer_new(tl_scene *scene, const char *program, tl_machine machine,
                                       int threads, tl_error *error);
TL_PUBLIC void tl_renderer_free(tl_renderer *renderer);

/* Azimuth runs clockwise from true north. */
TL_PUBLIC bool tl_set_sun(tl_renderer *renderer, double azimuth_deg, double elevation_deg,
                          tl_error *error);

/* Places the sun over the scene at an instant, in seconds since 1970-01-01T00:00Z. */
TL_PUBLIC bool tl_set_time(tl_renderer *renderer, double unix_s, tl_error *error);
TL_PUBLIC bool tl_set_visibility(tl_renderer *renderer, double visibility_km, tl_error *error);

/* One of the program's parameters, as --set takes it: "exposure=1". "exposure=" is its default. */
TL_PUBLIC bool tl_set_parameter(tl_renderer *renderer, const char *assignment, tl_error *error);

/* It starts as TL_FINAL. The two differ only on a DTM whose horizons are not stored. */
TL_PUBLIC bool tl_set_quality(tl_renderer *renderer, tl_quality quality, tl_error *error);

/* Passes frames through a simulated camera. `options` is a NULL-ended list of the sensor's flags
 * without their dashes: "blur=1", "shot-noise", "sensor=camera.ini". NULL takes the sensor away. */
TL_PUBLIC bool tl_set_sensor(tl_renderer *renderer, const char *const *options, tl_error *error);

/* The sensor's noise and jitter depend on the frame's number, which starts as 0. */
TL_PUBLIC bool tl_set_frame(tl_renderer *renderer, int frame_number, tl_error *error);

/* Gives this renderer a camera of its own. `options` is a NULL-ended list of the camera's flags
 * without their dashes: "camera=46.8N,9.8E", "heading=90", "view=auto", "view=plan". NULL goes back
 * to the scene's own view. The region becomes the whole picture. */
TL_PUBLIC bool tl_set_camera(tl_renderer *renderer, const char *const *options, tl_error *error);

/* Draws only these pixels of the picture, and reads only what they need. Four zeros mean all. */
TL_PUBLIC bool tl_set_region(tl_renderer *renderer, int x, int y, int width, int height,
                             tl_error *error);

/* The size of what the renderer draws, or 0 for NULL: the scene's, but for a camera or a region. */
TL_PUBLIC int tl_width(const tl_renderer *renderer);
TL_PUBLIC int tl_height(const tl_renderer *renderer);

/* Whether it draws through a camera, so that its pixels are not cells of the terrain's grid. */
TL_PUBLIC bool tl_has_camera(const tl_renderer *renderer);

/* Fills the renderer's width by height pixels as 0xAARRGGBB in sRGB, with 0 where there is no data.
 */
TL_PUBLIC bool tl_render(tl_renderer *renderer, uint32_t *pixels, size_t pixels_per_row,
                         tl_error *error);

/* How many linear values a pixel has with the present parameters: 1 to 16, or 0 on failure. */
TL_PUBLIC int tl_channels(tl_renderer *renderer, tl_error *error);

/* Fills one whole plane for each channel, with NaN where there is no data. `capacity` counts
 * floats. */
TL_PUBLIC bool tl_render_values(tl_renderer *renderer, float *values, size_t capacity,
                                tl_error *error);

/* Where the sun stands, in degrees, as refracted by standard air. */
TL_PUBLIC bool tl_sun_position(double latitude_deg, double longitude_deg, double unix_s,
                               double *azimuth_deg, double *elevation_deg, tl_error *error);

/* Answers a question about the terrain. `options` and `arrays` are as for tl_scene_new(), with the
 * flags of the analysis, but none that writes a file.
 *
 *   analysis  flags                               result
 *   skyline   site, above-ground                  "elevation": a row of degrees, evenly from north
 *   sites     `terralut insolation`'s for sites   JSON
 *   viewshed  observer, above, target-above,      "viewshed": seen, height needed, contrast
 *             radius, refraction, visibility
 *   deshade   `terralut deshade`'s                "albedo", "quality" and JSON */
TL_PUBLIC tl_result *tl_analyse(tl_scene *scene, const char *analysis, const char *const *options,
                                const tl_array *arrays, int array_count, tl_error *error);

/* The result owns both, and each is NULL when it has none. Arrays are TL_FLOAT32, and the JSON is
 * what the command prints for --json. */
TL_PUBLIC const tl_array *tl_result_array(const tl_result *result, const char *name);
TL_PUBLIC const char *tl_result_json(const tl_result *result);
TL_PUBLIC void tl_result_free(tl_result *result);

#ifdef __cplusplus
}
#endif

#endif
