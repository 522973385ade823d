#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"
#include "scene/block.h"
#include "scene/file/file.h"
#include "support/memory_scene.h"
#include "support/suite.h"

static struct error error;
static uint64_t counter;

static int random_below(int limit)
{
    return (int)(scramble(counter++) % (uint64_t)limit);
}

static void add_noise(struct scene *scene, const char *name, int planes, struct coding coding)
{
    const size_t count = area(scene->facts.width, scene->facts.height) * (size_t)planes;
    uint16_t *codes = calloc(count, sizeof *codes);
    for (size_t i = 0; i < count; i++)
        codes[i] = (uint16_t)random_below(coding.top + 1);
    assert_ok(memory_scene_add(scene, name, planes, coding, codes, &error), error);
    free(codes);
}

static struct scene *noisy_scene(int width, int height, const char *crs_wkt)
{
    struct scene_facts facts = { .width = width,
                                 .height = height,
                                 .georeferenced = true,
                                 .transform = { 2600000.1, 1 / 3.0, 0, 1200000, 0, -1 / 7.0 },
                                 .latitude_deg = 46.1234567890123,
                                 .crs_wkt = (char *)crs_wkt,
                                 .provenance = "dtm: \"Zürich\" <1>.tif\n" };
    metric_uniform(&facts.metric, width, height, 0.1 * (1 + random_below(300)), 46, 9);
    struct scene *scene = memory_scene_new(&facts, &error);
    add_noise(scene, "height", 1, (struct coding){ CODING_LINEAR, 65535, -10, 65525 });
    add_noise(scene, "normal", 2, CODING_OF_NORMALS);
    return scene;
}

static struct scene *random_scene(int seed)
{
    counter = (uint64_t)seed << 32;
    const int sides[] = { 1, 2, 255, 256, 257, 513, 1 + random_below(600), 1 + random_below(600) };
    struct scene *scene = noisy_scene(sides[random_below(8)], sides[random_below(8)], NULL);
    if (random_below(2))
        add_noise(scene, "ground", 1, (struct coding){ CODING_CLASS, 1, 0, 1 });
    for (int kind = CODING_LINEAR; kind <= CODING_CLASS; kind++) {
        const uint16_t top = (uint16_t)(1 + random_below(random_below(2) ? 255 : 65535));
        add_noise(scene, coding_name(kind), 1 + random_below(2),
                  (struct coding){ kind, top, 0.1, 1.0 / 3 + random_below(1000) });
    }
    return scene;
}

static const char *write_and_release(struct scene *scene)
{
    assert_ok(scene_file_write(scene, scratch_path("a.tif"), NULL, &error), error);
    scene_release(scene);
    return scratch_path("a.tif");
}

static struct rect random_rect(int width, int height)
{
    const int x = random_below(width), y = random_below(height);
    return (struct rect){ x, y, 1 + random_below(width - x), 1 + random_below(height - y) };
}

static void assert_same_codes(struct scene *a, struct scene *b, int place, int plane, int level)
{
    static uint16_t a_codes[600 * 600], b_codes[600 * 600];
    const int width = level_side(a->facts.width, level);
    const int height = level_side(a->facts.height, level);
    /* The third read comes from the cache. */
    for (int read = 0; read < 3; read++) {
        const struct rect rect =
            read ? random_rect(width, height) : (struct rect){ 0, 0, width, height };
        assert_ok(scene_read(a, &a->banks[place], plane, level, rect, a_codes, &error), error);
        assert_ok(scene_read(b, &b->banks[place], plane, level, rect, b_codes, &error), error);
        ck_assert(memcmp(a_codes, b_codes, area(rect.width, rect.height) * 2) == 0);
    }
}

START_TEST(scenes_survive_a_write_and_a_read)
{
    struct scene *scene = random_scene(_i);
    struct scene *read = scene_file_open(write_and_release(scene_hold(scene)), &error);
    assert_ok(read, error);
    ck_assert_mem_eq(read->facts.transform, scene->facts.transform, sizeof(double[6]));
    ck_assert_mem_eq(&read->facts.metric, &scene->facts.metric, sizeof(struct metric));
    ck_assert_double_eq(read->facts.latitude_deg, scene->facts.latitude_deg);
    ck_assert_str_eq(read->facts.provenance, scene->facts.provenance);
    ck_assert_int_eq(read->bank_count, scene->bank_count);
    for (int place = 0; place < scene->bank_count; place++) {
        const struct bank *a = &scene->banks[place], *b = &read->banks[place];
        ck_assert_str_eq(a->name, b->name);
        ck_assert(a->planes == b->planes && a->coding.kind == b->coding.kind);
        ck_assert_double_eq(coding_decode(&a->coding, 1), coding_decode(&b->coding, 1));
        ck_assert_mem_eq(a->used, b->used, sizeof a->used);
        ck_assert_mem_eq(a->bulk, b->bulk, sizeof a->bulk);
        for (int i = 0; i < a->planes * 4; i++)
            assert_same_codes(scene, read, place, i / 4, i % 4);
    }
    scene_release(read);
    scene_release(scene);
}
END_TEST

