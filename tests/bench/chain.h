/* Times a classic renderer's last passes as a chain of OpenCV calls. */
#pragma once

#include "host/host.h"

/* The median in ms, once the chain has drawn the same `pixels`. NaN without python3-opencv. */
double chain_ms(const struct host *classic, const uint32_t *pixels, const char *folder);
