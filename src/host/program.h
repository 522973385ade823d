/* Reads programs that may call the host's built-in functions. */
#pragma once

#include "language/program.h"
