/* Binary words, packed: position i is bit i % 64 of limb i / 64, and unused bits are zero. */
#ifndef EC_LINEAR_BITS_H
#define EC_LINEAR_BITS_H

#include "simd/compiler.h"

static inline size_t ec_limbs(size_t bits) { return (bits + 63) / 64; }
static inline bool ec_bit_at(const uint64_t *word, size_t i) { return word[i / 64] >> i % 64 & 1; }
static inline void ec_bit_flip(uint64_t *word, size_t i) { word[i / 64] ^= (uint64_t)1 << i % 64; }

static inline void ec_limbs_xor(uint64_t *sum, const uint64_t *term, size_t limbs) {
    for (size_t i = 0; i < limbs; i++)
        sum[i] ^= term[i];
}

/* Rows of `width` bytes that lie `stride` bytes apart. */
typedef struct {
    uint8_t *start;
    size_t width;
    ptrdiff_t stride;
} ec_byte_rows;

static inline uint8_t *ec_byte_row(ec_byte_rows rows, size_t i) {
    return rows.start + (ptrdiff_t)i * rows.stride;
}

/* From one bit a byte, into words of ec_limbs(rows.width) limbs. */
void ec_bits_pack(ec_byte_rows rows, size_t count, uint64_t *words);
/* The first rows.width positions of each word, to one bit a byte. */
void ec_bits_unpack(const uint64_t *words, size_t limbs, size_t count, ec_byte_rows rows);
/* Drops the first `distance` positions of each word, in place. */
void ec_bits_shift(uint64_t *words, size_t limbs, size_t count, size_t distance);

/* A binary matrix, ready to multiply eight rows at a time: sums[g][b] is the sum of those of rows
 * 8 g to 8 g + 7 that the bits of b select, and has `limbs` limbs. */
typedef struct {
    const uint64_t *sums;
    size_t groups, limbs;
} ec_bit_matrix;

static EC_ALWAYS_INLINE uint64_t ec_limb_times(const uint64_t *sums, size_t groups, uint64_t limb) {
    uint64_t product = 0;
    for (size_t g = 0; g < groups; g++, limb >>= 8)
        product ^= sums[256 * g + (limb & 255)];
    return product;
}

/* word · matrix, for a matrix of at most 64 columns. */
static inline uint64_t ec_bits_times_narrow(ec_bit_matrix matrix, const uint64_t *word) {
    uint64_t product = 0;
    size_t g = 0;
    for (; g + 8 <= matrix.groups; g += 8)
        product ^= ec_limb_times(matrix.sums + 256 * g, 8, word[g / 8]);
    if (g < matrix.groups)
        product ^= ec_limb_times(matrix.sums + 256 * g, matrix.groups - g, word[g / 8]);
    return product;
}

void ec_bits_multiply(ec_bit_matrix matrix, const uint64_t *words, size_t count,
                      uint64_t *products);

#endif
