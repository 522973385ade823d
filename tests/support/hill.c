#include "support/hill.h"

#include "support/suite.h"

void scratch_hill(void)
{
    scratch_file("hill.asc", "ncols 3\nnrows 2\nxllcorner 560000\nyllcorner 5180000\ncellsize 30\n"
                             "100 109 100\n105 120 105\n");
    scratch_file("hill.prj", "Projection UTM\nZone 32\nDatum WGS84\nUnits METERS\n");
}
