/* The loops of prime_code.h. Most are plain C, shaped for the compiler to vectorise. */
#include "reed_solomon/prime_code.h"
#include "simd/vec.h"
#include "support/loops.h"

#if defined(VEC_BYTES) && !defined(VEC_GFNI)

#include "algebra/modular.h"

enum { UNIT = EC_RS_PRIME_UNIT, MAX_UNITS = 4, MAX_RUN = 256 };

/* Adds `pairs` of rows to `units` of sums, which stay in registers. */
VEC_INLINE void add_pairs(uint32_t *sums, size_t units, const int16_t *rows, size_t stride,
                          const int16_t *factors, size_t pairs) {
#if defined(VEC_INTRINSIC) && !defined(VEC_EMULATED)
    enum { LANES = VEC_BYTES / 4, MOST = MAX_UNITS * UNIT / LANES };
    const size_t vectors = units * UNIT / LANES;
    vec sum[MOST];
    EC_EACH_BELOW(v, MOST, MOST) sum[v] = v < vectors ? vec_load(sums + v * LANES) : vec_zero();
    for (size_t i = 0; i < pairs; i++, rows += stride) {
        int32_t pair;
        memcpy(&pair, factors + 2 * i, sizeof pair);
        const vec both = VEC_INTRINSIC(set1_epi32)(pair);
        EC_EACH_BELOW(v, vectors, MOST)
        sum[v] = VEC_INTRINSIC(add_epi32)(
            sum[v], VEC_INTRINSIC(madd_epi16)(both, vec_load(rows + 2 * LANES * v)));
    }
    EC_EACH_BELOW(v, vectors, MOST) vec_store(sums + v * LANES, sum[v]);
#else
    for (size_t i = 0; i < pairs; i++, rows += stride) {
        const int16_t a = factors[2 * i], b = factors[2 * i + 1];
        EC_KEEP_LOOP
        for (size_t j = 0; j < units * UNIT; j++)
            sums[j] += (uint32_t)(a * rows[2 * j] + b * rows[2 * j + 1]);
    }
#endif
}

/* A run of terms keeps the sums below 2^31 and their quotients by p below 2^20. The reciprocal is
 * a little too small, so such a quotient is right or falls short by 1. */
VEC_KERNEL void product_of_pairs(uint32_t p, const int16_t *rows, size_t stride, const uint32_t *in,
                                 size_t terms, uint32_t *out, size_t columns) {
    const size_t run = ec_min(MAX_RUN, INT32_MAX / (p * p) & ~1u);
    const float reciprocal = (float)((1 - 0x1p-21) / p);
    int16_t factors[MAX_RUN + 1];
    for (size_t count; terms; terms -= count, in += count, rows += count / 2 * stride) {
        count = ec_min(terms, run);
        for (size_t i = 0; i < count; i++)
            factors[i] = (int16_t)in[i];
        factors[count] = 0;
        size_t j = 0;
        for (; j + MAX_UNITS * UNIT <= columns; j += MAX_UNITS * UNIT)
            add_pairs(out + j, MAX_UNITS, rows + 2 * j, stride, factors, (count + 1) / 2);
        for (; j + 2 * UNIT <= columns; j += 2 * UNIT)
            add_pairs(out + j, 2, rows + 2 * j, stride, factors, (count + 1) / 2);
        if (j < columns)
            add_pairs(out + j, 1, rows + 2 * j, stride, factors, (count + 1) / 2);
        for (j = 0; j < columns; j++)
            out[j] =
                ec_fold(out[j] - (uint32_t)(int32_t)((float)(int32_t)out[j] * reciprocal) * p, p);
    }
}

/* Adds `terms` rows to `width` sums. Compilers left to themselves keep those in memory. */
VEC_INLINE void add_rows(double *sums, size_t width, const double *rows, size_t stride,
                         const double *factors, size_t terms) {
#if defined(VEC_INTRINSIC) && !defined(VEC_EMULATED)
    enum { LANES = VEC_BYTES / 8, MOST = 2 * UNIT / LANES };
#if VEC_BYTES == 64
    __m512d sum[MOST], factor;
#else
    __m256d sum[MOST], factor;
#endif
    EC_EACH_BELOW(v, MOST, MOST) sum[v] = VEC_INTRINSIC(loadu_pd)(sums + v * LANES % width);
    for (size_t i = 0; i < terms; i++, rows += stride) {
        factor = VEC_INTRINSIC(set1_pd)(factors[i]);
        EC_EACH_BELOW(v, width / LANES, MOST)
        sum[v] = VEC_INTRINSIC(add_pd)(
            sum[v], VEC_INTRINSIC(mul_pd)(factor, VEC_INTRINSIC(loadu_pd)(rows + v * LANES)));
    }
    EC_EACH_BELOW(v, width / LANES, MOST) VEC_INTRINSIC(storeu_pd)(sums + v * LANES, sum[v]);
#else
    for (size_t i = 0; i < terms; i++, rows += stride) {
        EC_KEEP_LOOP
        for (size_t j = 0; j < width; j++)
            sums[j] += factors[i] * rows[j];
    }
#endif
}

