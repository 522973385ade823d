#include "scene/file/seal.h"

#include <fcntl.h>
#include <glib.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/output.h"
#include "scene/file/tile.h"

static const char MARK[] = "\nterralut scene format ";

struct seal {
    char text[SEAL_BYTES + 1];
};

static struct seal seal_for(uint64_t file_bytes, const char *description, size_t length)
{
    struct seal seal;
    char line[SEAL_BYTES];
    snprintf(line, sizeof line, "%s%d bytes %" PRIu64 " description %zu crc %08lx", MARK,
             SCENE_FORMAT, file_bytes, length, crc32_z(0, (const Bytef *)description, length));
    snprintf(seal.text, sizeof seal.text, "%-*s\n", SEAL_BYTES - 1, line);
    return seal;
}

bool seal_write(int file, const char *description)
{
    const size_t length = strlen(description);
    const off_t end = lseek(file, 0, SEEK_END);
    const struct seal seal = seal_for((uint64_t)end + length + SEAL_BYTES, description, length);
    return end >= 0 && write_all(file, description, length) &&
           write_all(file, seal.text, SEAL_BYTES) && lseek(file, SEAL_OFFSET, SEEK_SET) >= 0 &&
           write_all(file, seal.text, SEAL_BYTES);
}

/* As much as the file has there, padded with zeros. */
static struct seal seal_at(int file, off_t offset)
{
    struct seal seal = { { 0 } };
    if (pread(file, seal.text, SEAL_BYTES, offset) < 0)
        seal.text[0] = '\0';
    return seal;
}

static bool has_mark(const struct seal *seal)
{
    return strncmp(seal->text, MARK, strlen(MARK)) == 0;
}

bool scene_file_is(const char *path)
{
    /* Looking into a pipe would eat its start. */
    struct stat info;
    if (stat(path, &info) != 0 || !S_ISREG(info.st_mode))
        return false;
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    const struct seal first = seal_at(file, SEAL_OFFSET);
    const struct seal last = seal_at(file, info.st_size - SEAL_BYTES);
    close(file);
    return has_mark(&first) || has_mark(&last);
}

bool scene_file_damaged(const char *path, const char *cause, struct error *error)
{
    return fail(error, "%s is damaged: %s. Copy it again, or make it anew with terralut prepare.",
                path, cause);
}

static uint64_t number_after(const struct seal *seal, const char *word)
{
    const char *found = strstr(seal->text, word);
    return found ? strtoull(found + strlen(word), NULL, 10) : 0;
}

static bool check_seals(const struct seal *first, const struct seal *last, const char *path,
                        uint64_t file_bytes, struct error *error)
{
    if (!has_mark(first))
        return has_mark(last)
                   ? scene_file_damaged(path, "its start is overwritten", error)
                   : fail(error, "%s is not a scene file. See terralut prepare --help.", path);
    const uint64_t format = number_after(first, MARK), promised = number_after(first, " bytes ");
    if (format > SCENE_FORMAT)
        return fail(error,
                    "%s has the newer scene format version %" PRIu64 ", and this terralut reads "
                    "version %d. Upgrade terralut, or prepare the scene again.",
                    path, format, SCENE_FORMAT);
    char cause[128] = "it is cut short";
    if (file_bytes < promised)
        snprintf(cause, sizeof cause, "it is cut short, with %" PRIu64 " of its %" PRIu64 " bytes",
                 file_bytes, promised);
    if (file_bytes < promised || file_bytes < SEAL_OFFSET + 2 * SEAL_BYTES)
        return scene_file_damaged(path, cause, error);
    if (memcmp(first->text, last->text, SEAL_BYTES) != 0)
        return scene_file_damaged(path, "it has been changed since it was written", error);
    return true;
}

char *seal_read(int file, const char *path, uint64_t *file_bytes, struct error *error)
{
    const off_t end = lseek(file, 0, SEEK_END);
    *file_bytes = end < 0 ? 0 : (uint64_t)end;
    const struct seal first = seal_at(file, SEAL_OFFSET), last = seal_at(file, end - SEAL_BYTES);
    if (!check_seals(&first, &last, path, *file_bytes, error))
        return NULL;
    const uint64_t length = number_after(&first, " description ");
    const bool fits = length <= DESCRIPTION_BYTES_MOST && length <= *file_bytes - SEAL_BYTES;
    g_autofree char *description = allocate(fits ? length + 1 : 1, 1, error);
    if (!description)
        return NULL;
    if (fits && read_extent(file, (struct file_span){ *file_bytes - SEAL_BYTES - length, length },
                            description)) {
        const struct seal expected = seal_for(*file_bytes, description, length);
        if (memcmp(expected.text, first.text, SEAL_BYTES) == 0)
            return g_steal_pointer(&description);
    }
    scene_file_damaged(path, "its description fails its checksum", error);
    return NULL;
}
