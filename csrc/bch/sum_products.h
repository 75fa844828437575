/* The inner loop of divide_clmul.h, for one width of register. Before including this, define:
 *
 *   SUM_TARGET, SUM_NAME(name)   the functions' attribute, and their names for this width
 *   sum_vector                   the register, which holds the sums of one or two columns
 *   SUM_XOR, SUM_CLMUL           its intrinsics
 *   SUM_REPEAT(block)            a register with a block of 16 bytes for each of its columns
 */

static EC_ALWAYS_INLINE SUM_TARGET void SUM_NAME(add_block)(sum_vector *sums, size_t count,
                                                            const uint8_t *bytes,
                                                            const __m128i *constants) {
    const __m128i backwards = _mm_set_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const sum_vector block =
        SUM_REPEAT(_mm_shuffle_epi8(_mm_loadu_si128((const __m128i *)bytes), backwards));
    EC_EACH_BELOW(j, count, MAX_SUMS) {
        const sum_vector factors = SUM_XOR(block, ((const sum_vector *)constants)[j]);
        sums[j] = SUM_XOR(sums[j], SUM_CLMUL(factors, factors, 0x01));
    }
}

/* As many columns from `first` on as `count` registers hold. */
static EC_ALWAYS_INLINE SUM_TARGET void SUM_NAME(sum_columns)(const division_table *table,
                                                              const uint8_t *data, size_t size,
                                                              size_t first, size_t count,
                                                              __m128i *out) {
    const size_t columns = table->columns;
    const __m128i *constants = table->constants + first;
    const __m128i *known = table->known_products + (size - 1) / 16 * columns + first;
    sum_vector sums[MAX_SUMS];
    EC_EACH_BELOW(j, count, MAX_SUMS) sums[j] = ((const sum_vector *)known)[j];
    if (size % 16) {
        uint8_t padded[16] = {0};
        memcpy(padded + 16 - size % 16, data, size % 16);
        SUM_NAME(add_block)(sums, count, padded, constants + size / 16 * columns);
        data += size % 16;
    }
    for (size_t block = size / 16; block--; data += 16)
        SUM_NAME(add_block)(sums, count, data, constants + block * columns);
    EC_EACH_BELOW(j, count, MAX_SUMS)((sum_vector *)(out + first))[j] = sums[j];
}

/* Writes each column's sum of products. */
static SUM_TARGET void SUM_NAME(sum_products)(const division_table *table, const uint8_t *data,
                                              size_t size, __m128i *out) {
    const size_t per_register = sizeof(sum_vector) / 16;
    for (size_t first = 0; first < table->columns; first += MAX_SUMS * per_register) {
#define SUM_COLUMNS(count) SUM_NAME(sum_columns)(table, data, size, first, count, out)
        EC_WITH_1_TO_8((table->columns - first) / per_register, SUM_COLUMNS);
    }
}

#undef SUM_TARGET
#undef SUM_NAME
#undef sum_vector
#undef SUM_XOR
#undef SUM_CLMUL
#undef SUM_REPEAT
