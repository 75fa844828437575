/* Reed-Solomon codes over GF(p), p odd.
 *
 * As in wide_code.h, vectors run along one codeword, and the work is to divide by the generator
 * polynomial and to evaluate at consecutive powers of beta, the ratio of the roots. Here both are
 * products with a fixed matrix, in plain integers, so that many terms share one reduction modulo p.
 */
#ifndef EC_REED_SOLOMON_PRIME_CODE_H
#define EC_REED_SOLOMON_PRIME_CODE_H

#include "algebra/field.h"

enum {
    /* The kernels work on multiples of this many columns, so rows of elements need room for it. */
    EC_RS_PRIME_UNIT = 16,
    EC_RS_PRIME_MAX_POINTS = 256
};

/* How a matrix is kept, which depends on the size of p. */
typedef enum {
    /* int16_t [row / 2][column][row % 2], as instructions that sum pairs of products want it. */
    EC_RS_PAIRS,
    /* double [row][column]; every sum is an integer below 2^53, and so exact. */
    EC_RS_DOUBLES,
    /* The same with each row followed by 2^16 times it, for the two halves of a factor. */
    EC_RS_HALVES
} ec_rs_prime_form;

typedef struct {
    uint8_t *entries;
    size_t columns;
} ec_rs_prime_matrix;

typedef struct {
    const ec_field *field;
    size_t n, parity, symbol_size;
    ec_rs_prime_form form;
    /* Row i is x^(parity + block - 1 - i) modulo the generator polynomial, highest degree first. */
    ec_rs_prime_matrix remainders;
    size_t block;
    /* Row j, up to `parity`, is beta^(i j) along i. */
    ec_rs_prime_matrix powers;
    /* Along j <= parity: the first root to the j, and beta^(j powers.columns). */
    uint32_t *to_first_root, *to_next_points;
    /* Along i < n: beta^i, and the first root to the i. */
    uint32_t *locators, *weights;
} ec_rs_prime_code;

/* `field` must outlive the code, and beta's order must be at least n. The first root and beta are
 * given as powers of the field's generator. NULL if memory runs out. */
ec_rs_prime_code *ec_rs_prime_code_new(const ec_field *field, size_t n, size_t parity,
                                       uint32_t log_first, uint32_t log_beta);
void ec_rs_prime_code_free(ec_rs_prime_code *code);

/* The bytes that a row of a matrix takes for each column. */
static inline size_t ec_rs_prime_entry_size(const ec_rs_prime_code *code) {
    return code->form == EC_RS_PAIRS ? 2 : code->form == EC_RS_DOUBLES ? 8 : 16;
}

/* `count` errata, whose locator has one term more. */
typedef struct {
    size_t count;
    const uint32_t *locator, *syndromes, *points;
    uint32_t *values, *divisors;
} ec_rs_prime_errata;

/* The bytes of the kernels' aligned `scratch`. */
static inline size_t ec_rs_prime_scratch(const ec_rs_prime_code *code) {
    return 8 * (code->parity + 3 * EC_RS_PRIME_UNIT) * sizeof(double);
}

typedef struct {
    /* Adds the sum of in[i] matrix[first_row + i][j] over i < terms to out[j], for j < columns.
     * `first_row` is even, and every element is below p. */
    void (*add_product)(const ec_rs_prime_code *code, const ec_rs_prime_matrix *matrix,
                        size_t first_row, const uint32_t *in, size_t terms, uint32_t *out,
                        size_t columns);
    /* As ec_shortest_recurrence, but `sigma` may be any multiple of the monic polynomial. */
    ptrdiff_t (*find_recurrence)(const ec_field *f, const uint32_t *syndromes, size_t count,
                                 size_t limit, uint32_t *sigma, void *scratch, ec_call *call);
    /* Writes omega and sigma' at each of the points; see prime_decoder.c. */
    void (*forney_terms)(const ec_field *f, const ec_rs_prime_errata *errata, void *scratch,
                         ec_call *call);
    /* Appends first + i for each i < count at which `values` is zero. Returns their number. */
    size_t (*list_zeros)(const uint32_t *values, size_t count, size_t first, uint32_t *places);
} ec_rs_prime_kernels;

EC_DECLARE_PLAIN_KERNELS(ec_rs_prime_kernels, ec_rs_prime_kernels)

#endif
