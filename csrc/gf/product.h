/* A matrix times rows, in any layout: the work beneath both products and row reduction. */
#ifndef EC_GF_PRODUCT_H
#define EC_GF_PRODUCT_H

#include "gf/byte_product.h"
#include "gf/matrix.h"

/* As ec_byte_product, but the matrix and the rows are in `layout`. The width and the stride still
 * count bytes. */
void ec_layout_product(const ec_field *f, ec_layout layout, const ec_product *product,
                       ec_progress *progress);

/* These always add to the outputs. */
typedef struct {
    void (*bits)(const ec_product *product, ec_progress *progress);
    /* Words of GF(2^m), m > 8. */
    void (*wide)(const ec_field *f, const ec_product *product, ec_progress *progress);
} ec_product_kernels;

EC_DECLARE_KERNELS(ec_product_kernels, ec_product_kernels)

#endif
