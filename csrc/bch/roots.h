/* The roots of a binary BCH word's error locator, by a search with no products in its inner loop.
 *
 * P(x) is zero just when the trace Tr(alpha^b P(x)) is zero for each b < m. As Tr(y^2) = Tr(y),
 * that bit is a constant plus a sum of Tr(c_j x^j) over odd j alone. Along x = 1, alpha, alpha^2,
 * ... each such term is a fixed sequence of bits, entered at a point that depends on c_j. So all
 * positions are tested at once, by XORing rows read from a table at the right offsets.
 */
#ifndef EC_BCH_ROOTS_H
#define EC_BCH_ROOTS_H

#include "algebra/field.h"

/* Tr(alpha^(l + j i)) for one odd j, along i. There is a sequence for each l below `count`, which
 * is gcd(j, 2^m - 1). Bit s of a sequence's byte i holds term i + s width. */
typedef struct {
    uint8_t *bytes;
    uint32_t count, period, length;
    /* 1 / (j / count) modulo `period`. */
    uint32_t inverse;
    /* 1 / count and inverse / period, both times 2^32 and rounded up. Below 2^16 they stand in for
     * divisions exactly. */
    uint64_t over_count;
    uint32_t turn;
} ec_bch_sequences;

typedef struct {
    const ec_field *field;
    /* The bytes that hold a bit for each position. */
    size_t width;
    /* The trace of y is the parity of y & trace_mask. */
    uint32_t trace_mask;
    /* For j = 1, 3, 5, ... A locator too long for them is evaluated term by term. */
    ec_bch_sequences *sequences;
    size_t odd_terms;
} ec_bch_search;

/* False if memory runs out; free it either way. */
bool ec_bch_search_init(ec_bch_search *search, const ec_field *field, size_t n, size_t t);
void ec_bch_search_free(ec_bch_search *search);

/* In bytes. */
size_t ec_bch_search_scratch(const ec_bch_search *search);

/* Says whether `locator` is the product of (1 + alpha^e x) over `degree` distinct e below `length`,
 * and if so writes them. */
bool ec_bch_find_errors(const ec_bch_search *search, const uint32_t *locator, size_t degree,
                        size_t length, uint32_t *exponents, void *scratch, ec_call *call);

#endif
