/* Assertions, small arithmetic, aligned memory, and what GCC, Clang and MSVC spell differently. */
#ifndef EC_SUPPORT_COMPILER_H
#define EC_SUPPORT_COMPILER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* States a precondition. Checking builds test it; others only compile it. Python's flags define
 * NDEBUG, which rules out assert. Never assert on a symbol: another thread may change it. */
#if defined(EC_CHECKING_BUILD)
#include <stdio.h>
#define EC_ASSERT(condition)                                                                       \
    ((condition)                                                                                   \
         ? (void)0                                                                                 \
         : (fprintf(stderr, "%s:%d: %s needs %s\n", __FILE__, __LINE__, __func__, #condition),     \
            abort()))
#else
#define EC_ASSERT(condition) ((void)(0 && (condition)))
#endif

#if defined(__GNUC__) || defined(__clang__)
#if defined(EC_CHECKING_BUILD) /* instrumented or emulated, the expanded code takes minutes to     \
                                  compile */
#define EC_ALWAYS_INLINE inline
#define EC_UNROLL
#else
#define EC_ALWAYS_INLINE inline __attribute__((always_inline))
#define EC_UNROLL _Pragma("GCC unroll 32")
#endif
#define EC_NEVER_INLINE __attribute__((noinline))
#define EC_UNROLL_4 _Pragma("GCC unroll 4")
static inline void ec_prefetch(const void *address) { __builtin_prefetch(address); }
static inline unsigned ec_count_bits(uint64_t x) { return (unsigned)__builtin_popcountll(x); }
/* In these two, x must not be zero. */
static inline unsigned ec_lowest_bit(uint64_t x) { return (unsigned)__builtin_ctzll(x); }
static inline unsigned ec_highest_bit(uint64_t x) { return 63 - (unsigned)__builtin_clzll(x); }
#else
#include <intrin.h>
#define EC_ALWAYS_INLINE __forceinline
#define EC_NEVER_INLINE __declspec(noinline)
#define EC_UNROLL
#define EC_UNROLL_4
static inline void ec_prefetch(const void *address) { (void)address; }
static inline unsigned ec_count_bits(uint64_t x) {
    x -= (x >> 1) & 0x5555555555555555u;
    x = (x & 0x3333333333333333u) + ((x >> 2) & 0x3333333333333333u);
    return (unsigned)((((x + (x >> 4)) & 0x0F0F0F0F0F0F0F0Fu) * 0x0101010101010101u) >> 56);
}
static inline unsigned ec_lowest_bit(uint64_t x) {
    unsigned long index;
    _BitScanForward64(&index, x);
    return index;
}
static inline unsigned ec_highest_bit(uint64_t x) {
    unsigned long index;
    _BitScanReverse64(&index, x);
    return index;
}
#endif

static inline size_t ec_min(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t ec_max(size_t a, size_t b) { return a > b ? a : b; }
static inline size_t ec_round_up(size_t x, size_t unit) { return (x + unit - 1) / unit * unit; }

static inline bool ec_same_or_apart(const void *a, const void *b, size_t size) {
    const uintptr_t x = (uintptr_t)a, y = (uintptr_t)b;
    return x == y || x + size <= y || y + size <= x;
}

#define EC_ALIGNMENT 64

/* Uninitialised memory aligned for any vector, or NULL. Windows has no aligned_alloc, so the
 * distance to the real block is kept in the byte before the result. */
static inline void *ec_aligned_new(size_t size) {
    uint8_t *block = size > SIZE_MAX - EC_ALIGNMENT ? NULL : malloc(size + EC_ALIGNMENT);
    if (!block)
        return NULL;
    size_t distance = EC_ALIGNMENT - (uintptr_t)block % EC_ALIGNMENT;
    block[distance - 1] = (uint8_t)distance;
    return block + distance;
}

static inline void ec_aligned_free(void *memory) {
    uint8_t *aligned = memory;
    if (aligned)
        free(aligned - aligned[-1]);
}

#endif
