/* The mathematical functions, and the list of all built-in ones that the parser is given. */
#include "host/builtins/builtins.h"

#include <stdlib.h>

#include "host/program.h"
#include "machine/coding.h"

DEFINE_MANY(many_exp, exp(call->arguments[0][i]))
DEFINE_MANY(many_log, log(call->arguments[0][i]))
DEFINE_MANY(many_sin, sin(call->arguments[0][i]))
DEFINE_MANY(many_cos, cos(call->arguments[0][i]))
DEFINE_MANY(many_tan, tan(call->arguments[0][i]))
DEFINE_MANY(many_asin, asin(call->arguments[0][i]))
DEFINE_MANY(many_acos, acos(call->arguments[0][i]))
DEFINE_MANY(many_atan, atan(call->arguments[0][i]))
DEFINE_MANY(many_srgb, srgb_from_linear(call->arguments[0][i]))
DEFINE_MANY(many_linear, linear_from_srgb(call->arguments[0][i]))
DEFINE_ONE(one_atan2, atan2(given[0], given[1]))
DEFINE_ONE(one_pow, pow(given[0], given[1]))

static const struct function MATHS_FUNCTIONS[] = {
    { "exp", { "value" }, .many = many_exp },
    { "log", { "value" }, .many = many_log },
    { "sin", { "angle" }, .many = many_sin },
    { "cos", { "angle" }, .many = many_cos },
    { "tan", { "angle" }, .many = many_tan },
    { "asin", { "value" }, .many = many_asin },
    { "acos", { "value" }, .many = many_acos },
    { "atan", { "value" }, .many = many_atan },
    { "srgb", { "value" }, .many = many_srgb },
    { "linear", { "value" }, .many = many_linear },
    { "atan2", { "y", "x" }, .one = one_atan2 },
    { "pow", { "base", "exponent" }, .one = one_pow },
    { 0 },
};

static const struct function *const FUNCTION_TABLES[] = {
    MATHS_FUNCTIONS,
    ATMOSPHERE_FUNCTIONS,
    SURFACE_FUNCTIONS,
    SPECTRAL_FUNCTIONS,
    THERMAL_FUNCTIONS,
    COLOUR_FUNCTIONS,
    NULL,
};

static const struct data_kind DATA_KINDS[] = {
    { "response", response_load, spectral_data_free },
    { "irradiance", irradiance_load, spectral_data_free },
    { "reflectance", reflectance_load, spectral_data_free },
    { "transmittance", transmittance_load, spectral_data_free },
    { "ramp", ramp_data_load, ramp_data_free },
    { "brdf", brdf_load, free },
    { 0 },
};

const struct builtins HOST_BUILTINS = { FUNCTION_TABLES, DATA_KINDS };

struct program *program_load(const char *name_or_path, struct error *error)
{
    return program_from_name(name_or_path, &HOST_BUILTINS, error);
}

struct program *program_parse(const char *name, const char *text, struct error *error)
{
    return program_from_text(name, text, &HOST_BUILTINS, error);
}
