/* A table on a terminal: counts with bars, figures in aligned columns, or times as a chart. */
#pragma once

#include "output/page.h"
#include "report/table/table.h"

void table_draw(const struct table *table, const struct line_style *style, struct page *page);
