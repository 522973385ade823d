#include "prepare/plan/pieces.h"

#include "scene/rect.h"

enum {
    DEFAULT_MEMORY_MB = 3000,
    FIXED_MB = 130,       /* the libraries, GDAL's block cache and the far terrain */
    PIECE_OWN_BYTES = 60, /* heights with their margin, banks, and the work of making one */
};

double memory_bytes(const struct ground_options *options)
{
    return 1e6 * (options->memory_mb ? options->memory_mb : DEFAULT_MEMORY_MB);
}

double memory_for_cells_bytes(const struct ground_options *options)
{
    return fmax(memory_bytes(options) - FIXED_MB * 1e6, 0);
}

struct pieces pieces_of(const struct scene_facts *facts, const struct ground_options *options)
{
    const double cells = memory_for_cells_bytes(options) / (PIECE_CALLER_BYTES + PIECE_OWN_BYTES);
    const int longer = max_int(facts->width, facts->height);
    int steps = max_int((int)(sqrt(cells) / PIECE_SIDE_STEP), 1);
    if (facts->perspective || (double)area(facts->width, facts->height) <= cells)
        steps = (longer - 1) / PIECE_SIDE_STEP + 1;
    const int side = steps * PIECE_SIDE_STEP, across = (facts->width - 1) / side + 1;
    return (struct pieces){ facts->width, facts->height, side, across,
                            across * ((facts->height - 1) / side + 1) };
}

struct rect piece_at(const struct pieces *pieces, int index)
{
    const int side = pieces->side;
    return rect_overlap(
        (struct rect){ index % pieces->across * side, index / pieces->across * side, side, side },
        (struct rect){ 0, 0, pieces->width, pieces->height });
}

double pieces_spare_bytes(const struct pieces *pieces, const struct ground_options *options)
{
    const double piece_bytes =
        (double)rect_cells(piece_at(pieces, 0)) * (PIECE_CALLER_BYTES + PIECE_OWN_BYTES);
    return fmax(0, memory_bytes(options) - FIXED_MB * 1e6 - piece_bytes) / 3;
}
