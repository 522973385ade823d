#include "host/function.h"

const struct function surface_functions[] = {
    { 0 },
};
