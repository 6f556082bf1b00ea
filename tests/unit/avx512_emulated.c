/* The AVX-512 kernels on SIMDe, so that they are tested on any processor. */
#define EMULATE_AVX512
#include "simd/avx512.c" /* NOLINT(bugprone-suspicious-include) */
