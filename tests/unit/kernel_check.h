/* Kernels against their scalar twins, at every length and alignment. This needs no test library, so it
 * can be cross-compiled and run under an emulator. */
#pragma once

#include "simd/simd.h"

/* The name of the first kernel that differs, or NULL. */
const char *kernel_check(const struct simd *simd);
