/* The kernel check as a program, for another processor's emulator. */
#include "../unit/kernel_check.h"

#include <stdio.h>

int main(int argc, char **argv)
{
    struct error error;
    const struct simd *simd = simd_select(argc > 1 ? argv[1] : NULL, &error);
    const char *differs = simd ? kernel_check(simd) : error.message;
    if (differs)
        fprintf(stderr, "differs from its scalar twin, or cannot run: %s\n", differs);
    return differs != NULL;
}
