#include "base/option.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/suggest.h"

bool texts_add(struct texts *texts, const char *text, struct error *error)
{
    char **grown = realloc(texts->at, ((size_t)texts->count + 1) * sizeof *grown);
    if (grown)
        texts->at = grown;
    if (!grown || !(grown[texts->count] = strdup(text)))
        return fail(error, "out of memory");
    texts->count++;
    return true;
}

void texts_free(struct texts *texts)
{
    for (int i = 0; i < texts->count; i++)
        free(texts->at[i]);
    free(texts->at);
    *texts = (struct texts){ 0 };
}

const struct option *option_find(const struct option_group *groups, const char *prefix,
                                 const char *name, void **target, struct error *error)
{
    struct suggestion suggestion = suggestion_for(name);
    for (const struct option_group *group = groups; group->table; group++)
        for (const struct option *option = group->table; option->name; option++) {
            if (names_match(option->name, name)) {
                *target = group->target;
                return option;
            }
            suggestion_offer(&suggestion, prefix, option->name);
        }
    error_set(error, true, "unknown %s %s%.80s.%s", *prefix ? "flag" : "key", prefix, name,
              suggestion.text);
    return NULL;
}

static bool set_flag(const struct option *option, bool *flag, const char *text, struct error *error)
{
    struct suggestion unused = suggestion_for("");
    const int place = text ? find_word("yes|no|true|false|on|off|1|0", text, &unused) : 1;
    *flag = place % 2 == 1;
    return place || fail_usage(error, "%s takes yes or no, not \"%.80s\".", option->name, text);
}

static bool set_choice(const struct option *option, int *choice, const char *text,
                       struct error *error)
{
    struct suggestion suggestion = suggestion_for(text);
    *choice = find_word(option->value, text, &suggestion);
    return *choice || fail_usage(error, "%s takes %s, not \"%.80s\".%s", option->name,
                                 option->value, text, suggestion.text);
}

static bool set_numbers(const struct option *option, struct numbers *numbers, const char *text,
                        struct error *error)
{
    const bool size = option->kind == OPTION_SIZE;
    const bool whole = option->kind != OPTION_NUMBERS;
    const int fewest = size ? 2 : (option->fewest ? option->fewest : 1);
    const int most = option->most > fewest ? option->most : fewest;
    char list[1024];
    snprintf(list, sizeof list, "%s", text);
    char *times = size ? strpbrk(list, "xX") : NULL;
    if (times)
        *times = ',';

    struct numbers read = { 0 };
    read.count = number_parse_list(list, read.at, most);
    if (read.count < fewest)
        return fail_usage(error, "%s takes %s, not \"%.80s\".%s", option->name, option->value, text,
                          strchr(text, ',') ? " Write decimals with a point, and no thousands mark."
                                            : "");
    for (int i = 0; i < read.count; i++) {
        const double value = read.at[i];
        if (value < option->low || value > option->high || (whole && value != floor(value)))
            return fail_usage(error, "%s takes %snumbers from %.10g to %.10g, not %.10g.",
                              option->name, whole ? "whole " : "", option->low, option->high,
                              value);
    }
    *numbers = read;
    return true;
}

static bool set_place(const struct option *option, void *field, const char *text,
                      struct error *error)
{
    struct place place;
    if (!place_parse(text, &place) || (place.count == 3 && option->most != 3))
        return fail_usage(
            error, "%s takes %s, or a place such as 46.8N,9.8E, not \"%.80s\".%s", option->name,
            strcmp(option->value, "PLACE") ? option->value : "X,Y", text,
            strchr(text, ',') ? " Write decimals with a point, and no thousands mark." : "");
    const double most = option->kind == OPTION_PLACE ? 1e9 : 360;
    for (int i = 0; i < place.count; i++)
        if (fabs(place.at[i]) > most)
            return fail_usage(error, "%s takes numbers from %.10g to %.10g, not %.10g.",
                              option->name, -most, most, place.at[i]);
    if (option->kind == OPTION_PLACE)
        *(struct place *)field = place;
    else
        *(struct numbers *)field =
            (struct numbers){ 2, { place.at[place.lettered], place.at[!place.lettered] } };
    return true;
}

