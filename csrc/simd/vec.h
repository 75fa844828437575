/* The vocabulary that vector kernels are written in.
 *
 * setup.py compiles every *_simd.c file once for each backend. The file has this shape:
 *
 *     #include "simd/vec.h"
 *     #ifdef VEC_BYTES                 (undefined for another architecture's backend)
 *     VEC_KERNEL void work(...) {...}  (small helpers are VEC_INLINE)
 *     const my_kernels EC_FOR_BACKEND(my_kernels) = {work};
 *     #endif
 *
 * A `vec` holds VEC_BYTES bytes (16, 32 or 64), called lanes. Memory that holds a `vec` comes from
 * the stack or from ec_aligned_new. A mask is a `vec` whose lanes are 0xFF or 0.
 *
 *   vec_load, vec_store        any alignment
 *   vec_zero, vec_splat
 *   vec_xor, vec_and, vec_or
 *   vec_add, vec_sub           modulo 256
 *   vec_equal, vec_at_most     masks; the comparison is unsigned
 *   vec_select(mask, a, b)     a where the mask is set, else b
 *   vec_high_nibbles           v >> 4
 *   vec_lookup(table, index)   table[index], for indices from 0 to 15
 *   vec_any                    whether any lane is not zero
 *   vec_nonzero_lanes          bit i is set if lane i is not zero
 *   vec_load_columns           16 bytes from each of VEC_BYTES rows, transposed into 16 vectors
 *   vec_store_columns          the reverse
 *
 * A `vec_map` is a GF(2)-linear map of bytes, such as the product by a constant in any GF(2^m).
 * The map of a sum of constants is the bytewise XOR of their maps.
 *
 *   vec_map_from(images)       images[i] is the image of 1 << i
 *   vec_split(v)               a `vec_operand`: the work that several maps of v share
 *   vec_apply(&map, operand)
 *
 * Two vectors multiply in the "lane field": GF(256) in whichever basis suits the backend. Every
 * GF(256) is isomorphic to it, so one vec_map leads in and one leads out.
 *
 *   VEC_ONE                    the field's unit
 *   vec_factor_of(v)           a `vec_factor`: the work that several products with v share
 *   vec_inverse(v)             1/v as a vec_factor; 0 for 0
 *   vec_multiply(f, g)         the product of two factors, as a vec
 */
#ifndef EC_SIMD_VEC_H
#define EC_SIMD_VEC_H

#include "simd/backend.h"

#define VEC_INLINE static EC_ALWAYS_INLINE VEC_TARGET
#define VEC_KERNEL static VEC_TARGET

#if defined(EC_BUILD_AVX2) || defined(EC_BUILD_AVX512) || defined(EC_BUILD_AVX2_GFNI) ||           \
    defined(EC_BUILD_AVX512_GFNI)
#if defined(EC_HAVE_X86)
#include "simd/x86.h"
#endif
#elif defined(EC_BUILD_NEON)
#if defined(EC_HAVE_NEON)
#include "simd/vec_neon.h"
#include "simd/field_nibble.h"
#include "simd/transpose.h"
#endif
#else
#include "simd/vec_portable.h"
#include "simd/field_portable.h"
#endif

#ifdef VEC_BYTES

VEC_INLINE vec vec_map_of(const vec_map *map, vec v) { return vec_apply(map, vec_split(v)); }
VEC_INLINE vec vec_is_zero(vec v) { return vec_equal(v, vec_zero()); }
VEC_INLINE vec vec_unless(vec mask, vec v) { return vec_and(vec_is_zero(mask), v); }

/* Lane 0, for the rare scalar that must be computed in the lane field. */
VEC_INLINE uint8_t vec_first(vec v) {
    uint8_t lanes[VEC_BYTES];
    vec_store(lanes, v);
    return lanes[0];
}

/* Fills maps[0..255], given the maps at the eight powers of two. */
VEC_INLINE void vec_maps_by_linearity(vec_map maps[256]) {
    memset(&maps[0], 0, sizeof maps[0]);
    for (unsigned c = 3; c < 256; c++) {
        const unsigned rest = c & (c - 1);
        const uint8_t *a = (const uint8_t *)&maps[rest], *b = (const uint8_t *)&maps[c ^ rest];
        uint8_t sum[sizeof(vec_map)];
        for (size_t i = 0; i < sizeof sum; i++)
            sum[i] = a[i] ^ b[i];
        memcpy(&maps[c], sum, sizeof sum);
    }
}

#endif
#endif
