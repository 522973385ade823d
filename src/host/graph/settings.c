#include "host/graph/settings.h"

#include <stdlib.h>

#include "base/key.h"
#include "base/number.h"
#include "base/suggest.h"

struct loaded_datum {
    struct datum datum;
    const struct data_kind *kind;
    void *data;
    struct loaded_datum *earlier;
};

static struct loaded_datum *load_datum(struct settings *settings, const struct data_kind *kind,
                                       const char *text, bool from_user, struct error *error)
{
    struct loaded_datum *loaded = allocate(1, sizeof *loaded, error);
    void *data = loaded ? kind->load(text, from_user, error) : NULL;
    if (!data) {
        free(loaded);
        return NULL;
    }
    /* Keyed by order, not by name: a file may have changed since it was last loaded. */
    const uint64_t key = key_with(settings->loaded ? settings->loaded->datum.key : 0, 4);
    *loaded = (struct loaded_datum){ { key, kind->name, data }, kind, data, settings->loaded };
    settings->loaded = loaded;
    return loaded;
}

const struct datum *settings_datum(struct settings *settings, int place, struct error *error)
{
    struct setting *setting = &settings->at[place];
    const struct definition *definition = settings->program->parameters[place];
    if (setting->given)
        return &setting->chosen->datum;
    if (!setting->fallback)
        setting->fallback = load_datum(settings, definition->data_kind,
                                       definition->parameter.default_text, false, error);
    return setting->fallback ? &setting->fallback->datum : NULL;
}

static const struct definition *find_parameter(const struct program *program, const char *name,
                                               struct error *error)
{
    struct suggestion suggestion = suggestion_for(name);
    const struct definition *found = NULL;
    /* The latest wins, but a part's private parameter never hides a program's own. */
    for (int place = 0; place < program->parameter_count; place++) {
        const struct definition *each = program->parameters[place];
        if (names_match(each->name, name) && (!found || found->is_private || !each->is_private))
            found = each;
        suggestion_offer(&suggestion, "", each->name);
    }
    if (found)
        return found;
    error_set(error, true, "%s has no parameter named %s.%s", program->name, name,
              *suggestion.text ? suggestion.text
                               : " terralut luts lists each program's parameters.");
    return NULL;
}

static bool read_numbers(const struct parameter *parameter, const char *text, double *values,
                         struct error *error)
{
    const int count = number_parse_list(text, values, parameter->count);
    if (count != 1 && parameter->count == 1)
        return fail_usage(error, "%s takes one number, not \"%s\".", parameter->name, text);
    if (count != 1 && count != parameter->count)
        return fail_usage(error, "%s takes one number, or %d with commas between them, not \"%s\".",
                          parameter->name, parameter->count, text);
    for (int i = 0; i < parameter->count; i++) {
        values[i] = values[i < count ? i : 0];
        if (values[i] < parameter->low || values[i] > parameter->high)
            return fail_usage(error, "%s must be from %g to %g%s%s, not %g.", parameter->name,
                              parameter->low, parameter->high, *parameter->unit ? " " : "",
                              parameter->unit, values[i]);
    }
    return true;
}

static bool read_value(struct settings *settings, const struct definition *definition,
                       const char *text, struct setting *setting, struct error *error)
{
    const struct parameter *parameter = &definition->parameter;
    if (parameter->kind == PARAMETER_NUMBERS)
        return read_numbers(parameter, text, setting->values, error);
    if (parameter->kind == PARAMETER_DATA)
        return (setting->chosen = load_datum(settings, definition->data_kind, text, true, error)) !=
               NULL;
    setting->values[0] = choice_place(parameter, text);
    return setting->values[0] >= 0 || fail_usage(error, "%s is one of %s, not \"%s\".",
                                                 parameter->name, parameter->choices, text);
}

bool settings_assign(struct settings *settings, const char *assignment, struct error *error)
{
    const char *equals = strchr(assignment, '=');
    if (!equals)
        return fail_usage(error, "\"%s\" sets nothing. Write NAME=VALUE.", assignment);
    g_autofree char *name = g_strstrip(g_strndup(assignment, (size_t)(equals - assignment)));
    g_autofree char *text = g_strstrip(g_strdup(equals + 1));
    const struct definition *definition = find_parameter(settings->program, name, error);
    if (!definition)
        return false;
    struct setting setting = settings->at[definition->parameter_place];
    setting.given = *text != '\0';
    if (setting.given && !read_value(settings, definition, text, &setting, error))
        return false;
    settings->at[definition->parameter_place] = setting;
    return true;
}

void settings_free(struct settings *settings)
{
    while (settings->loaded) {
        struct loaded_datum *loaded = settings->loaded;
        settings->loaded = loaded->earlier;
        loaded->kind->free(loaded->data);
        free(loaded);
    }
}
