/* The kernels on AVX-512 with VBMI2. The tests also build them on SIMDe's emulation, for processors without
 * it. */
#include "simd/simd.h"

#ifdef __x86_64__
#ifdef EMULATE_AVX512
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#define KERNEL
#define KERNELS simd_avx512_emulated
#else
#include <immintrin.h>
#define KERNEL __attribute__((target("avx512f,avx512bw,avx512vbmi,avx512vbmi2,bmi,bmi2,lzcnt,popcnt")))
#define KERNELS simd_avx512
/* SIMDe lacks the compress instruction, so only a real processor tests these two. */
#define vector_places(bits) \
    ((vector)_mm512_mask_compress_epi8((__m512i)places_in_order, bits, (__m512i)places_in_order))
#define vector_widen(v, half) _mm512_cvtepu8_epi16(_mm512_extracti64x4_epi64((__m512i)(v), half))
#endif

#define VECTOR_BYTES 64
#define KERNELS_NAME "avx512"
#define NARROW_REGISTER "+x"

typedef uint8_t vector __attribute__((vector_size(VECTOR_BYTES)));
typedef uint8_t narrow __attribute__((vector_size(16)));

#define vector_table(bytes) ((vector)_mm512_broadcast_i32x4(_mm_loadu_si128((const void *)(bytes))))
#define vector_lookup(table, at) ((vector)_mm512_permutexvar_epi8((__m512i)(at), (__m512i)(table)))
#define narrow_lookup(table, at) ((narrow)_mm_shuffle_epi8((__m128i)(table), (__m128i)(at)))
#define vector_min(a, b) ((vector)_mm512_min_epu8((__m512i)(a), (__m512i)(b)))
#define vector_equal_bits(a, b) ((uint64_t)_mm512_cmpeq_epi8_mask((__m512i)(a), (__m512i)(b)))
#define vector_nonzero_words(v) ((uint64_t)_mm512_test_epi64_mask((__m512i)(v), _mm512_set1_epi64(-1)))
#define vector_greater_bits(a, b) ((uint64_t)_mm512_cmpgt_epi8_mask((__m512i)(a), (__m512i)(b)))

#define EIGHT_FROM(n) (n), (n) + 1, (n) + 2, (n) + 3, (n) + 4, (n) + 5, (n) + 6, (n) + 7
static const vector places_in_order = {EIGHT_FROM(0),  EIGHT_FROM(8),  EIGHT_FROM(16), EIGHT_FROM(24),
                                       EIGHT_FROM(32), EIGHT_FROM(40), EIGHT_FROM(48), EIGHT_FROM(56)};

/* An unaligned load would always cross a cache line, which halves the speed of a scan. So this loads two
 * aligned vectors and permutes them. */
KERNEL static inline vector vector_beyond(const uint8_t *bytes, uint8_t offset)
{
    return (vector)_mm512_permutex2var_epi8(_mm512_loadu_si512(bytes), (__m512i)(places_in_order + offset),
                                            _mm512_loadu_si512(bytes + 64));
}

KERNEL static inline vector vector_reverse(vector bytes)
{
    return (vector)_mm512_permutexvar_epi8((__m512i)(63 - places_in_order), (__m512i)bytes);
}

#include "simd/kernels_body.h"
#endif
