#include "base/ledger.h"

#include <limits.h>
#include <pthread.h>
#include <search.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { KEY_BYTES = NAME_MAX + 64 };

struct ledger_entry {
    char *key, *name;
    bool is_input;
    const void *owner;
};

static struct {
    atomic_bool open;
    pthread_mutex_t lock;
    void *entries; /* a tsearch() tree */
} ledger = { .lock = PTHREAD_MUTEX_INITIALIZER };

void ledger_open(void)
{
    ledger.open = true;
}

bool ledger_is_open(void)
{
    return ledger.open;
}

static void free_entry(void *item)
{
    struct ledger_entry *entry = item;
    free(entry->key);
    free(entry->name);
    free(entry);
}

void ledger_close(void)
{
    pthread_mutex_lock(&ledger.lock);
    ledger.open = false;
    tdestroy(ledger.entries, free_entry);
    ledger.entries = NULL;
    pthread_mutex_unlock(&ledger.lock);
}

static int compare_keys(const void *a, const void *b)
{
    return strcmp(((const struct ledger_entry *)a)->key, ((const struct ledger_entry *)b)->key);
}

/* A file is its inode and its date, as inodes are used again. One that does not exist yet is its
 * folder's inode and its name. */
static bool make_key(const char *path, char key[KEY_BYTES])
{
    struct stat info;
    const char *name = "";
    if (stat(path, &info) != 0) {
        char folder[PATH_MAX];
        name = basename(path);
        snprintf(folder, sizeof folder, "%.*s.", (int)(name - path), path);
        if (stat(folder, &info) != 0)
            return false;
    }
    const struct timespec date = S_ISREG(info.st_mode) ? info.st_mtim : (struct timespec){ 0 };
    snprintf(key, KEY_BYTES, "%jx:%jx:%jx/%.255s", (uintmax_t)info.st_dev, (uintmax_t)info.st_ino,
             (uintmax_t)date.tv_sec * 1000000000U + (uintmax_t)date.tv_nsec, name);
    return true;
}

static bool refuse(const char *output, const char *input, struct error *error)
{
    return fail(error, "the output %s would overwrite the input %s. Choose another name.", output,
                input);
}

static bool agree(struct ledger_entry *old, const struct ledger_entry *added, struct error *error)
{
    if (old->is_input != added->is_input)
        return old->is_input ? refuse(added->name, old->name, error)
                             : refuse(old->name, added->name, error);
    if (!old->owner)
        old->owner = added->owner;
    return !added->owner || old->owner == added->owner ||
           fail_usage(error, "%s is named for two outputs. Give each its own name.", added->name);
}

static bool add(const char *path, const char *name, bool is_input, const void *owner,
                struct error *error)
{
    char key[KEY_BYTES];
    if (!ledger.open || !make_key(path, key))
        return true;
    struct ledger_entry *entry = allocate(1, sizeof *entry, error);
    if (!entry)
        return false;
    *entry = (struct ledger_entry){ strdup(key), strdup(name), is_input, owner };
    pthread_mutex_lock(&ledger.lock);
    struct ledger_entry **found =
        entry->key && entry->name ? tsearch(entry, &ledger.entries, compare_keys) : NULL;
    const bool kept = found && *found == entry;
    const bool ok = found ? agree(*found, entry, error) : fail(error, "out of memory");
    pthread_mutex_unlock(&ledger.lock);
    if (!kept)
        free_entry(entry);
    return ok;
}

static bool is_file(const char *path)
{
    struct stat info;
    return stat(path, &info) == 0 && S_ISREG(info.st_mode);
}

static bool may_start_path(const char *name, const char *at)
{
    if (at == name || strchr(":\"{", at[-1]))
        return true;
    if (at[-1] != '/')
        return false;
    const char *before = memrchr(name, '/', (size_t)(at - 1 - name));
    return before && strncmp(before, "/vsi", 4) == 0;
}

/* The longest part of a name such as GPKG:a.gpkg:dtm or /vsizip/{a.zip}/b.tif that is a file. */
static bool find_file(const char *name, char path[PATH_MAX])
{
    const size_t length = strnlen(name, PATH_MAX - 1);
    size_t best = 0;
    for (size_t start = 0; start + best < length; start++)
        for (size_t end = length; may_start_path(name, name + start) && end > start + best; end--) {
            char part[PATH_MAX];
            if (!strchr(":\"}/", name[end]))
                continue;
            snprintf(part, sizeof part, "%.*s", (int)(end - start), name + start);
            if (is_file(part)) {
                best = end - start;
                memcpy(path, part, best + 1);
            }
        }
    return best > 0;
}

bool ledger_add_input(const char *name, struct error *error)
{
    char path[PATH_MAX];
    return !ledger.open || !find_file(name, path) || add(path, path, true, NULL, error);
}

bool ledger_add_output(const char *path, const char *target, const void *owner, struct error *error)
{
    return add(target, path, false, owner, error);
}

bool ledger_has_input(const char *path)
{
    char key[KEY_BYTES];
    if (!ledger.open || !make_key(path, key))
        return false;
    pthread_mutex_lock(&ledger.lock);
    struct ledger_entry **found =
        tfind(&(struct ledger_entry){ .key = key }, &ledger.entries, compare_keys);
    const bool is_input = found && (*found)->is_input;
    pthread_mutex_unlock(&ledger.lock);
    return is_input;
}

bool output_differs_from_input(const char *output_path, const char *input_name, struct error *error)
{
    char path[PATH_MAX], written[KEY_BYTES], read[KEY_BYTES];
    return !is_file(output_path) || !find_file(input_name, path) ||
           !make_key(output_path, written) || !make_key(path, read) || strcmp(written, read) != 0 ||
           refuse(output_path, path, error);
}
