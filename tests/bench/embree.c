/* embree PLAN_SCENE CONFIG: the time in ms that Embree takes for the primary rays alone of the
 * automatic 1920x1080 view, over a grid mesh of the same heights, in packets of 4 x 4. */
#include <stdio.h>

#if __has_include(<embree3/rtcore.h>)
#include <embree3/rtcore.h>

#include "analysis/bench/timing.h"
#include "base/report.h"
#include "prepare/perspective/plan.h"
#include "scene/file/file.h"

enum { ROUNDS = 9, TILE = 4, PACKET = TILE * TILE };

/* In metres east, north and up from the camera, with the ground's curve. */
static RTCScene scene_of(RTCDevice device, const struct terrain *terrain,
                         const struct camera *camera)
{
    const struct cell_axes axes = terrain_at(terrain, (int)camera->column, (int)camera->row).axes;
    RTCGeometry mesh = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_GRID);
    float *vertex =
        rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                3 * sizeof(float), area(terrain->width, terrain->height));
    for (int row = 0; row < terrain->height; row++)
        for (int column = 0; column < terrain->width; column++) {
            const double x = column + 0.5 - camera->column, y = row + 0.5 - camera->row;
            const double east_m = x * axes.column_east_m + y * axes.row_east_m;
            const double north_m = x * axes.column_north_m + y * axes.row_north_m;
            *vertex++ = (float)east_m;
            *vertex++ = (float)north_m;
            *vertex++ =
                (float)(terrain_height(terrain, column, row) - camera->altitude_m -
                        (east_m * east_m + north_m * north_m) / (2 * terrain->metric->radius_m));
        }
    struct RTCGrid *grid =
        rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_GRID, 0, RTC_FORMAT_GRID, sizeof *grid, 1);
    *grid = (struct RTCGrid){ 0, (unsigned)terrain->width, (uint16_t)terrain->width,
                              (uint16_t)terrain->height };
    rtcCommitGeometry(mesh);
    RTCScene scene = rtcNewScene(device);
    rtcSetSceneBuildQuality(scene, RTC_BUILD_QUALITY_HIGH);
    rtcAttachGeometry(scene, mesh);
    rtcReleaseGeometry(mesh);
    rtcCommitScene(scene);
    return scene;
}

static int cast_packet(RTCScene scene, const struct vector axes[3], int x, int y)
{
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
    struct RTCRayHit16 rays = { 0 };
    _Alignas(64) int valid[PACKET];
    for (int i = 0; i < PACKET; i++) {
        const int across = x + i % TILE, down = y + i / TILE;
        rays.ray.dir_x[i] = (float)(axes[0].east + across * axes[1].east + down * axes[2].east);
        rays.ray.dir_y[i] = (float)(axes[0].north + across * axes[1].north + down * axes[2].north);
        rays.ray.dir_z[i] = (float)(axes[0].up + across * axes[1].up + down * axes[2].up);
        rays.ray.tfar[i] = INFINITY;
        rays.ray.mask[i] = UINT32_MAX;
        rays.hit.geomID[i] = RTC_INVALID_GEOMETRY_ID;
        valid[i] = -1;
    }
    rtcIntersect16(valid, scene, &context, &rays);
    int hits = 0;
    for (int i = 0; i < PACKET; i++)
        hits += rays.hit.geomID[i] != RTC_INVALID_GEOMETRY_ID;
    return hits;
}

/* The first pixel's ray, and the steps to the next across and down. */
static void find_axes(const struct camera *camera, struct vector axes[3])
{
    const struct vector middle = camera_ray(camera, camera->width / 2.0, camera->height / 2.0);
    for (int i = 0; i < 3; i++) {
        const struct vector way = camera_ray(camera, 0.5 + (i == 1), 0.5 + (i == 2));
        const struct vector from = i ? axes[0] : (struct vector){ 0, 0, 0 };
        const double scale = 1 / dot(way, middle);
        axes[i] = (struct vector){ way.east * scale - from.east, way.north * scale - from.north,
                                   way.up * scale - from.up };
    }
}

int main(int count, char **words)
{
    struct error error = { "run this through make bench." };
    struct scene *plan = count == 3 ? scene_file_open(words[1], &error) : NULL;
    struct perspective *perspective = plan ? perspective_new(plan, &error) : NULL;
    struct camera camera;
    if (!perspective ||
        !perspective_camera(perspective, &(struct camera_options){ .supersample = 1 }, &camera,
                            &error)) {
        fprintf(stderr, "embree: %s\n", error.message);
        return 1;
    }
    RTCDevice device = rtcNewDevice(words[2]);
    RTCScene scene = scene_of(device, &perspective->relief.terrain, &camera);
    struct vector axes[3];
    find_axes(&camera, axes);
    double spans_ms[ROUNDS];
    int hits = 0;
    for (int round = 0; round < ROUNDS; round++) {
        const double begin_s = clock_now_s();
#pragma omp parallel for schedule(dynamic) reduction(+ : hits)
        for (int y = 0; y < camera.height; y += TILE)
            for (int x = 0; x < camera.width; x += TILE)
                hits += cast_packet(scene, axes, x, y);
        spans_ms[round] = 1000 * (clock_now_s() - begin_s);
    }
    printf("%.3f\n", timing_median(spans_ms, ROUNDS));
    rtcReleaseScene(scene);
    rtcReleaseDevice(device);
    perspective_release(perspective);
    scene_release(plan);
    return hits == 0;
}
#else
int main(void)
{
    fputs("Embree is skipped: it needs libembree-dev, version 3.\n", stderr);
    return 1;
}
#endif
