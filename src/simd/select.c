/* Choosing the instruction set at run time. */
#include "simd/simd.h"

#ifdef __x86_64__
#ifdef HAVE_CPU_FEATURE_ACTIVE
/* glibc has already run CPUID. Running it again would trap to the hypervisor at every start. */
#include <sys/platform/x86.h>
#define CPU_HAS(feature, name) CPU_FEATURE_ACTIVE(feature)
#else
#define CPU_HAS(feature, name) __builtin_cpu_supports(name)
#endif

/* The kernels use LZCNT too. Every processor with BMI2 has it, and not every compiler can test for it. */
static bool has_bit_counts(void)
{
    return CPU_HAS(BMI1, "bmi") && CPU_HAS(BMI2, "bmi2");
}
#endif

const struct simd *simd_select(const char *name, struct error *error)
{
    const struct {
        const struct simd *kernels;
        bool runs;
    } choices[] = {
#ifdef __x86_64__
        {&simd_avx512, CPU_HAS(AVX512BW, "avx512bw") && CPU_HAS(AVX512_VBMI, "avx512vbmi") &&
                           CPU_HAS(AVX512_VBMI2, "avx512vbmi2") && has_bit_counts()},
        {&simd_avx2, CPU_HAS(AVX2, "avx2") && has_bit_counts()},
#endif
#ifdef __aarch64__
        {&simd_neon, true},
#endif
        {&simd_scalar, true},
    };
    for (size_t i = 0; i < COUNT_OF(choices); i++)
        if (choices[i].runs && (!name || strcmp(name, choices[i].kernels->name) == 0))
            return choices[i].kernels;
    error_format(error, "KGREP_SIMD=%s: this processor has no such instruction set", name);
    return NULL;
}
