#include "host/function.h"

const struct function spectral_functions[] = {
    { 0 },
};

const struct data_kind spectral_data_kinds[] = {
    { 0 },
};
