#pragma once

/* Writes hill.asc, a DTM of 3 by 2 cells with a CRS, into the test's scratch folder. */
void scratch_hill(void);
