#include "kernel_check.h"
#include "support.h"

Test(simd, kernels_that_this_processor_runs)
{
    static const char *const names[] = {"avx512", "avx2", "neon"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        struct error error;
        const struct simd *simd = simd_select(names[i], &error);
        const char *differs = simd ? kernel_check(simd) : NULL;
        cr_assert_null(differs, "%s: %s", names[i], differs);
    }
}

#if defined(HAVE_SIMDE) && defined(__x86_64__)
extern const struct simd simd_avx512_emulated;

Test(simd, avx512_kernels_emulated)
{
    const char *differs = kernel_check(&simd_avx512_emulated);
    cr_assert_null(differs, "%s", differs);
}
#endif

Test(simd, an_unknown_set_is_refused)
{
    struct error error;
    cr_assert_null(simd_select("mmx", &error));
    cr_assert_not_null(strstr(error.message, "mmx"));
}