static bool is_relative_path(const char *text)
{
    double numbers[NUMBERS_MOST];
    return text[0] != '/' && !strstr(text, "://") &&
           number_parse_list(text, numbers, NUMBERS_MOST) < 0;
}

static bool set_text(const struct option *option, void *field, const char *text, const char *folder,
                     struct error *error)
{
    const bool path = option->kind == OPTION_PATH || option->kind == OPTION_PATHS;
    const bool named = path && strchr(option->value, '=') && strchr(text, '=');
    const int name_bytes = named ? (int)strcspn(text, "=") + 1 : 0;
    const char *rest = text + name_bytes + (named ? strspn(text + name_bytes, " \t") : 0);
    const bool moved = path && folder && *folder && *rest && is_relative_path(rest);
    char *full = NULL;
    if (asprintf(&full, "%.*s%s%s%s", name_bytes, text, moved ? folder : "", moved ? "/" : "",
                 rest) < 0)
        return fail(error, "out of memory");
    if (option->kind == OPTION_TEXT || option->kind == OPTION_PATH) {
        free(*(char **)field);
        *(char **)field = full;
        return true;
    }
    const bool added = texts_add(field, full, error);
    free(full);
    return added;
}

bool option_set(const struct option *option, void *target, const char *text, const char *folder,
                struct error *error)
{
    void *field = (char *)target + option->offset;
    if (option->kind == OPTION_FLAG)
        return set_flag(option, field, text, error);
    if (!text || !*text)
        return fail_usage(error, "%s needs a value: %s.", option->name, option->value);
    struct numbers whole;
    switch (option->kind) {
    case OPTION_INTEGER:
        if (!set_numbers(option, &whole, text, error))
            return false;
        *(int *)field = (int)whole.at[0];
        return true;
    case OPTION_NUMBERS:
    case OPTION_SIZE:
        return set_numbers(option, field, text, error);
    case OPTION_PLACE:
    case OPTION_LAT_LON:
        return set_place(option, field, text, error);
    case OPTION_CHOICE:
        return set_choice(option, field, text, error);
    default:
        return set_text(option, field, text, folder, error);
    }
}

bool option_is_given(const struct option *option, const void *target)
{
    const void *field = (const char *)target + option->offset;
    if (option->kind == OPTION_FLAG)
        return *(const bool *)field;
    if (option->kind == OPTION_TEXT || option->kind == OPTION_PATH)
        return *(char *const *)field != NULL;
    return *(const int *)field != 0; /* the other kinds are an int, or start with their count */
}

static bool copy_option(const struct option *option, void *to, const void *from,
                        struct error *error)
{
    void *field = (char *)to + option->offset;
    const void *source = (const char *)from + option->offset;
    const struct texts *texts = source;
    switch (option->kind) {
    case OPTION_FLAG:
        *(bool *)field = true;
        return true;
    case OPTION_INTEGER:
    case OPTION_CHOICE:
        *(int *)field = *(const int *)source;
        return true;
    case OPTION_NUMBERS:
    case OPTION_SIZE:
    case OPTION_LAT_LON:
        *(struct numbers *)field = *(const struct numbers *)source;
        return true;
    case OPTION_PLACE:
        *(struct place *)field = *(const struct place *)source;
        return true;
    case OPTION_TEXT:
    case OPTION_PATH:
        return set_text(option, field, *(char *const *)source, NULL, error);
    default:
        texts_free(field);
        for (int i = 0; i < texts->count; i++)
            if (!texts_add(field, texts->at[i], error))
                return false;
        return true;
    }
}

bool options_overlay(const struct option *table, void *to, const void *from, struct error *error)
{
    for (const struct option *option = table; option->name; option++)
        if (option_is_given(option, from) && !copy_option(option, to, from, error))
            return false;
    return true;
}

void options_free(const struct option *table, void *target)
{
    for (const struct option *option = table; option->name; option++) {
        void *field = (char *)target + option->offset;
        if (option->kind == OPTION_TEXT || option->kind == OPTION_PATH) {
            free(*(char **)field);
            *(char **)field = NULL;
        } else if (option->kind == OPTION_TEXTS || option->kind == OPTION_PATHS) {
            texts_free(field);
        }
    }
}