static void put_piece(struct scene_writer *writer, struct scene *scene, struct rect rect)
{
    static uint16_t codes[600 * 600];
    for (const struct bank *bank = scene->banks; bank < scene->banks + scene->bank_count; bank++)
        for (int plane = 0; plane < bank->planes; plane++) {
            assert_ok(scene_read(scene, bank, plane, 0, rect, codes, &error), error);
            assert_ok(scene_writer_put(writer, bank, plane, rect, codes, &error), error);
        }
}

START_TEST(pieces_in_any_order_give_the_same_file)
{
    struct scene *scene = noisy_scene(530, 300, NULL);
    struct scene_writer *writer = scene_writer_begin(scratch_path("b.tif"), 530, 300, &error);
    put_piece(writer, scene, (struct rect){ 100, 270, 430, 30 });
    put_piece(writer, scene, (struct rect){ 0, 0, 100, 300 });
    put_piece(writer, scene, (struct rect){ 100, 0, 430, 270 });
    assert_ok(scene_writer_finish(writer, &scene->facts, NULL, &error), error);
    write_and_release(scene);
    assert_runs("cmp a.tif b.tif");
}
END_TEST

START_TEST(a_missing_piece_writes_nothing)
{
    struct scene *scene = noisy_scene(20, 20, NULL);
    struct scene_writer *writer = scene_writer_begin(scratch_path("a.tif"), 20, 20, &error);
    put_piece(writer, scene, (struct rect){ 0, 0, 20, 19 });
    ck_assert(!scene_writer_finish(writer, &scene->facts, NULL, &error));
    ck_assert_str_eq(run("ls -A")->out, "");
    scene_release(scene);
}
END_TEST

START_TEST(exact_heights_come_back_bit_for_bit)
{
    struct scene *scene = noisy_scene(2, 2, NULL);
    const float heights_m[] = { 1234.567F, NAN, -0.001F, 0 };
    float read_m[4] = { 0 };
    const struct rect whole = { 0, 0, 2, 2 };
    struct scene_writer *writer = scene_writer_begin(scratch_path("a.tif"), 2, 2, &error);
    put_piece(writer, scene, whole);
    assert_ok(scene_writer_put_heights(writer, whole, heights_m, &error), error);
    assert_ok(scene_writer_finish(writer, &scene->facts, NULL, &error), error);
    scene_release(scene);
    scene = scene_file_open(scratch_path("a.tif"), &error);
    assert_ok(scene && scene_read_heights(scene, read_m, &error), error);
    for (int i = 0; i < 4; i++)
        ck_assert(isnan(heights_m[i]) ? isnan(read_m[i]) : read_m[i] == heights_m[i]);
    scene_release(scene);
}
END_TEST

static const char *const SYSTEMS[] = { "EPSG:2056", "EPSG:4326", "EPSG:32632+5773",
                                       "+proj=tmerc +lon_0=25 +ellps=WGS84",
                                       "+proj=longlat +R=1737400" };

START_TEST(gdal_lists_places_and_reads_the_pages)
{
    gdal_enter();
    char *wkt = crs_from_text(SYSTEMS[_i], &error);
    struct scene *scene = noisy_scene(300, 260, wkt);
    GDALDatasetH dataset = GDALOpen(write_and_release(scene_hold(scene)), GA_ReadOnly);
    ck_assert_ptr_nonnull(dataset);
    double transform[6];
    GDALGetGeoTransform(dataset, transform);
    ck_assert_mem_eq(transform, scene->facts.transform, sizeof transform);
    ck_assert_msg(crs_agree(GDALGetProjectionRef(dataset), wkt), "%s",
                  GDALGetProjectionRef(dataset));
    ck_assert_ptr_nonnull(GDALGetMetadataItem(dataset, "SUBDATASET_3_NAME", "SUBDATASETS"));
    ck_assert_str_eq(GDALGetMetadataItem(dataset, "TERRALUT_FORMAT", NULL), "1");
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    ck_assert_double_eq_tol(GDALGetRasterOffset(band, NULL), -10, 1e-9);
    static uint16_t seen[300 * 260], codes[300 * 260];
    assert_ok(scene_read(scene, scene->banks, 0, 0, (struct rect){ 0, 0, 300, 260 }, codes, &error),
              error);
    ck_assert(!GDALRasterIO(band, GF_Read, 0, 0, 300, 260, seen, 300, 260, GDT_UInt16, 0, 0));
    ck_assert(memcmp(seen, codes, sizeof seen) == 0);
    GDALClose(dataset);
    gdal_leave();
    free(wkt);
    scene_release(scene);
}
END_TEST

static long bytes_read_so_far(void)
{
    char line[64] = "";
    FILE *file = fopen("/proc/self/io", "r");
    ck_assert(file && fgets(line, sizeof line, file));
    fclose(file);
    return strtol(line + strlen("rchar:"), NULL, 10);
}

