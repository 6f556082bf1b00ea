/* The kernels on AVX2. */
#include "simd/simd.h"

#ifdef __x86_64__
#include <immintrin.h>

#define VECTOR_BYTES 32
#define KERNEL __attribute__((target("avx2,bmi,bmi2,lzcnt,popcnt")))
#define KERNELS simd_avx2
#define KERNELS_NAME "avx2"
#define NARROW_REGISTER "+x"

typedef uint8_t vector __attribute__((vector_size(VECTOR_BYTES)));
typedef uint8_t narrow __attribute__((vector_size(16)));

#define vector_table(bytes) ((vector)_mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)(bytes))))
#define vector_lookup(table, at) ((vector)_mm256_shuffle_epi8((__m256i)(table), (__m256i)((at)&15)))
#define vector_beyond(bytes, offset) load((bytes) + (offset))
#define narrow_lookup(table, at) ((narrow)_mm_shuffle_epi8((__m128i)(table), (__m128i)(at)))
#define vector_min(a, b) ((vector)_mm256_min_epu8((__m256i)(a), (__m256i)(b)))
#define top_bits(bytes) ((uint64_t)(uint32_t)_mm256_movemask_epi8(bytes))
#define vector_equal_bits(a, b) top_bits(_mm256_cmpeq_epi8((__m256i)(a), (__m256i)(b)))
#define vector_nonzero_words(v) ((uint64_t)_mm256_movemask_pd((__m256d)((v) == 0)) ^ 15)
#define vector_greater_bits(a, b) top_bits(_mm256_cmpgt_epi8((__m256i)(a), (__m256i)(b)))

KERNEL static inline vector vector_reverse(vector bytes)
{
    static const uint8_t backwards[16] = {15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0};
    __m256i halves = (__m256i)vector_lookup(bytes, vector_table(backwards));
    return (vector)_mm256_permute2x128_si256(halves, halves, 1);
}

#include "simd/kernels_body.h"
#endif
