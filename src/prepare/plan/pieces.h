/* Walks a scene that is larger than memory.
 *
 * A plan scene from scene_open() spans its whole grid with one set of codings, and makes what is
 * read a piece at a time. Finish with one piece before starting the next:
 *
 *     const struct pieces pieces = pieces_of(&scene->facts, &options->ground);
 *     for (int i = 0; i < pieces.count; i++)
 *         draw a window_scene_new() over piece_at(&pieces, i), and picture_put() it;
 *
 * The caller may use PIECE_CALLER_BYTES for each cell of a piece. */
#pragma once

#include "prepare/ground_options.h"
#include "scene/scene.h"

enum { PIECE_CALLER_BYTES = 40, PIECE_SIDE_STEP = 256 };

struct pieces {
    int width, height; /* of the scene */
    int side;          /* a multiple of PIECE_SIDE_STEP */
    int across, count;
};

/* What --memory allows. */
double memory_bytes(const struct ground_options *options);

/* The same, less what the program takes for itself. */
double memory_for_cells_bytes(const struct ground_options *options);

/* One piece when the scene fits, or is in perspective. */
struct pieces pieces_of(const struct scene_facts *facts, const struct ground_options *options);
struct rect piece_at(const struct pieces *pieces, int index);

/* What a cache may take: a share of the memory that a piece leaves unused. */
double pieces_spare_bytes(const struct pieces *pieces, const struct ground_options *options);
