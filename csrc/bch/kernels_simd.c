#include "bch/kernels.h"
#include "simd/integers.h"
#include "support/loops.h"

#if defined(VEC_BYTES) && !defined(VEC_GFNI)

#if defined(EC_SIMD_X86_H) && !defined(VEC_EMULATED)
#include "bch/divide_clmul.h"
#else
#include "bch/divide_tables.h"
#endif

VEC_INLINE uint64_t reverse_each_byte(uint64_t x) {
    x = (x & 0x5555555555555555u) << 1 | (x >> 1 & 0x5555555555555555u);
    x = (x & 0x3333333333333333u) << 2 | (x >> 2 & 0x3333333333333333u);
    return (x & 0x0F0F0F0F0F0F0F0Fu) << 4 | (x >> 4 & 0x0F0F0F0F0F0F0F0Fu);
}

VEC_KERNEL void reverse_bits(uint8_t *out, const uint8_t *in, size_t size) {
    EC_ASSERT(ec_same_or_apart(out, in, size));
    size_t i = 0;
    for (; i + 8 <= size; i += 8) {
        uint64_t word;
        memcpy(&word, in + i, 8);
        word = reverse_each_byte(word);
        memcpy(out + i, &word, 8);
    }
    for (; i < size; i++)
        out[i] = (uint8_t)reverse_each_byte(in[i]);
}

/* As many sums as stay in registers beside their ORs. */
#define MAX_PARTS 6
#define MAX_ROWS 32
#define EACH_PART(p) EC_EACH_BELOW(p, parts, MAX_PARTS)

/* `chars`, unlike the portable `vec`, are vectorised by the compiler. */
VEC_INLINE void or_of_parts(int8_t *out, size_t at, const uint8_t *const *rows, size_t terms,
                            const uint8_t *constants, size_t sums, size_t parts) {
    chars any[MAX_PARTS], sum[MAX_PARTS];
    EC_EACH_BELOW(p, MAX_PARTS, MAX_PARTS)
    any[p] = p < parts ? chars_load(out + at + p * VEC_BYTES) : chars_splat(0);
    for (size_t s = 0; s < sums; s++) {
        EC_EACH_BELOW(p, MAX_PARTS, MAX_PARTS) sum[p] = chars_splat((int8_t)constants[s]);
        for (size_t term = 0; term < terms; term++) {
            const int8_t *row = (const int8_t *)*rows++ + at;
            EACH_PART(p) sum[p] = chars_xor(sum[p], chars_load(row + p * VEC_BYTES));
        }
        EACH_PART(p) any[p] = chars_or(any[p], sum[p]);
    }
    EACH_PART(p) chars_store(out + at + p * VEC_BYTES, any[p]);
}

VEC_KERNEL void or_of_sums(uint8_t *out, size_t size, const uint8_t *const *rows, size_t terms,
                           const uint8_t *constants, size_t sums) {
    const size_t vectors = (size + VEC_BYTES - 1) / VEC_BYTES;
    /* Few enough rows at a time that each one's next line is still in the first cache. */
    const size_t batch = ec_max(MAX_ROWS / terms, 1);
    memset(out, 0, vectors * VEC_BYTES);
    for (size_t s = 0; s < sums; s += batch)
        for (size_t v = 0; v < vectors; v += MAX_PARTS) {
#define OR_OF_PARTS(parts)                                                                         \
    or_of_parts((int8_t *)out, v *VEC_BYTES, rows + s * terms, terms, constants + s,               \
                ec_min(batch, sums - s), parts)
            EC_WITH_1_TO_8(ec_min(vectors - v, MAX_PARTS), OR_OF_PARTS);
        }
}

VEC_KERNEL size_t list_unfilled(uint16_t *places, const uint8_t *bytes, size_t size) {
    size_t count = 0;
    for (size_t i = 0; i < size; i += VEC_BYTES) {
        uint64_t lanes = vec_nonzero_lanes(vec_xor(vec_load(bytes + i), vec_splat(0xFF)));
        if (size - i < VEC_BYTES)
            lanes &= (UINT64_C(1) << (size - i)) - 1;
        /* Listing two at a time, needed or not, spares most mispredicted branches. */
        uint16_t *next = places + count;
        count += ec_count_bits(lanes);
        do {
            for (int j = 0; j < 2; j++, lanes &= lanes - 1)
                *next++ = (uint16_t)(i + ec_lowest_bit(lanes | UINT64_C(1) << 63));
        } while (lanes);
    }
    return count;
}

VEC_KERNEL void sum_by_nibbles(void *out, size_t size, const uint8_t *table, const uint8_t *bytes,
                               size_t count) {
    for (size_t at = 0; at < size; at += VEC_BYTES) {
        const uint8_t *rows = table + at;
        vec sum = vec_zero();
        for (size_t i = 0; i < count; i++, rows += 32 * size)
            sum = vec_xor(sum, vec_xor(vec_load(rows + (bytes[i] & 15) * size),
                                       vec_load(rows + (16 + (bytes[i] >> 4)) * size)));
        vec_store((uint8_t *)out + at, sum);
    }
}

const ec_bch_kernels EC_FOR_BACKEND(ec_bch_kernels) = {
    new_division_table, divide, reverse_bits, or_of_sums, list_unfilled, sum_by_nibbles};

#endif
