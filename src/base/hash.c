#include "base/hash.h"

uint64_t hash_seed;

__attribute__((constructor)) static void seed_hashes(void)
{
    hash_seed = system_random_word();
}
