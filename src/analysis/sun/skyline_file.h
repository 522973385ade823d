/* A spot's skyline, as solar planning tools import it. */
#pragma once

#include "analysis/sun/spot.h"

enum skyline_form { SKYLINE_BY_NAME, SKYLINE_PVLIB, SKYLINE_PVGIS, SKYLINE_PVSYST };

/* By name, a .hor file is for PVsyst and any other for pvlib. */
bool skyline_write(const struct spot *spot, const char *path, enum skyline_form form,
                   struct error *error);
