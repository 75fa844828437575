/* The generator polynomial of a Reed-Solomon code over any field, and division by it. */
#ifndef EC_RS_GENERATOR_H
#define EC_RS_GENERATOR_H

#include "gf/field.h"

/* Writes the count + 1 coefficients of the product of (x - first ratio^i) for i < count, highest
 * degree first. The order of `ratio` must be above `count`. */
void rs_generator_poly(const ec_field *f, uint32_t first, uint32_t ratio, size_t count,
                       uint32_t *poly);

/* `word` holds `length` symbols of data, then room for `count` of parity. Writes the parity that
 * makes it a multiple of `poly`, and spoils the data. */
void rs_general_parity(const ec_field *f, const uint32_t *poly, size_t count, uint32_t *word,
                       size_t length);

#endif
