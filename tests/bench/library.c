/* For each azimuth on a line of its input, draws a frame and prints the seconds that it took. */
#include <stdio.h>
#include <stdlib.h>
#include <terralut/terralut.h>

#include "base/report.h"

int main(int argc, char **argv)
{
    tl_error error = { "give a scene and a program" };
    tl_scene *scene = argc == 3 ? tl_scene_open(argv[1], NULL, &error) : NULL;
    tl_renderer *renderer = scene ? tl_renderer_new(scene, argv[2], TL_WIDE, 0, &error) : NULL;
    const size_t width = (size_t)tl_width(renderer), height = (size_t)tl_height(renderer);
    uint32_t *pixels = calloc(width * height + 1, sizeof *pixels);
    bool ok = renderer != NULL;
    for (char line[64]; ok && fgets(line, sizeof line, stdin);) {
        const double start_s = clock_now_s();
        ok = tl_set_sun(renderer, strtod(line, NULL), 20, &error) &&
             tl_render(renderer, pixels, width, &error);
        printf("%.9f\n", clock_now_s() - start_s);
        fflush(stdout);
    }
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    free(pixels);
    tl_renderer_free(renderer);
    tl_scene_close(scene);
    return !ok;
}
