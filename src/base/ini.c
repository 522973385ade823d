#include "base/ini.h"

#include <glib.h>
#include <ini.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/maths.h"
#include "base/text.h"

struct ini_reader {
    const struct option_group *groups;
    const char *next; /* the start of the next line */
    char *line;       /* the current line, whole */
    int line_number;
    char folder[PATH_MAX];
    struct error *error;
    bool failed;
};

/* inih parses sections, comment lines and keys, and value_of() the values. inih cannot take a long
 * value, or one with " ;" in it, unless its globals are changed for the whole process. Indents are
 * dropped, as they would continue the line before. */
static char *feed_line(char *buffer, int room, void *context)
{
    struct ini_reader *reader = context;
    if (reader->failed || !*reader->next)
        return NULL;
    const char *start = reader->next + strspn(reader->next, " \t");
    const size_t length = strcspn(start, "\n");
    reader->next = start + length + (start[length] == '\n');
    reader->line_number++;
    memcpy(reader->line, start, length);
    reader->line[length] = '\0';
    const size_t shown = *start == '[' ? length : strcspn(reader->line, "=:") + 1;
    snprintf(buffer, (size_t)room, "%.*s\n", min_int((int)shown, room - 3), reader->line);
    return buffer;
}

/* A semicolon before a number separates the items of a list, as in "0,5 ; 0,25". */
static bool starts_comment(const char *at)
{
    const char next = at[*at ? 1 + strspn(at + 1, " \t+-") : 0];
    return g_ascii_isspace(at[-1]) && (*at == '#' || (*at == ';' && !g_ascii_isdigit(next)));
}

/* In place: what follows the '=', less its comment and quotes. */
static char *value_of(char *line)
{
    char *value = line + strcspn(line, "=:") + 1;
    value += strspn(value, " \t");
    char *end = *value == '"' || *value == '\'' ? strchr(value + 1, *value) : NULL;
    const char *after = end ? end + 1 + strspn(end + 1, " \t") : NULL;
    if (after && (!*after || *after == '#' || *after == ';')) {
        *end = '\0';
        return value + 1;
    }
    for (end = value; *end && !starts_comment(end);)
        end++;
    *end = '\0';
    return g_strchomp(value);
}

/* A plain word such as "landcover", unless the INI file's folder has a file of that name. */
static bool is_keyword(const struct ini_reader *reader, const char *value)
{
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", reader->folder, value);
    return !strpbrk(value, "./") && access(path, F_OK) != 0;
}

static bool set_key(struct ini_reader *reader, const char *key)
{
    void *target = NULL;
    const struct option *option =
        option_find(reader->groups, "", key + strspn(key, "-"), &target, reader->error);
    if (!option)
        return false;
    const bool list = option->kind == OPTION_TEXTS || option->kind == OPTION_PATHS;
    if (!list && option_is_given(option, target))
        return fail(reader->error, "%s is given twice. Keep one.", option->name);
    char *value = value_of(reader->line);
    /* Recipes from Windows have backslashes. */
    if (option->kind == OPTION_PATH || option->kind == OPTION_PATHS)
        g_strdelimit(value, "\\", '/');
    const char *folder = is_keyword(reader, value) ? NULL : reader->folder;
    return option_set(option, target, value, folder, reader->error);
}

static int take_key(void *context, const char *section, const char *key, const char *value)
{
    (void)section;
    /* A program that embeds us may have told inih to accept a key with no '='. */
    if (!value)
        return false;
    struct ini_reader *reader = context;
    reader->failed = !set_key(reader, key);
    return !reader->failed;
}

bool ini_parse_options(const char *path, const char *text, const struct option_group *groups,
                       struct error *error)
{
    struct ini_reader reader = { .groups = groups, .next = text, .error = error };
    const char *slash = strrchr(path, '/');
    if (slash)
        snprintf(reader.folder, sizeof reader.folder, "%.*s", (int)(slash - path) + (slash == path),
                 path);
    reader.line = allocate(strlen(text) + 2, 1, error);
    if (!reader.line)
        return false;
    const int bad_line = ini_parse_stream(feed_line, &reader, take_key, &reader);
    free(reader.line);
    if (bad_line == 0)
        return true;
    if (!reader.failed || bad_line != reader.line_number)
        return fail(error, "%s:%d: expected key = value, a [section] or a # comment.", path,
                    bad_line);
    return fail(error, "%s:%d: %s", path, bad_line, error->message);
}

bool ini_read_options(const char *path, const struct option_group *groups, struct error *error)
{
    g_autofree char *text = text_read(path, INI_BYTES_MOST, error);
    return text && ini_parse_options(path, text, groups, error);
}
