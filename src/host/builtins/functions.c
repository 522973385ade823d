/* The mathematical functions, and the list of all built-in ones. */
#include <string.h>

#include "language/syntax.h"
#include "machine/coding.h"

#define OF_ONE(name, function)                                                                     \
    static void name(const struct call *call, double *results)                                     \
    {                                                                                              \
        for (size_t i = 0; i < call->count; i++)                                                   \
            results[i] = function(call->arguments[0][i]);                                          \
    }

OF_ONE(many_exp, exp)
OF_ONE(many_log, log)
OF_ONE(many_sin, sin)
OF_ONE(many_cos, cos)
OF_ONE(many_tan, tan)
OF_ONE(many_asin, asin)
OF_ONE(many_acos, acos)
OF_ONE(many_atan, atan)
OF_ONE(many_srgb, srgb_from_linear)
OF_ONE(many_linear, linear_from_srgb)

static double one_atan2(const double *arguments)
{
    return atan2(arguments[0], arguments[1]);
}

static double one_pow(const double *arguments)
{
    return pow(arguments[0], arguments[1]);
}

static const struct function MATHS_FUNCTIONS[] = {
    { "exp", 1, .many = many_exp },
    { "log", 1, .many = many_log },
    { "sin", 1, .many = many_sin },
    { "cos", 1, .many = many_cos },
    { "tan", 1, .many = many_tan },
    { "asin", 1, .many = many_asin },
    { "acos", 1, .many = many_acos },
    { "atan", 1, .many = many_atan },
    { "srgb", 1, .many = many_srgb },
    { "linear", 1, .many = many_linear },
    { "atan2", 2, .one = one_atan2 },
    { "pow", 2, .one = one_pow },
    { 0 },
};

const struct function *function_at(int place)
{
    const struct function *const tables[] = { MATHS_FUNCTIONS, atmosphere_functions,
                                              surface_functions, spectral_functions,
                                              thermal_functions };
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (const struct function *function = tables[i]; function->name; function++)
            if (place-- == 0)
                return function;
    return NULL;
}

const struct function *function_named(const char *name)
{
    const struct function *function = NULL;
    for (int place = 0; (function = function_at(place)); place++)
        if (strcmp(function->name, name) == 0)
            break;
    return function;
}
