/* A table on a terminal: counts with bars, figures in aligned columns, or times as a chart. */
#pragma once

#include "report/table/drawing.h"

void table_draw(struct drawing *drawing);
