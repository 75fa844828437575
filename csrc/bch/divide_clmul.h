/* Division by carry-less multiplication, for kernels_simd.c.
 *
 * With K_i = x^(64 i) x^(64 words) mod G from a table, the remainder is the sum of d_i K_i over the
 * data's words, and no product waits for another. Winograd's identity halves their number: for each
 * word of the constants,
 *
 *     d_0 K_0 + d_1 K_1 = (d_0 + K_1)(d_1 + K_0) + d_0 d_1 + K_0 K_1,
 *
 * where the second product serves all those words and the third is known beforehand. The sum is
 * one word too long, which a Barrett step removes.
 */

/* As many sums as stay in registers. */
#define MAX_SUMS 10

typedef struct {
    /* x^(64 words + 64) / G without its leading term. */
    uint64_t reciprocal;
    /* Row b has (K_2b+1, K_2b) for the block of 16 bytes that lies b before the last. */
    __m128i *constants;
    /* Row b has the sum of K_0 K_1 over blocks 0 to b. */
    __m128i *known_products;
} division_table;

VEC_INLINE __m128i product_of_halves(__m128i v) { return _mm_clmulepi64_si128(v, v, 0x01); }
VEC_INLINE __m128i from_word(uint64_t word) { return _mm_cvtsi64_si128((long long)word); }

VEC_INLINE uint64_t times_x64(const ec_bch_divisor *divisor, uint64_t *remainder) {
    uint64_t quotient = 0;
    for (int bit = 0; bit < 64; bit++)
        quotient = quotient << 1 | ec_bch_times_x(divisor, remainder);
    return quotient;
}

VEC_KERNEL void *new_division_table(const ec_bch_divisor *divisor, size_t size) {
    const size_t words = divisor->words, entries = (size + 15) / 16 * words;
    uint8_t *memory = ec_aligned_new(EC_ALIGNMENT + 2 * entries * 16 + 2 * words * 8);
    if (!memory)
        return NULL;
    division_table *table = (void *)memory;
    table->constants = (void *)(memory + EC_ALIGNMENT);
    table->known_products = table->constants + entries;
    uint64_t *power = (void *)(table->known_products + entries), *even_power = power + words;

    memcpy(power, divisor->low, words * sizeof *power);
    for (size_t row = 0; row < entries; row += words) {
        memcpy(even_power, power, words * sizeof *power);
        const uint64_t quotient = times_x64(divisor, power);
        if (row == 0)
            table->reciprocal = quotient;
        for (size_t j = 0; j < words; j++) {
            const __m128i pair = _mm_unpacklo_epi64(from_word(power[j]), from_word(even_power[j]));
            const __m128i sum = row ? table->known_products[row - words + j] : _mm_setzero_si128();
            table->constants[row + j] = pair;
            table->known_products[row + j] = _mm_xor_si128(sum, product_of_halves(pair));
        }
        times_x64(divisor, power);
    }
    return table;
}

/* Adds a block to `count` sums, and its d_0 d_1 to one more. */
VEC_INLINE void add_block(__m128i *sums, size_t count, const uint8_t *bytes,
                          const __m128i *constants) {
    const __m128i backwards = _mm_set_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const __m128i block = _mm_shuffle_epi8(_mm_loadu_si128((const __m128i *)bytes), backwards);
    EC_UNROLL
    for (size_t j = 0; j < count; j++)
        sums[j] = _mm_xor_si128(sums[j], product_of_halves(_mm_xor_si128(block, constants[j])));
    sums[count] = _mm_xor_si128(sums[count], product_of_halves(block));
}

/* Words `first` to `first + count` of the sum of d_i K_i, each 128 bits long. */
VEC_INLINE void sum_products(const ec_bch_divisor *divisor, const uint8_t *data, size_t size,
                             size_t first, size_t count, __m128i *out) {
    const division_table *table = divisor->table;
    const size_t words = divisor->words;
    const __m128i *constants = table->constants + first;
    __m128i sums[MAX_SUMS + 1];
    EC_UNROLL
    for (size_t j = 0; j < count; j++)
        sums[j] = table->known_products[(size - 1) / 16 * words + first + j];
    sums[count] = _mm_setzero_si128();

    if (size % 16) {
        uint8_t padded[16] = {0};
        memcpy(padded + 16 - size % 16, data, size % 16);
        add_block(sums, count, padded, constants + size / 16 * words);
        data += size % 16;
    }
    for (size_t block = size / 16; block--; data += 16)
        add_block(sums, count, data, constants + block * words);
    EC_UNROLL
    for (size_t j = 0; j < count; j++)
        out[first + j] = _mm_xor_si128(sums[j], sums[count]);
}

VEC_KERNEL void divide(const ec_bch_divisor *divisor, const uint8_t *data, size_t size,
                       uint8_t *remainder, uint64_t *scratch) {
    const division_table *table = divisor->table;
    const size_t words = divisor->words;
    __m128i *sums = (void *)scratch;
    for (size_t first = 0; first < words; first += MAX_SUMS) {
#define SUM_PRODUCTS(count)                                                                        \
    case count:                                                                                    \
        sum_products(divisor, data, size, first, count, sums);                                     \
        break
        switch (ec_min(words - first, MAX_SUMS)) {
            SUM_PRODUCTS(1);
            SUM_PRODUCTS(2);
            SUM_PRODUCTS(3);
            SUM_PRODUCTS(4);
            SUM_PRODUCTS(5);
            SUM_PRODUCTS(6);
            SUM_PRODUCTS(7);
            SUM_PRODUCTS(8);
            SUM_PRODUCTS(9);
            SUM_PRODUCTS(10);
        }
#undef SUM_PRODUCTS
    }

    /* The quotient comes to lie in the high half. */
    const __m128i quotient =
        _mm_xor_si128(sums[0], _mm_clmulepi64_si128(sums[0], from_word(table->reciprocal), 0x01));
    const __m128i backwards = _mm_set_epi8(0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7);
    __m128i carry = _mm_setzero_si128();
    for (size_t j = words; j--;) {
        const __m128i multiple = _mm_clmulepi64_si128(quotient, from_word(divisor->low[j]), 0x01);
        const __m128i sum = _mm_xor_si128(sums[j], multiple);
        const __m128i word = _mm_shuffle_epi8(_mm_xor_si128(sum, carry), backwards);
        memcpy(remainder + 8 * j, &word, 8);
        carry = _mm_srli_si128(sum, 8);
    }
}
