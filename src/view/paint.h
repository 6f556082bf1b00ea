/* From the screen's state to a picture. */
#pragma once

#include "view/paint_lines.h"

/* It also updates the screen's places to what is in sight. */
void paint_screen(struct line_painter *painter, struct screen *screen, struct picture *picture);
