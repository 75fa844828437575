/* The loops that each backend compiles for itself. */
#ifndef EC_RS_WIDE_KERNELS_H
#define EC_RS_WIDE_KERNELS_H

#include "rs_wide/code.h"

typedef struct {
    /* Writes data[w](x) x^parity modulo the generator polynomial, for each w < count. */
    void (*divide)(const rsw_code *code, const uint16_t *const *data, size_t count, size_t length,
                   uint16_t *remainders, ec_progress *progress);

    /* Finds the sum of terms[j] beta^(i j) for each i < points <= code->points. Writes the sums
     * to `values`, and lists in `zeros` the i whose sum is zero; either may be NULL. Returns the
     * length of that list. */
    size_t (*evaluate)(const rsw_code *code, const uint16_t *terms, size_t term_count,
                       size_t points, uint16_t *values, uint16_t *zeros);
} rsw_kernels;

EC_DECLARE_KERNELS(rsw_kernels, rsw_kernels)

#endif
