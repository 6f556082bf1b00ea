/* The kernels on NEON. */
#include "simd/simd.h"

#ifdef __aarch64__
#include <arm_neon.h>

#define VECTOR_BYTES 16
#define KERNEL
#define KERNELS simd_neon
#define KERNELS_NAME "neon"
#define NARROW_REGISTER "+w"

typedef uint8_t vector __attribute__((vector_size(VECTOR_BYTES)));
typedef vector narrow;

#define vector_table(bytes) ((vector)vld1q_u8(bytes))
#define narrow_lookup(table, at) ((vector)vqtbl1q_u8((uint8x16_t)(table), (uint8x16_t)(at)))
#define vector_lookup(table, at) narrow_lookup(table, (at)&15)
#define vector_beyond(bytes, offset) load((bytes) + (offset))
#define vector_min(a, b) ((vector)vminq_u8((uint8x16_t)(a), (uint8x16_t)(b)))
#define vector_equal_bits(a, b) top_bits(vceqq_u8((uint8x16_t)(a), (uint8x16_t)(b)))
#define vector_nonzero_words(v) ((uint64_t)((v)[0] != 0) | (uint64_t)((v)[1] != 0) << 1)
#define vector_greater_bits(a, b) top_bits(vcgtq_s8((int8x16_t)(a), (int8x16_t)(b)))

/* NEON has no "move mask" instruction. So each byte keeps only the bit for its own position, and the two
 * halves are summed. */
static inline uint64_t top_bits(uint8x16_t comparison)
{
    static const uint8_t weights[16] = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    uint8x16_t bits = vandq_u8(comparison, vld1q_u8(weights));
    return vaddvq_u16(vreinterpretq_u16_u8(vzip1q_u8(bits, vextq_u8(bits, bits, 8))));
}

static inline vector vector_reverse(vector bytes)
{
    uint8x16_t halves = vrev64q_u8((uint8x16_t)bytes);
    return (vector)vextq_u8(halves, halves, 8);
}

#include "simd/kernels_body.h"
#endif
