/* The kernels of simd.h, over what the including file supplies:
 *
 *   VECTOR_BYTES, KERNEL (the attributes of a function), KERNELS and KERNELS_NAME
 *   NARROW_REGISTER          the asm constraint for a `narrow`
 *   vector, narrow           VECTOR_BYTES and 16 bytes, with C's operators
 *   vector_table(bytes)      16 bytes, repeated
 *   vector_lookup(table, i)  table[i % 16] for each i; narrow_lookup likewise, for each i under 16
 *   vector_beyond(bytes, n)  the vector at `bytes` + n, where `bytes` is aligned and n is under 64
 *   vector_min(a, b)         vector_reverse(v)
 *   vector_equal_bits(a, b)  vector_greater_bits(a, b), which is signed: one bit for each byte
 *   vector_nonzero_words(v)  one bit for each eight bytes
 *
 * and, if it has 64 bytes and can:
 *
 *   vector_places(bits)      the places of the set bits, as the first bytes
 *   vector_widen(v, half)    the bytes of that half, as pairs */

#include "simd/kernels/bytes.h"
#include "simd/kernels/classes.h"
#include "simd/kernels/grams.h"
#include "simd/kernels/literals.h"
#include "simd/kernels/shapes.h"
#include "simd/kernels/shuffle.h"
#include "simd/kernels/streams.h"
#include "simd/kernels/utf8.h"

const struct simd KERNELS = {.name = KERNELS_NAME, .slowness = VECTOR_BYTES < 32 ? 2 : 1, SIMD_KERNELS};