/* The sums' quotients by p are below 2^31, and again right or short by 1. */
VEC_INLINE void add_doubles(uint32_t p, uint32_t *out, size_t width, const double *rows,
                            size_t stride, const double *factors, size_t terms) {
    const double reciprocal = (1 - 0x1p-48) / p;
    double sums[2 * UNIT];
    for (size_t j = 0; j < width; j++)
        sums[j] = (int32_t)out[j];
    add_rows(sums, width, rows, stride, factors, terms);
    for (size_t j = 0; j < width; j++) {
        const double rest = sums[j] - (double)(int32_t)(sums[j] * reciprocal) * p;
        const int32_t lower = (int32_t)(rest - p);
        out[j] = (uint32_t)lower + (lower < 0 ? p : 0);
    }
}

/* A product is below 2^46, or 2^47 and 2^46 for halves, so runs of 128 or 64 are below 2^53. */
VEC_KERNEL void product_of_doubles(uint32_t p, bool halves, const double *rows, size_t stride,
                                   const uint32_t *in, size_t terms, uint32_t *out,
                                   size_t columns) {
    double factors[128];
    for (size_t count; terms; terms -= count, in += count, rows += (count << halves) * stride) {
        count = ec_min(terms, halves ? 32 : 128);
        for (size_t i = 0; !halves && i < count; i++)
            factors[i] = (int32_t)in[i];
        for (size_t i = 0; halves && i < count; i++) {
            factors[2 * i] = (int32_t)(in[i] & 0xFFFF);
            factors[2 * i + 1] = (int32_t)(in[i] >> 16);
        }
        size_t j = 0;
        for (; VEC_BYTES > 16 && j + 2 * UNIT <= columns; j += 2 * UNIT)
            add_doubles(p, out + j, 2 * UNIT, rows + j, stride, factors, count << halves);
        for (; j < columns; j += UNIT)
            add_doubles(p, out + j, UNIT, rows + j, stride, factors, count << halves);
    }
}

VEC_KERNEL void add_product(const ec_rs_prime_code *code, const ec_rs_prime_matrix *matrix,
                            size_t first_row, const uint32_t *in, size_t terms, uint32_t *out,
                            size_t columns) {
    EC_ASSERT(first_row % 2 == 0 && columns <= matrix->columns);
    const void *rows = matrix->entries + first_row * matrix->columns * ec_rs_prime_entry_size(code);
    const uint32_t p = code->field->order;
    columns = ec_round_up(columns, UNIT);
    if (code->form == EC_RS_PAIRS)
        product_of_pairs(p, rows, 2 * matrix->columns, in, terms, out, columns);
    else
        product_of_doubles(p, code->form == EC_RS_HALVES, rows, matrix->columns, in, terms, out,
                           columns);
}

#define real float
#define REAL_NAME(name) float_##name
#define REAL_ROUNDER 0x1.8p23f
#include "reed_solomon/prime_solver.h"

#define real double
#define REAL_NAME(name) double_##name
#define REAL_ROUNDER 0x1.8p52
#include "reed_solomon/prime_solver.h"

/* Calls the first form in which p^2 / 2 is exact, with a bit to spare. */
#define IN_REALS(f, name, ...)                                                                     \
    ((f)->bits <= 12   ? float_##name((f)->order, false, __VA_ARGS__)                              \
     : (f)->bits <= 26 ? double_##name((f)->order, false, __VA_ARGS__)                             \
                       : double_##name((f)->order, true, __VA_ARGS__))

VEC_KERNEL ptrdiff_t find_recurrence(const ec_field *f, const uint32_t *syndromes, size_t count,
                                     size_t limit, uint32_t *sigma, void *scratch, ec_call *call) {
    EC_ASSERT(limit <= count / 2);
    return IN_REALS(f, find_recurrence, syndromes, count, limit, sigma, scratch, call);
}

VEC_KERNEL void forney_terms(const ec_field *f, const ec_rs_prime_errata *errata, void *scratch,
                             ec_call *call) {
    IN_REALS(f, forney_terms, errata, scratch, call);
}

VEC_KERNEL size_t list_zeros(const uint32_t *values, size_t count, size_t first, uint32_t *places) {
    uint8_t zero[EC_RS_PRIME_MAX_POINTS] = {0};
    for (size_t i = 0; i < count; i++)
        zero[i] = !values[i];
    size_t found = 0;
    for (size_t i = 0; i < count; i += VEC_BYTES)
        for (uint64_t lanes = vec_nonzero_lanes(vec_load(zero + i)); lanes; lanes &= lanes - 1)
            places[found++] = (uint32_t)(first + i + ec_lowest_bit(lanes));
    return found;
}

const ec_rs_prime_kernels EC_FOR_BACKEND(ec_rs_prime_kernels) = {add_product, find_recurrence,
                                                                 forney_terms, list_zeros};

#endif
