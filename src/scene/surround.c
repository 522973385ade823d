#include "scene/surround.h"

#include <stdlib.h>

void surround_free(struct surround *surround)
{
    for (int i = 0; surround && i < surround->count; i++)
        free(surround->tiers[i].height_m);
    free(surround);
}

void cells_carry(const double from[6], const double onto[6], double *column, double *row)
{
    const double x = from[0] - onto[0] + *column * from[1] + *row * from[2];
    const double y = from[3] - onto[3] + *column * from[4] + *row * from[5];
    const double cell_area = onto[1] * onto[5] - onto[2] * onto[4];
    *column = (x * onto[5] - y * onto[2]) / cell_area;
    *row = (y * onto[1] - x * onto[4]) / cell_area;
}
