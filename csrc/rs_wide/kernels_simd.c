#include "rs_wide/kernels.h"
#include "common/loops.h"
#include "simd/vec.h"

#ifdef VEC_BYTES

#include "gf/wide_map.h"

enum { LINE_SHIFT = 6, LINE_BYTES = 1 << LINE_SHIFT, LINE_VECTORS = LINE_BYTES / VEC_BYTES };
enum { MAX_PIECES = 4 };
_Static_assert(LINE_BYTES == 2 * RSW_LINE, "a line holds RSW_LINE symbols");

/* Compilers make this one load where the byte order allows. */
VEC_INLINE uint64_t four_symbols(const uint16_t *s) {
    return s[0] | (uint64_t)s[1] << 16 | (uint64_t)s[2] << 32 | (uint64_t)s[3] << 48;
}

/* LINE_BYTES times the piece at `shift`. A rotation both moves it down and multiplies it. */
VEC_INLINE size_t row_offset(uint64_t symbols, unsigned shift, unsigned bits) {
    const unsigned turn = (shift - LINE_SHIFT) % 64;
    return (symbols >> turn | symbols << (64 - turn) % 64) & ((1u << bits) - 1) << LINE_SHIFT;
}

/* remainder = remainder x^4 + symbols x^parity, modulo the generator polynomial. */
VEC_INLINE void divide_step(const uint8_t *rows, size_t lines, uint16_t *remainder,
                            uint64_t symbols, unsigned pieces, unsigned bits) {
    const uint64_t overflow = symbols ^ four_symbols(remainder);
    const size_t table_bytes = (size_t)LINE_BYTES << bits;
    for (size_t line = 0; line < lines; line++) {
        vec sum[LINE_VECTORS];
        EC_UNROLL
        for (int v = 0; v < LINE_VECTORS; v++)
            sum[v] = vec_load(remainder + RSW_STEP + v * VEC_BYTES / 2);
        EC_EACH_BELOW(table, RSW_STEP * pieces, RSW_STEP * MAX_PIECES) {
            const unsigned shift = (unsigned)(16 * (table / pieces) + bits * (table % pieces));
            const uint8_t *row = rows + table * table_bytes + row_offset(overflow, shift, bits);
            EC_UNROLL
            for (int v = 0; v < LINE_VECTORS; v++)
                sum[v] = vec_xor(sum[v], vec_load(row + v * VEC_BYTES));
        }
        EC_UNROLL
        for (int v = 0; v < LINE_VECTORS; v++)
            vec_store(remainder + v * VEC_BYTES / 2, sum[v]);
        remainder += RSW_LINE;
        rows += RSW_STEP * pieces * table_bytes;
    }
}

VEC_INLINE void divide_words(const rsw_code *code, const uint16_t *const *data, size_t count,
                             size_t length, uint16_t *remainders, size_t lines, unsigned pieces,
                             unsigned bits, ec_progress *progress) {
    const uint8_t *rows = (const uint8_t *)code->rows;
    const size_t stride = (lines + 1) * RSW_LINE, head = length % RSW_STEP;
    memset(remainders, 0, count * stride * sizeof *remainders);
    for (size_t w = 0; head && w < count; w++) {
        uint64_t symbols = 0;
        for (size_t i = 0; i < head; i++)
            symbols = symbols >> 16 | (uint64_t)data[w][i] << 48;
        divide_step(rows, lines, remainders + w * stride, symbols, pieces, bits);
    }
    for (size_t i = head; i < length; i += RSW_STEP) {
        if (lines > 1 && ec_must_stop(progress, count * lines * 4 * RSW_STEP))
            return;
        for (size_t w = 0; w < count; w++)
            divide_step(rows, lines, remainders + w * stride, four_symbols(data[w] + i), pieces,
                        bits);
    }
}

VEC_INLINE void divide_in_pieces(const rsw_code *code, const uint16_t *const *data, size_t count,
                                 size_t length, uint16_t *remainders, unsigned pieces,
                                 unsigned bits, ec_progress *progress) {
    if (code->lines == 1)
        divide_words(code, data, count, length, remainders, 1, pieces, bits, progress);
    else
        divide_words(code, data, count, length, remainders, code->lines, pieces, bits, progress);
}

VEC_KERNEL void divide(const rsw_code *code, const uint16_t *const *data, size_t count,
                       size_t length, uint16_t *remainders, ec_progress *progress) {
    if (code->pieces == 2)
        divide_in_pieces(code, data, count, length, remainders, 2, 5, progress);
    else if (code->pieces == 3)
        divide_in_pieces(code, data, count, length, remainders, 3, 4, progress);
    else
        divide_in_pieces(code, data, count, length, remainders, 4, 4, progress);
}

VEC_KERNEL size_t evaluate(const rsw_code *code, const uint16_t *terms, size_t term_count,
                           size_t points, uint16_t *values, uint16_t *zeros) {
    const size_t vectors = (points + VEC_BYTES - 1) / VEC_BYTES, plane = code->points;
    vec sum[2][RSW_MAX_POINTS / VEC_BYTES];
    for (size_t v = 0; v < vectors; v++) {
        sum[0][v] = vec_splat((uint8_t)terms[0]);
        sum[1][v] = vec_splat((uint8_t)(terms[0] >> 8));
    }
    for (size_t j = 1; j < term_count; j++) {
        wide_map by;
        wide_map_of(&by, code->field, terms[j]);
        const uint8_t *powers = code->powers + 2 * j * plane;
        for (size_t v = 0; v < vectors; v++) {
            const vec_operand low = vec_split(vec_load(powers + v * VEC_BYTES));
            const vec_operand high = vec_split(vec_load(powers + plane + v * VEC_BYTES));
            EC_UNROLL
            for (size_t to = 0; to < 2; to++)
                sum[to][v] = vec_xor(sum[to][v], wide_apply(&by, to, low, high));
        }
    }

    const uint8_t *low = (const uint8_t *)sum[0], *high = (const uint8_t *)sum[1];
    for (size_t i = 0; values && i < points; i++)
        values[i] = (uint16_t)(low[i] | high[i] << 8);
    size_t count = 0;
    for (size_t v = 0; zeros && v < vectors; v++) {
        uint64_t lanes = vec_nonzero_lanes(vec_is_zero(vec_or(sum[0][v], sum[1][v])));
        for (; lanes; lanes &= lanes - 1) {
            const size_t point = v * VEC_BYTES + ec_lowest_bit(lanes);
            if (point < points)
                zeros[count++] = (uint16_t)point;
        }
    }
    return count;
}

const rsw_kernels EC_FOR_BACKEND(rsw_kernels) = {divide, evaluate};

#endif
