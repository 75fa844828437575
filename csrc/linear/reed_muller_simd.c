/* Plain loops with one word a lane, which the compiler turns into each backend's vectors. */
#include "simd/vec.h"
#ifdef VEC_BYTES
#include <math.h>

#include "linear/bits.h"
#include "linear/reed_muller.h"

#define LANES 16

typedef struct {
    float lane[LANES];
} floats;

/* Bit x of COORDINATE[i] is bit i of x. */
static const uint64_t COORDINATE[6] = {0xAAAAAAAAAAAAAAAAu, 0xCCCCCCCCCCCCCCCCu,
                                       0xF0F0F0F0F0F0F0F0u, 0xFF00FF00FF00FF00u,
                                       0xFFFF0000FFFF0000u, 0xFFFFFFFF00000000u};

VEC_INLINE uint64_t last_limb_mask(size_t n) { return UINT64_MAX >> (64 * ec_limbs(n) - n); }

VEC_INLINE void butterfly(floats *restrict low, floats *restrict high) {
    for (size_t l = 0; l < LANES; l++) {
        const float a = low->lane[l], b = high->lane[l];
        low->lane[l] = a + b;
        high->lane[l] = a - b;
    }
}

/* After the transform, entry u is the correlation with the function x -> u · x. Finds each lane's
 * best u, and that correlation; a negative one stands for the function's complement. */
VEC_KERNEL void best_correlations(floats *values, size_t points, bool hadamard,
                                  int32_t *restrict slopes, float *restrict correlations) {
    for (size_t half = 1; half < points; half *= 2)
        for (size_t block = 0; block < points; block += 2 * half)
            for (size_t x = block; x < block + half; x++)
                butterfly(values + x, values + x + half);
    const float sign = hadamard ? 1.0f : -1.0f;
    float best[LANES];
    int32_t at[LANES];
    for (size_t l = 0; l < LANES; l++) {
        best[l] = -INFINITY;
        at[l] = 0;
    }
    for (size_t u = 0; u < points; u++) {
        for (size_t l = 0; l < LANES; l++) {
            const float value = values[u].lane[l], mirrored = sign * value;
            const float score = value > mirrored ? value : mirrored;
            at[l] += ((int32_t)u - at[l]) & -(int32_t)(score > best[l]);
            best[l] = score > best[l] ? score : best[l];
        }
    }
    for (size_t l = 0; l < LANES; l++) {
        slopes[l] = at[l];
        correlations[l] = values[at[l]].lane[l];
    }
}

/* The codeword that best_correlations found. */
VEC_INLINE void write_affine(uint64_t *word, size_t n, bool hadamard, uint32_t slope,
                             float correlation) {
    uint64_t low = 0 - (uint64_t)(!hadamard & (correlation < 0));
    for (unsigned i = 0; i < 6; i++)
        low ^= COORDINATE[i] & (0 - (uint64_t)(slope >> i & 1));
    const size_t limbs = ec_limbs(n);
    for (size_t i = 0; i < limbs; i++)
        word[i] = low ^ (0 - (uint64_t)(ec_count_bits(slope >> 6 & i) & 1));
    for (size_t i = 0; hadamard && i < limbs; i++)
        word[i] = word[i] >> 1 | (i + 1 < limbs ? word[i + 1] << 63 : 0);
    word[limbs - 1] &= last_limb_mask(n);
}

VEC_KERNEL void transform_hard(unsigned m, bool hadamard, uint32_t radius, size_t count,
                               uint64_t *words, int32_t *errors, ec_progress *progress) {
    const size_t points = (size_t)1 << m, n = points - hadamard, limbs = ec_limbs(n);
    floats *values = ec_scratch(progress, points, sizeof *values);
    for (size_t first = 0; first < count && !ec_must_stop(progress, points * m); first += LANES) {
        const size_t lanes = ec_min(LANES, count - first);
        memset(values, 0, sizeof *values);
        for (size_t start = 0; start < n; start += 32) {
            uint32_t bits[LANES] = {0};
            for (size_t l = 0; l < lanes; l++)
                bits[l] = (uint32_t)(words[(first + l) * limbs + start / 64] >> start % 64);
            for (size_t x = start; x < ec_min(n, start + 32); x++) {
                for (size_t l = 0; l < LANES; l++) {
                    values[x + hadamard].lane[l] = (float)(1 - 2 * (int32_t)(bits[l] & 1));
                    bits[l] >>= 1;
                }
            }
        }
        int32_t slopes[LANES];
        float correlations[LANES];
        best_correlations(values, points, hadamard, slopes, correlations);
        for (size_t l = 0; l < lanes; l++) {
            const float score = hadamard ? correlations[l] : fabsf(correlations[l]);
            const int32_t distance = ((int32_t)n - (int32_t)score) / 2;
            errors[first + l] = (uint32_t)distance <= radius ? distance : -1;
            if ((uint32_t)distance <= radius)
                write_affine(words + (first + l) * limbs, n, hadamard, (uint32_t)slopes[l],
                             correlations[l]);
        }
    }
    free(values);
}

