#include "host/function.h"

const struct function thermal_functions[] = {
    { 0 },
};
