#include "support/speckle.h"

#include <stdlib.h>

#include "support/memory_scene.h"

enum { PLANES = 7, MATERIALS = 200 };

static const double NEAREST_M = 50, FARTHEST_M = 40000;

/* The normal's two planes, three of albedo, depth and material. Slopes reach 60 degrees. */
static uint16_t code_at(size_t pixel, int plane)
{
    const uint64_t bits = scramble(pixel * PLANES + (size_t)plane);
    if (plane < 2)
        return (uint16_t)(32767 - 13400 + bits % 26801);
    if (plane < 5)
        return (uint16_t)((uint16_t)bits >> (bits >> 32) % 6); /* mostly dark, as ground is */
    return (uint16_t)(plane == 5 ? bits : bits % MATERIALS);
}

struct speck speck_at(size_t pixel)
{
    const double east = code_at(pixel, 0) / 32767.0 - 1, north = code_at(pixel, 1) / 32767.0 - 1;
    const double slope = 2 * atan(hypot(east, north)), facing = atan2(east, north);
    return (struct speck){
        { sin(slope) * sin(facing), sin(slope) * cos(facing), cos(slope) },
        { code_at(pixel, 2) / 65535.0, code_at(pixel, 3) / 65535.0, code_at(pixel, 4) / 65535.0 },
        NEAREST_M + (FARTHEST_M - NEAREST_M) * code_at(pixel, 5) / 65535,
        code_at(pixel, 6),
    };
}

struct scene *speckle_scene(int width, int height)
{
    const size_t count = area(width, height);
    struct error error;
    struct scene *scene =
        memory_scene_new(&(struct scene_facts){ .width = width, .height = height }, &error);
    uint16_t *codes = allocate(PLANES * count, sizeof *codes, &error);
    for (size_t i = 0; codes && i < PLANES * count; i++)
        codes[i] = code_at(i % count, (int)(i / count));
    const bool ok =
        scene && codes && memory_scene_add(scene, "normal", 2, CODING_OF_NORMALS, codes, &error) &&
        memory_scene_add(scene, "albedo", 3, (struct coding){ CODING_LINEAR, 65535, 0, 1 },
                         codes + 2 * count, &error) &&
        memory_scene_add(scene, "depth", 1,
                         (struct coding){ CODING_LINEAR, 65535, NEAREST_M, FARTHEST_M },
                         codes + 5 * count, &error) &&
        memory_scene_add(scene, "material", 1, (struct coding){ CODING_CLASS, 255, 0, 255 },
                         codes + 6 * count, &error);
    free(codes);
    if (ok)
        return scene;
    scene_release(scene);
    return NULL;
}
