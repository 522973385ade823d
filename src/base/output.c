#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SLOT_COUNT = 256, LINKS_MOST = 40, NAMES_TRIED = 1000, NAME_TAIL_BYTES = 200 };
enum slot_state { SLOT_FREE, SLOT_TAKEN, SLOT_FILLED };

/* Global, as a signal handler has no other way to find these. */
static struct {
    atomic_int state;
    char path[PATH_MAX];
} open_temporaries[SLOT_COUNT];

static const char *advice_for(int cause)
{
    switch (cause) {
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
        return "Free some space, or write to another disk.";
    case ENOENT:
    case ENOTDIR:
        return "Make its folder first.";
    case EISDIR:
        return "Name a file inside it.";
    case EACCES:
    case EPERM:
        return "Check the permissions of the file and its folder, or choose another path.";
    default:
        return "Choose another path.";
    }
}

bool output_failed(const char *path, int cause, struct error *error)
{
    char text[128];
    return fail(error, "cannot write %s: %s. %s", path, strerror_r(cause, text, sizeof text),
                advice_for(cause));
}

/* With its closing slash. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

static bool join(char joined[PATH_MAX], const char *beside, const char *name)
{
    const int kept = name[0] == '/' ? 0 : folder_length(beside);
    errno = ENAMETOOLONG;
    return snprintf(joined, PATH_MAX, "%.*s%s", kept, beside, name) < PATH_MAX;
}

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* /dev/stdout leads to such a link. Even if a file is behind it, the shell owns that file. */
static bool is_descriptor_link(const struct stat *link)
{
    struct stat process;
    return lstat("/proc/self", &process) == 0 && process.st_dev == link->st_dev;
}

/* Unlike realpath(), this also follows a link to a file that does not exist yet. */
static bool follow_links(struct output *output)
{
    for (int hop = 0; hop < LINKS_MOST; hop++) {
        struct stat info;
        if (lstat(output->target, &info) != 0)
            return errno == ENOENT;
        if (S_ISDIR(info.st_mode)) {
            errno = EISDIR;
            return false;
        }
        if (!S_ISLNK(info.st_mode) || is_descriptor_link(&info)) {
            output->stream = !S_ISREG(info.st_mode);
            return access(output->target, W_OK) == 0;
        }
        char link[PATH_MAX] = "", next[PATH_MAX];
        if (readlink(output->target, link, sizeof link - 1) < 0 ||
            !join(next, output->target, link))
            return false;
        memcpy(output->target, next, sizeof next);
    }
    errno = ELOOP;
    return false;
}

static bool still_named(int file, const char *path)
{
    struct stat opened, named;
    return fstat(file, &opened) == 0 && lstat(path, &named) == 0 && same_file(&opened, &named);
}

