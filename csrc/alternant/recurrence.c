#include "alternant/recurrence.h"

static void swap_rows(uint32_t **a, uint32_t **b) {
    uint32_t *first = *a;
    *a = *b;
    *b = first;
}

/* Each polynomial is kept against the end of a row of limit + 1 elements, so that raising its
 * degree, which multiplies it by a power of x, moves nothing. */
static ptrdiff_t berlekamp_massey(const ec_field *f, const uint32_t *s, size_t count, size_t limit,
                                  uint32_t *sigma, uint32_t *scratch) {
    uint32_t *current = scratch + limit, *previous = current + limit + 1;
    uint32_t *spare = previous + limit + 1;
    memset(scratch, 0, (limit + 1) * sizeof *scratch);
    *current = *previous = 1;
    size_t length = 0, previous_length = 0, gap = 1;
    uint32_t previous_scale = ec_gf_neg(f, 1);
    for (size_t j = 0; j < count; j++, gap++) {
        const uint32_t discrepancy = ec_row_dot(f, current - length, s + j - length, length + 1);
        if (!discrepancy)
            continue;
        const bool grows = 2 * length <= j;
        if (grows && j + 1 - length > limit)
            return -1;
        if (grows)
            memcpy(spare - length, current - length, (length + 1) * sizeof *spare);
        ec_row_axpy(f, current - gap - previous_length, ec_gf_mul(f, discrepancy, previous_scale),
                    previous - previous_length, previous_length + 1);
        if (grows) {
            swap_rows(&previous, &spare);
            previous_length = length;
            previous_scale = ec_gf_neg(f, ec_gf_inv(f, discrepancy));
            length = j + 1 - length;
            gap = 0;
        }
    }
    memcpy(sigma, current - length, (length + 1) * sizeof *sigma);
    return (ptrdiff_t)length;
}

/* In the Hankel matrix s[i + j], column L is the first that depends on those before it, and the
 * dependency is sigma. One elimination so replaces a determinant for every candidate L. */
static ptrdiff_t peterson(const ec_field *f, const uint32_t *s, size_t count, size_t limit,
                          uint32_t *sigma, uint32_t *matrix) {
    const size_t width = limit + 1;
    for (size_t i = 0; i < limit; i++)
        memcpy(matrix + i * width, s + i, width * sizeof *s);

    size_t length = 0;
    for (; length < limit; length++) {
        uint32_t *diagonal = matrix + length * width + length;
        const size_t rows = limit - length, rest = width - length;
        for (size_t i = 1; i < rows && !*diagonal; i++)
            if (diagonal[i * width])
                ec_row_axpy(f, diagonal, 1, diagonal + i * width, rest);
        if (!*diagonal)
            break;
        ec_row_scale(f, diagonal, ec_gf_inv(f, *diagonal), diagonal, rest);
        for (size_t i = 1; i < rows; i++)
            ec_row_axpy(f, diagonal + i * width, ec_gf_neg(f, diagonal[i * width]), diagonal, rest);
    }

    sigma[length] = 1;
    for (size_t i = length; i--;)
        sigma[i] =
            ec_gf_neg(f, ec_row_dot(f, matrix + i * width + i + 1, sigma + i + 1, length - i));
    /* The matrix leaves out the last terms, and its solution need not fit them. */
    for (size_t j = limit; j + length < count; j++)
        if (ec_row_dot(f, sigma, s + j, length + 1))
            return -1;
    return (ptrdiff_t)length;
}

static size_t without_leading_zeros(const uint32_t *poly, size_t terms) {
    while (terms && !poly[terms - 1])
        terms--;
    return terms;
}

/* With S(x) = sum s[j] x^(count - 1 - j), sigma is a recurrence just when sigma S mod x^count has
 * lower degree than sigma. Euclid's algorithm on x^count and S keeps remainder = factor S. */
static ptrdiff_t euclid(const ec_field *f, const uint32_t *s, size_t count, size_t limit,
                        uint32_t *sigma, uint32_t *scratch) {
    uint32_t *dividend = scratch, *remainder = dividend + count + 1;
    uint32_t *old_factor = remainder + count + 1, *factor = old_factor + limit + 1;
    memset(scratch, 0, 2 * (count + limit + 2) * sizeof *scratch);
    dividend[count] = factor[0] = 1;
    for (size_t j = 0; j < count; j++)
        remainder[count - 1 - j] = s[j];

    size_t dividend_terms = count + 1, terms = without_leading_zeros(remainder, count), length = 0;
    while (terms > length) {
        const size_t quotient_degree = dividend_terms - terms;
        if (length + quotient_degree > limit)
            return -1;
        const uint32_t scale = ec_gf_neg(f, ec_gf_inv(f, remainder[terms - 1]));
        for (size_t shift = quotient_degree + 1; shift--;) {
            const uint32_t c = ec_gf_mul(f, scale, dividend[shift + terms - 1]);
            ec_row_axpy(f, dividend + shift, c, remainder, terms);
            ec_row_axpy(f, old_factor + shift, c, factor, length + 1);
        }
        swap_rows(&dividend, &remainder);
        swap_rows(&old_factor, &factor);
        length += quotient_degree;
        dividend_terms = terms;
        terms = without_leading_zeros(remainder, terms - 1);
    }
    ec_row_scale(f, sigma, ec_gf_inv(f, factor[length]), factor, length + 1);
    return (ptrdiff_t)length;
}

size_t ec_recurrence_scratch(ec_solver solver, size_t count) {
    const size_t limit = count / 2;
    return solver == EC_PETERSON ? limit * (limit + 1) : 2 * (count + limit + 2);
}

ptrdiff_t ec_shortest_recurrence(const ec_field *f, ec_solver solver, const uint32_t *s,
                                 size_t count, size_t limit, uint32_t *sigma, uint32_t *scratch) {
    if (solver == EC_PETERSON)
        return peterson(f, s, count, limit, sigma, scratch);
    if (solver == EC_EUCLID)
        return euclid(f, s, count, limit, sigma, scratch);
    return berlekamp_massey(f, s, count, limit, sigma, scratch);
}
