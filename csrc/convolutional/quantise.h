/* Brings one window's symbols, of any scale, to small integers.
 *
 * The largest symbol becomes the largest integer, unless that would leave the median too few
 * levels: then the median sets the scale and the outliers are clipped. A symbol that is not zero
 * keeps its sign. Sizes are compared as the integers that hold their bits, which vectorises, and is
 * the same on every backend.
 *
 * Before including this, include simd/vec.h.
 */
#include "simd/float_bits.h"

/* The median of the sizes that are finite and not zero, rounded up to half an octave. */
VEC_KERNEL float median_size(const float *symbols, size_t count) {
    uint32_t histogram[512] = {0};
    size_t total = 0, bin = 0;
    for (size_t i = 0; i < count; i++) {
        const int32_t size = magnitude_bits(symbols[i]);
        const bool counts = size > 0 && size < INFINITY_BITS;
        histogram[size >> 22] += counts;
        total += counts;
    }
    for (size_t below = histogram[0]; 2 * below < total;)
        below += histogram[++bin];
    return float_of((int32_t)(bin << 22 | 0x3FFFFF));
}

/* The size that becomes `loudest`. */
VEC_INLINE float full_scale(const float *symbols, size_t count, int loudest) {
    const float most_above_median = (float)higher(loudest / 6, 4);
    int32_t largest = 0;
    uint32_t heard = 0, loud = 0;
    for (size_t i = 0; i < count; i++)
        largest = higher(largest, magnitude_bits(symbols[i]));
    const float top = float_of(lower(largest, INFINITY_BITS - 1));
    const int32_t quiet = bits_of(top / most_above_median);
    for (size_t i = 0; i < count; i++) {
        heard += magnitude_bits(symbols[i]) > 0;
        loud += magnitude_bits(symbols[i]) > quiet;
    }
    if (2 * loud >= heard && largest < INFINITY_BITS)
        return top;
    const float median = median_size(symbols, count);
    return median < top / most_above_median ? median * most_above_median : top;
}

VEC_KERNEL void quantise(const float *restrict symbols, size_t count, int loudest,
                         int8_t *restrict out) {
    loudest = lower(loudest, INT8_MAX);
    /* Two factors, because one would overflow for the tiniest symbols. */
    const int32_t top = higher(bits_of(full_scale(symbols, count, loudest)), 1);
    const float boost = float_of(top) < 1 ? 0x1p60f : 1;
    const float scale = (float)((double)loudest / ((double)float_of(top) * boost));
    for (size_t i = 0; i < count; i++) {
        const int32_t bits = bits_of(symbols[i]), size = lower(bits & INT32_MAX, top);
        const int32_t rounded = (int32_t)(float_of(size) * boost * scale + 0.5f);
        const int32_t level = higher(rounded, lower(size, 1));
        out[i] = (int8_t)(bits < 0 ? -level : level);
    }
}

VEC_INLINE uint64_t double_bits(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

/* Doubles become floats, times the power of two that brings their mean exponent to zero. */
VEC_KERNEL void narrow(const double *restrict symbols, size_t count, float *restrict out) {
    uint32_t sum = 0, counted = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t exponent = (uint32_t)(double_bits(symbols[i]) >> 52) & 0x7FF;
        const uint32_t ordinary = exponent - 1 < 0x7FE;
        sum += exponent * ordinary;
        counted += ordinary;
    }
    /* A double's high word has 20 bits of fraction, and a float has 23. */
    const int32_t shift = higher((int32_t)(counted ? sum / counted : 0) - 127, 0) << 20;
    for (size_t i = 0; i < count; i++) {
        const int32_t high = (int32_t)(double_bits(symbols[i]) >> 32), size = high & INT32_MAX;
        const int32_t moved = lower(higher(size - shift, 1), 254 << 20) << 3;
        const int32_t kept = size >= 0x7FF00000 ? INFINITY_BITS : size ? moved : 0;
        out[i] = float_of(kept | (high & INT32_MIN));
    }
}