START_TEST(a_first_look_reads_as_much_of_a_large_scene_as_of_a_small_one)
{
    static uint16_t codes[200 * 200];
    long bytes[2];
    for (int i = 0; i < 2; i++) {
        const int side = i ? 2048 : 512;
        const char *path = write_and_release(noisy_scene(side, side, NULL));
        bytes[i] = -bytes_read_so_far();
        struct scene *scene = scene_file_open(path, &error);
        const struct rect corner = { 0, 0, 200, 200 };
        assert_ok(scene_read(scene, scene->banks, 0, 0, corner, codes, &error), error);
        assert_ok(scene_read(scene, scene->banks, 0, i ? 3 : 1, corner, codes, &error), error);
        bytes[i] += bytes_read_so_far();
        scene_release(scene);
    }
    ck_assert_int_gt(bytes[0], 2 * sizeof codes);
    ck_assert_int_lt(bytes[1], bytes[0] * 5 / 4);
}
END_TEST

START_TEST(every_cut_is_reported)
{
    const char *path = write_and_release(noisy_scene(40, 30, NULL));
    const int file = open(path, O_RDWR);
    for (off_t length = lseek(file, 0, SEEK_END) - 1; length > 40; length = length * 3 / 4) {
        ck_assert(ftruncate(file, length) == 0 && scene_file_is(path));
        ck_assert_ptr_null(scene_file_open(path, &error));
        assert_contains(error.message, "cut short");
    }
    close(file);
}
END_TEST

static void flip_bit(int file, off_t offset)
{
    uint8_t byte = 0;
    ck_assert(pread(file, &byte, 1, offset) == 1);
    byte ^= 1 << offset % 8;
    ck_assert(pwrite(file, &byte, 1, offset) == 1);
}

/* A flip in a tag that only other programs read does no harm. */
START_TEST(a_flipped_bit_is_reported_or_changes_nothing)
{
    struct scene *scene = noisy_scene(300, 8, NULL);
    const char *path = write_and_release(scene_hold(scene));
    const int file = open(path, O_RDWR);
    int reported = 0;
    for (off_t offset = 0; offset < lseek(file, 0, SEEK_END); offset += 1 + offset / 40) {
        flip_bit(file, offset);
        ck_assert(scene_file_is(path));
        if (scene_file_verify(path, NULL, &error)) {
            struct scene *read = scene_file_open(path, &error);
            for (int i = 0; i < 6; i++)
                assert_same_codes(scene, read, i > 1, i > 3, i % 2);
            scene_release(read);
        } else {
            assert_contains(error.message, path);
            reported++;
        }
        flip_bit(file, offset);
    }
    ck_assert_int_gt(reported, 200);
    close(file);
    scene_release(scene);
}
END_TEST

START_TEST(a_newer_format_says_so)
{
    const char *path = write_and_release(noisy_scene(4, 4, NULL));
    assert_runs("LC_ALL=C sed -i 's/scene format 1/scene format 2/' a.tif");
    ck_assert_ptr_null(scene_file_open(path, &error));
    assert_contains(error.message, "newer scene format version 2");
}
END_TEST

/* The first limit stops the spool, and the second only the finished file. */
START_TEST(a_full_disk_leaves_the_old_scene)
{
    const char *path = scratch_file("a.tif", "old");
    struct scene *scene = noisy_scene(50, 50, NULL);
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){ _i ? 40000 : 8000, limit.rlim_max });
    const bool written = scene_file_write(scene, path, NULL, &error);
    setrlimit(RLIMIT_FSIZE, &limit);
    ck_assert(!written);
    assert_contains(error.message, "Free some space");
    ck_assert_str_eq(run("cat a.tif; ls -A")->out, "olda.tif\n");
    scene_release(scene);
}
END_TEST

START_TEST(noise_comes_close_to_the_size_estimate)
{
    struct scene *scene = noisy_scene(1024, 1024, NULL);
    const double estimate = scene_file_most_bytes(1024, 1024, scene->banks, 2, false);
    write_and_release(scene);
    ck_assert_double_eq_tol(strtod(run("wc -c <a.tif")->out, NULL) / estimate, 1, 0.03);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, scenes_survive_a_write_and_a_read, 0, 16);
    tcase_add_test(tests, pieces_in_any_order_give_the_same_file);
    tcase_add_test(tests, a_missing_piece_writes_nothing);
    tcase_add_test(tests, exact_heights_come_back_bit_for_bit);
    tcase_add_loop_test(tests, gdal_lists_places_and_reads_the_pages, 0, COUNT_OF(SYSTEMS));
    if (access("/proc/self/io", R_OK) == 0)
        tcase_add_test(tests, a_first_look_reads_as_much_of_a_large_scene_as_of_a_small_one);
    else
        skip_test(a_first_look_reads_as_much_of_a_large_scene_as_of_a_small_one,
                  "this kernel does not count the bytes read");
    tcase_add_test(tests, every_cut_is_reported);
    tcase_add_test(tests, a_flipped_bit_is_reported_or_changes_nothing);
    tcase_add_test(tests, a_newer_format_says_so);
    tcase_add_loop_test(tests, a_full_disk_leaves_the_old_scene, 0, 2);
    tcase_add_test(tests, noise_comes_close_to_the_size_estimate);
}
