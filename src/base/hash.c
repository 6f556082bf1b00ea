#include "base/hash.h"

#include <sys/auxv.h>

uint64_t hash_seed;

/* The kernel hands each process random bytes, which spares a system call at start-up. */
__attribute__((constructor)) static void seed_hashes(void)
{
    const uint8_t *random = (const uint8_t *)getauxval(AT_RANDOM); /* NOLINT(performance-no-int-to-ptr) */
    if (random)
        hash_seed = hash_mix(load_u64(random), load_u64(random + 8));
}
