#include "output/bar.h"

size_t bar_append(byte_vec *out, double columns, bool utf8)
{
    static const char *const eighths[] = {"▏", "▎", "▍", "▌", "▋", "▊", "▉", "█"};
    size_t taken = 0;
    for (size_t left = size_max((size_t)(8 * columns), 1); left; left -= size_min(left, 8), taken++)
        bytes_append_string(out, utf8 ? eighths[size_min(left, 8) - 1] : "#");
    return taken;
}
