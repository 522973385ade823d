#include "host/function.h"

const struct function atmosphere_functions[] = {
    { 0 },
};
