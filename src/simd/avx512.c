/* The kernels on AVX-512. The tests also build them on SIMDe's emulation, for processors without it. */
#include "simd/simd.h"

#ifdef __x86_64__
#ifdef EMULATE_AVX512
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#define KERNEL
#define KERNELS simd_avx512_emulated
#else
#include <immintrin.h>
#define KERNEL __attribute__((target("avx512f,avx512bw,bmi,popcnt")))
#define KERNELS simd_avx512
#endif

#define VECTOR_BYTES 64
#define KERNELS_NAME "avx512"
#define NARROW_REGISTER "+x"

typedef uint8_t vector __attribute__((vector_size(VECTOR_BYTES)));
typedef uint8_t narrow __attribute__((vector_size(16)));

#define vector_table(bytes) ((vector)_mm512_broadcast_i32x4(_mm_loadu_si128((const void *)(bytes))))
#define vector_lookup(table, at) ((vector)_mm512_shuffle_epi8((__m512i)(table), (__m512i)(at)))
#define narrow_lookup(table, at) ((narrow)_mm_shuffle_epi8((__m128i)(table), (__m128i)(at)))
#define vector_min(a, b) ((vector)_mm512_min_epu8((__m512i)(a), (__m512i)(b)))
#define vector_equal_bits(a, b) ((uint64_t)_mm512_cmpeq_epi8_mask((__m512i)(a), (__m512i)(b)))
#define vector_greater_bits(a, b) ((uint64_t)_mm512_cmpgt_epi8_mask((__m512i)(a), (__m512i)(b)))

KERNEL static inline vector vector_reverse(vector bytes)
{
    static const uint8_t backwards[16] = {15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0};
    __m512i quarters = (__m512i)vector_lookup(bytes, vector_table(backwards));
    return (vector)_mm512_permutexvar_epi64(_mm512_set_epi64(1, 0, 3, 2, 5, 4, 7, 6), quarters);
}

#include "simd/kernels_body.h"
#endif