/* A writer locks its temporary, so one without a lock was left by a process that has ended. */
static void remove_if_stale(const char *path)
{
    const int file = open(path, O_WRONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return;
    if (flock(file, LOCK_EX | LOCK_NB) == 0 && still_named(file, path))
        unlink(path);
    close(file);
}

static bool name_temporary(struct output *output, int attempt)
{
    const char *name = output->path + folder_length(output->path);
    while (strlen(name) > NAME_TAIL_BYTES || (*name & 0xc0) == 0x80)
        name++;
    const char *folder = getenv("TMPDIR");
    char hidden[PATH_MAX];
    if (output->stream)
        snprintf(hidden, sizeof hidden, "%s/.terralut-%d-%s", folder && *folder ? folder : "/tmp",
                 attempt, name);
    else
        snprintf(hidden, sizeof hidden, ".terralut-%d-%s", attempt, name);
    return join(output->temporary, output->stream ? "" : output->target, hidden);
}

static bool create_temporary(struct output *output)
{
    /* Private until it takes the old file's permissions. */
    const mode_t mode = access(output->target, F_OK) == 0 ? 0600 : 0666;
    for (int attempt = 0; attempt < NAMES_TRIED; attempt++) {
        if (!name_temporary(output, attempt))
            return false;
        remove_if_stale(output->temporary);
        output->lock = open(output->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (output->lock < 0 && errno != EEXIST)
            return false;
        if (output->lock < 0)
            continue;
        /* Another writer may have removed it as stale before it was locked. */
        flock(output->lock, LOCK_EX);
        if (still_named(output->lock, output->temporary))
            return true;
        close(output->lock);
    }
    errno = EEXIST;
    return false;
}

static int take_slot(void)
{
    for (int i = 0; i < SLOT_COUNT; i++) {
        int expected = SLOT_FREE;
        if (atomic_compare_exchange_strong(&open_temporaries[i].state, &expected, SLOT_TAKEN))
            return i + 1;
    }
    return 0;
}

static void set_slot(int slot, enum slot_state state)
{
    atomic_store(&open_temporaries[slot - 1].state, (int)state);
}

static bool find_target(struct output *output, const char *path, const void *owner,
                        struct error *error)
{
    *output = (struct output){ .lock = -1 };
    if (!*path)
        return fail_usage(error, "the output's name is empty.");
    if (!join(output->path, "", path) || !join(output->target, "", path) || !follow_links(output))
        return output_failed(path, errno, error);
    return ledger_add_output(path, output->target, owner, error);
}

bool output_reserve(const char *path, const void *owner, struct error *error)
{
    struct output output;
    return find_target(&output, path, owner, error);
}

bool output_begin(struct output *output, const char *path, struct error *error)
{
    if (!find_target(output, path, NULL, error))
        return false;
    const int slot = take_slot();
    if (!slot)
        return output_failed(path, EMFILE, error);
    if (!create_temporary(output)) {
        set_slot(slot, SLOT_FREE);
        return output_failed(path, errno, error);
    }
    memcpy(open_temporaries[slot - 1].path, output->temporary, PATH_MAX);
    set_slot(slot, SLOT_FILLED);
    output->slot = slot;
    return true;
}

static void release(struct output *output)
{
    set_slot(output->slot, SLOT_FREE);
    close(output->lock);
    output->slot = 0;
}

void output_abandon(struct output *output)
{
    if (!output->slot)
        return;
    unlink(output->temporary);
    release(output);
}

static bool fail_and_abandon(struct output *output, struct error *error)
{
    output_failed(output->path, errno, error);
    output_abandon(output);
    return false;
}

bool write_all(int file, const void *bytes, size_t length)
{
    while (length > 0) {
        const ssize_t written = write(file, bytes, length);
        if (written < 0 && errno == EINTR)
            continue;
        if (written < 0)
            return false;
        bytes = (const char *)bytes + written;
        length -= (size_t)written;
    }
    return true;
}

/* Keeps the errno of the first failure. */
static bool close_after(int file, bool ok)
{
    const int cause = errno;
    const bool closed = close(file) == 0;
    if (!ok)
        errno = cause;
    return ok && closed;
}

static bool send_to_stream(int file, const char *target)
{
    const int stream = open(target, O_WRONLY | O_APPEND | O_NOCTTY | O_CLOEXEC);
    if (stream < 0)
        return false;
    char block[65536];
    ssize_t length = 0;
    do
        length = read(file, block, sizeof block);
    while (length > 0 && write_all(stream, block, (size_t)length));
    return close_after(stream, length == 0);
}

static bool move_into_place(int file, const struct output *output)
{
    struct stat old;
    if (stat(output->target, &old) == 0) {
        /* Sync only when replacing a file, which a power cut could otherwise destroy. */
        if (fdatasync(file) != 0 && errno != EINVAL)
            return false;
        const bool same_owner = fchown(file, old.st_uid, old.st_gid) == 0;
        fchmod(file, old.st_mode & (same_owner ? 07777 : 0777));
    }
    return rename(output->temporary, output->target) == 0;
}

bool output_commit(struct output *output, struct error *error)
{
    const int file = open(output->temporary, O_RDONLY | O_CLOEXEC);
    if (file < 0 || !close_after(file, output->stream ? send_to_stream(file, output->target)
                                                      : move_into_place(file, output)))
        return fail_and_abandon(output, error);
    if (output->stream)
        unlink(output->temporary);
    release(output);
    return true;
}

bool output_check(const char *path, struct error *error)
{
    struct output output;
    const bool ok = output_begin(&output, path, error);
    output_abandon(&output);
    return ok && output_reserve(path, path, error);
}

int output_scratch(const char *path, struct error *error)
{
    struct output output;
    if (!output_begin(&output, path, error))
        return -1;
    const int file = open(output.temporary, O_RDWR | O_CLOEXEC);
    if (file < 0)
        output_failed(path, errno, error);
    output_abandon(&output);
    return file;
}

bool output_fill(struct output *output, const void *bytes, size_t length, struct error *error)
{
    const int file = open(output->temporary, O_WRONLY | O_TRUNC | O_CLOEXEC);
    return (file >= 0 && close_after(file, write_all(file, bytes, length))) ||
           fail_and_abandon(output, error);
}

FILE *output_open(struct output *output, const char *path, struct error *error)
{
    if (!output_begin(output, path, error))
        return NULL;
    FILE *file = fopen(output->temporary, "we");
    if (!file)
        fail_and_abandon(output, error);
    return file;
}

bool output_close(struct output *output, FILE *file, bool complete, struct error *error)
{
    const bool unharmed = !ferror(file), written = fclose(file) == 0 && unharmed;
    if (complete)
        return written ? output_commit(output, error) : fail_and_abandon(output, error);
    output_abandon(output);
    return false;
}

void output_abandon_all(void)
{
    for (int i = 0; i < SLOT_COUNT; i++)
        if (atomic_load(&open_temporaries[i].state) == SLOT_FILLED)
            unlink(open_temporaries[i].path);
}
