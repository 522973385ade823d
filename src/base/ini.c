#include "base/ini.h"

#include <ctype.h>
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
    const char *next; /* the line after this one */
    char *line;       /* all of this one */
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
    struct ini_reader *reading = context;
    if (reading->failed || !*reading->next)
        return NULL;
    const char *start = reading->next + strspn(reading->next, " \t");
    const size_t length = strcspn(start, "\n");
    reading->next = start + length + (start[length] == '\n');
    reading->line_number++;
    memcpy(reading->line, start, length);
    reading->line[length] = '\0';
    const size_t shown = *start == '[' ? length : strcspn(reading->line, "=:") + 1;
    snprintf(buffer, (size_t)room, "%.*s\n", min_int((int)shown, room - 3), reading->line);
    return buffer;
}

/* A semicolon before a number separates the items of a list, as in "0,5 ; 0,25". */
static bool starts_comment(const char *at)
{
    const char next = at[*at ? 1 + strspn(at + 1, " \t+-") : 0];
    return isblank((unsigned char)at[-1]) &&
           (*at == '#' || (*at == ';' && !isdigit((unsigned char)next)));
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
    while (end > value && isblank((unsigned char)end[-1]))
        end--;
    *end = '\0';
    return value;
}

/* A plain word such as "landcover", unless a file of that name lies beside this one. */
static bool is_keyword(const struct ini_reader *reading, const char *value)
{
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", reading->folder, value);
    return !strpbrk(value, "./") && access(path, F_OK) != 0;
}

static bool set_key(struct ini_reader *reading, const char *key)
{
    void *target = NULL;
    const struct option *option =
        option_find(reading->groups, "", key + strspn(key, "-"), &target, reading->error);
    if (!option)
        return false;
    const bool list = option->kind == OPTION_TEXTS || option->kind == OPTION_PATHS;
    if (!list && option_is_given(option, target))
        return fail(reading->error, "%s is given twice. Keep one.", option->name);
    char *value = value_of(reading->line);
    /* As written on Windows. */
    if (option->kind == OPTION_PATH || option->kind == OPTION_PATHS)
        for (char *slash = value; (slash = strchr(slash, '\\'));)
            *slash = '/';
    const char *folder = is_keyword(reading, value) ? NULL : reading->folder;
    return option_set(option, target, value, folder, reading->error);
}

static int take_key(void *context, const char *section, const char *key, const char *value)
{
    (void)section;
    /* A program that embeds us may have told inih to accept a key with no '='. */
    if (!value)
        return false;
    struct ini_reader *reading = context;
    reading->failed = !set_key(reading, key);
    return !reading->failed;
}

bool ini_parse_options(const char *path, const char *text, const struct option_group *groups,
                       struct error *error)
{
    struct ini_reader reading = { .groups = groups, .next = text, .error = error };
    const char *slash = strrchr(path, '/');
    if (slash)
        snprintf(reading.folder, sizeof reading.folder, "%.*s",
                 (int)(slash - path) + (slash == path), path);
    reading.line = allocate(strlen(text) + 2, 1, error);
    if (!reading.line)
        return false;
    const int bad_line = ini_parse_stream(feed_line, &reading, take_key, &reading);
    free(reading.line);
    if (bad_line == 0)
        return true;
    if (!reading.failed || bad_line != reading.line_number)
        return fail(error, "%s:%d: expected key = value, a [section] or a # comment.", path,
                    bad_line);
    return fail(error, "%s:%d: %s", path, bad_line, error->message);
}

bool ini_read_options(const char *path, const struct option_group *groups, struct error *error)
{
    char *text = text_read(path, INI_BYTES_MOST, error);
    const bool ok = text && ini_parse_options(path, text, groups, error);
    free(text);
    return ok;
}
