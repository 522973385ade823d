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

/* Such as "1.0.0". */
TL_PUBLIC const char *tl_version(void);

/* `path` is a scene file, a recipe or a DTM, or NULL for the built-in landscape. `options` is NULL,
 * or a NULL-ended list of `terralut prepare`'s flags without their dashes: "image=photo.tif",
 * "register". Banks are prepared when they are first needed. */
TL_PUBLIC tl_scene *tl_scene_open(const char *path, const char *const *options, tl_error *error);

/* Prepares every bank and writes a scene file. An old file stays whole until the new one is. */
TL_PUBLIC bool tl_scene_save(tl_scene *scene, const char *path, tl_error *error);

/* The picture's size in pixels, or 0 for NULL. */
TL_PUBLIC int tl_scene_width(const tl_scene *scene);
TL_PUBLIC int tl_scene_height(const tl_scene *scene);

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

/* Fills the scene's width by height pixels as 0xAARRGGBB in sRGB, with 0 where there is no data. */
TL_PUBLIC bool tl_render(tl_renderer *renderer, uint32_t *pixels, size_t pixels_per_row,
                         tl_error *error);

/* How many linear values a pixel has with the present parameters: 1 to 16, or 0 on failure. */
TL_PUBLIC int tl_channels(tl_renderer *renderer, tl_error *error);

/* Fills one whole plane for each channel, with NaN where there is no data. `capacity` counts
 * floats. */
TL_PUBLIC bool tl_render_values(tl_renderer *renderer, float *values, size_t capacity,
                                tl_error *error);

#ifdef __cplusplus
}
#endif

#endif
