/* A table of counts by time, as bars. With fields, each bar is a stack of its groups, and there is a legend.
 */
#pragma once

#include "report/table/drawing.h"

void chart_draw(struct drawing *drawing);
