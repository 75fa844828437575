#ifndef EC_LINEAR_CYCLIC_H
#define EC_LINEAR_CYCLIC_H

#include "gf/field.h"

/* The parity of each of a cyclic code's k unit messages: row i is -x^(r + k - 1 - i) modulo g.
 * `low` holds the r coefficients of the monic g below its leading one. Highest degrees come first.
 */
void ec_cyclic_parities(const ec_field *f, const uint32_t *low, size_t r, size_t k, uint32_t *rows);

#endif
