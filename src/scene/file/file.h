/* The scene file: one tiled TIFF with a page for each plane (docs/scene-format.md). */
#pragma once

#include "base/report.h"
#include "scene/scene.h"

enum { SCENE_FORMAT = 1, SCENE_TILE = 256, SCENE_SIDE_MOST = 1 << 20 };

#define SCENE_CELLS_MOST ((size_t)1 << 34)

/* Whether it is or was a scene file. A cut or damaged one counts: opening it says what is wrong. */
bool scene_file_is(const char *path);

/* Reads only the description. Tiles are read, and checked, when they are asked for. */
struct scene *scene_file_open(const char *path, struct error *error);

/* Checks every tile of every level. */
bool scene_file_verify(const char *path, const struct reporter *reporter, struct error *error);

/* Writes every bank with the ranges that it has, and a plan's exact heights if its source has
 * them. Reads one plane after another, in strips. */
bool scene_file_write(struct scene *scene, const char *path, const struct reporter *reporter,
                      struct error *error);

/* The size before compression, which the file hardly ever reaches. */
double scene_file_most_bytes(int width, int height, const struct bank *banks, int bank_count,
                             bool exact_heights);

/* The same in pieces, for scenes larger than memory. Give each pixel of each plane once, in any
 * order: the file's bytes do not depend on it. A piece whose edges are multiples of SCENE_TILE
 * leaves no partial tiles in memory. */
struct scene_writer *scene_writer_begin(const char *path, int width, int height,
                                        struct error *error);

/* The first piece with a bank's name adds that bank. Its ranges are kept if they cover every code,
 * and are measured otherwise. */
bool scene_writer_put(struct scene_writer *writer, const struct bank *bank, int plane,
                      struct rect rect, const uint16_t *codes, struct error *error);

/* Optional: heights before coding, with NaN in voids, for scene_read_heights(). */
bool scene_writer_put_heights(struct scene_writer *writer, struct rect rect, const float *height_m,
                              struct error *error);

/* Adds the reduced levels, and frees the writer whether or not it succeeds. */
bool scene_writer_finish(struct scene_writer *writer, const struct scene_facts *facts,
                         const struct reporter *reporter, struct error *error);
void scene_writer_abandon(struct scene_writer *writer); /* takes NULL too */
