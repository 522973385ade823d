/* Any bytes as a scene file: a message, or banks whose codes lie in their ranges. Each input is
 * tried again with fresh seals, since a changed description never passes the old ones. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/output.h"
#include "scene/file/file.h"
#include "scene/file/seal.h"
#include "scene/tally.h"

enum { SIDE_MOST = 300 };

static void read_corner(struct scene *scene, const struct bank *bank, int level)
{
    static uint16_t codes[SIDE_MOST * SIDE_MOST];
    const struct rect rect = { 0, 0, min_int(SIDE_MOST, level_side(scene->facts.width, level)),
                               min_int(SIDE_MOST, level_side(scene->facts.height, level)) };
    const int plane = bank->planes - 1;
    const struct code_range used = bank->used[range_of_plane(bank, plane)];
    struct error error;
    if (scene_read(scene, bank, plane, level, rect, codes, &error))
        for (size_t i = 0; i < area(rect.width, rect.height); i++)
            assert(codes[i] >= used.low && codes[i] <= used.high);
}

static void try_file(int file)
{
    char path[64];
    struct error error;
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    struct scene *scene = scene_file_open(path, &error);
    assert(scene ? scene_file_is(path) : strstr(error.message, path) != NULL);
    for (int place = 0; scene && place < scene->bank_count; place++)
        for (int level = 0; level <= scene->levels; level++)
            read_corner(scene, &scene->banks[place], level);
    if (scene)
        scene_file_verify(path, NULL, &error);
    scene_release(scene);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char START[] = "{\"banks\"";
    const int file = memfd_create("scene", 0);
    if (write_all(file, data, size))
        try_file(file);
    const char *start = memmem(data, size, START, strlen(START));
    const size_t before = start ? (size_t)(start - (const char *)data) : size;
    char *description = start ? strndup(start, size - before) : NULL;
    if (description && ftruncate(file, (off_t)before) == 0 &&
        seal_write(file, strtok(description, "\n")))
        try_file(file);
    free(description);
    close(file);
    return 0;
}
