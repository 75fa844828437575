/* The bits of floats that are not negative compare as the floats do, and comparing them cannot
 * trap, so compilers vectorise it freely. */
#ifndef EC_SIMD_FLOAT_BITS_H
#define EC_SIMD_FLOAT_BITS_H

#include "simd/vec.h"
#ifdef VEC_BYTES

VEC_INLINE int32_t bits_of(float x) {
    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

VEC_INLINE float float_of(int32_t bits) {
    float x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

#define INFINITY_BITS 0x7F800000

VEC_INLINE int32_t magnitude_bits(float x) { return bits_of(x) & INT32_MAX; }
VEC_INLINE int32_t lower(int32_t a, int32_t b) { return a < b ? a : b; }
VEC_INLINE int32_t higher(int32_t a, int32_t b) { return a > b ? a : b; }

#endif
#endif