VEC_KERNEL void transform_soft(unsigned m, bool hadamard, const float *ratios, size_t count,
                               uint64_t *words, ec_progress *progress) {
    const size_t points = (size_t)1 << m, n = points - hadamard;
    floats *values = ec_scratch(progress, points, sizeof *values);
    for (size_t first = 0; first < count && !ec_must_stop(progress, points * m); first += LANES) {
        const size_t lanes = ec_min(LANES, count - first);
        memset(values, 0, (lanes < LANES ? points : 1) * sizeof *values);
        for (size_t x = 0; x < n; x++)
            for (size_t l = 0; l < lanes; l++)
                values[x + hadamard].lane[l] = ratios[(first + l) * n + x];
        int32_t slopes[LANES];
        float correlations[LANES];
        best_correlations(values, points, hadamard, slopes, correlations);
        for (size_t l = 0; l < lanes; l++)
            write_affine(words + (first + l) * ec_limbs(n), n, hadamard, (uint32_t)slopes[l],
                         correlations[l]);
    }
    free(values);
}

/* Majority logic works on slices: slice x holds position x of 64 words. */

VEC_KERNEL void transpose(uint64_t square[64]) {
    EC_UNROLL
    for (unsigned i = 0; i < 6; i++) {
        const size_t half = (size_t)1 << i;
        for (size_t block = 0; block < 64; block += 2 * half) {
            for (size_t row = block; row < block + half; row++) {
                const uint64_t swapped = (square[row] ^ square[row + half] << half) & COORDINATE[i];
                square[row] ^= swapped;
                square[row + half] ^= swapped >> half;
            }
        }
    }
}

/* The lanes in which at least half of 2^j votes are set. Each round of adders halves the count. */
VEC_INLINE uint64_t vote(uint64_t *votes, size_t count) {
    for (; count > 2; count /= 2) {
        uint64_t odd = 0;
        for (size_t i = 0; i < count / 2; i++) {
            const uint64_t a = votes[2 * i], b = votes[2 * i + 1];
            votes[i] = (a & b) | (odd & (a ^ b));
            odd ^= a ^ b;
        }
    }
    return votes[0] | votes[count - 1];
}

/* Summing over the variables of a monomial leaves its coefficient, at every setting of the others,
 * provided that no term of higher degree remains. */
VEC_KERNEL uint64_t coefficient(const uint64_t *slices, size_t n, size_t monomial, uint64_t *sums) {
    if (!monomial)
        memcpy(sums, slices, n * sizeof *sums);
    for (size_t half = n / 2; half; half /= 2) {
        if (!(monomial & half))
            continue;
        n /= 2;
        for (size_t block = 0; block < n; block += half)
            for (size_t x = 0; x < half; x++)
                sums[block + x] = slices[2 * block + x] ^ slices[2 * block + half + x];
        slices = sums;
    }
    return vote(sums, n);
}

/* Takes the decoded polynomial out of `slices`, degree by degree, which leaves the errors. */
VEC_INLINE void leave_errors(uint64_t *slices, size_t n, unsigned degree, uint64_t *terms,
                             uint64_t *sums, ec_progress *progress) {
    for (unsigned d = degree + 1; d--;) {
        memset(terms, 0, n * sizeof *terms);
        for (size_t monomial = 0; monomial < n; monomial++)
            if (ec_count_bits(monomial) == d && !ec_must_stop(progress, n))
                terms[monomial] = coefficient(slices, n, monomial, sums);
        /* From coefficients to values. */
        for (size_t half = 1; half < n; half *= 2)
            for (size_t block = 0; block < n; block += 2 * half)
                ec_limbs_xor(terms + block + half, terms + block, half);
        ec_limbs_xor(slices, terms, n);
    }
}

VEC_KERNEL void majority(unsigned degree, unsigned m, uint32_t radius, size_t count,
                         uint64_t *words, int32_t *errors, ec_progress *progress) {
    const size_t n = (size_t)1 << m, limbs = ec_limbs(n);
    uint64_t *slices = ec_scratch(progress, 3 * 64 * limbs, sizeof *slices);
    for (size_t first = 0; first < count && !ec_must_stop(progress, n); first += 64) {
        const size_t lanes = ec_min(64, count - first);
        uint64_t *group = words + first * limbs;
        for (size_t i = 0; i < limbs; i++) {
            for (size_t l = 0; l < 64; l++)
                slices[64 * i + l] = l < lanes ? group[l * limbs + i] : 0;
            transpose(slices + 64 * i);
        }
        leave_errors(slices, n, degree, slices + 64 * limbs, slices + 128 * limbs, progress);
        for (size_t i = 0; i < limbs; i++)
            transpose(slices + 64 * i);
        for (size_t l = 0; l < lanes; l++) {
            uint32_t weight = 0;
            for (size_t i = 0; i < limbs; i++)
                weight += ec_count_bits(slices[64 * i + l]);
            errors[first + l] = weight <= radius ? (int32_t)weight : -1;
            for (size_t i = 0; i < limbs && weight <= radius; i++)
                group[l * limbs + i] ^= slices[64 * i + l];
        }
    }
    free(slices);
}

VEC_KERNEL void repetition(size_t n, uint32_t radius, size_t count, uint64_t *words,
                           int32_t *errors) {
    const size_t limbs = ec_limbs(n);
    for (size_t w = 0; w < count; w++, words += limbs) {
        size_t ones = 0;
        for (size_t i = 0; i < limbs; i++)
            ones += ec_count_bits(words[i]);
        const size_t minority = ec_min(ones, n - ones);
        errors[w] = minority <= radius ? (int32_t)minority : -1;
        if (minority > radius)
            continue;
        for (size_t i = 0; i < limbs; i++)
            words[i] = 0 - (uint64_t)(2 * ones > n);
        words[limbs - 1] &= last_limb_mask(n);
    }
}

const ec_reed_muller_kernels EC_FOR_BACKEND(ec_reed_muller_kernels) = {
    transform_hard, transform_soft, majority, repetition};
#endif
