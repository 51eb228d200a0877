// SPDX-License-Identifier: MIT
/* Prints the instruction set that dp uses here, and the 32-bit min-plus steps a second that all
 * cores reach with it when they do nothing else: an add and a minimum, from register to register.
 */
#include "optimizer/dp/kernel.h"
#include "tests/support/bench.h"

#include <stdio.h>

/* Enough independent chains to hide their latency, and few enough for 16 registers. */
enum { CHAINS = 14, ROUNDS = 1 << 24, TRIES = 5 };

static volatile int32_t unknown = 1;

/* Defines `name`, which returns the number of steps that it made. */
#define DEFINE_LOOP(name, attributes, bytes, least)                                                \
    static attributes double name(void)                                                            \
    {                                                                                              \
        typedef int32_t vector __attribute__((vector_size(bytes)));                                \
        vector step = (vector){0} + unknown, cap = step << 20, chains[CHAINS];                     \
        for (int i = 0; i < CHAINS; i++)                                                           \
            chains[i] = step + unknown * i;                                                        \
        for (int round = 0; round < ROUNDS; round++) {                                             \
            _Pragma("GCC unroll 16") for (int i = 0; i < CHAINS; i++)                              \
            {                                                                                      \
                chains[i] = (vector)least(chains[i] + step, cap);                                  \
            }                                                                                      \
        }                                                                                          \
        for (int i = 1; i < CHAINS; i++)                                                           \
            chains[0] ^= chains[i];                                                                \
        volatile vector kept = chains[0];                                                          \
        (void)kept;                                                                                \
        return (double)ROUNDS * CHAINS * (bytes) / sizeof(int32_t);                                \
    }

#define LEAST_PORTABLE(a, b) ((a) ^ (((a) ^ (b)) & ((b) < (a))))
DEFINE_LOOP(portable_loop, , 16, LEAST_PORTABLE)

#ifdef __x86_64__
#include <immintrin.h>
#define LEAST_AVX2(a, b) _mm256_min_epi32((__m256i)(a), (__m256i)(b))
#define LEAST_AVX512(a, b) _mm512_min_epi32((__m512i)(a), (__m512i)(b))
DEFINE_LOOP(avx2_loop, __attribute__((target("avx2"))), 32, LEAST_AVX2)
DEFINE_LOOP(avx512_loop, __attribute__((target("avx512f"))), 64, LEAST_AVX512)
#endif

int main(void)
{
    const struct rt_dp_kernel *kernel = rt_dp_best_kernel(sizeof(int32_t));
    double (*loop)(void) = portable_loop;
#ifdef __x86_64__
    if (kernel != &rt_dp_portable_32)
        loop = kernel == &rt_dp_avx2_32 ? avx2_loop : avx512_loop;
#endif
    double peak = 0;
    for (int try = 0; try < TRIES; try++) {
        double began = bench_seconds(), steps = 0;
#pragma omp parallel reduction(+ : steps)
        steps += loop();
        double rate = steps / (bench_seconds() - began);
        peak = rate > peak ? rate : peak;
    }
    printf("%s %.0f\n", kernel->name, peak);
    return 0;
}
