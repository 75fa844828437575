from libc.stdint cimport uint8_t

from eccore._native.field cimport ec_field

cdef extern from "gf/byte_product.h" nogil:
    ctypedef struct ec_product:
        const uint8_t *matrix
        size_t matrix_stride
        const uint8_t **inputs "in"
        size_t in_count
        uint8_t **out
        size_t out_count
        size_t width
        bint add
    void ec_byte_product(const ec_field *f, const ec_product *product)


cdef inline int set_matrix(
    ec_product *product, bytes matrix, size_t rows, size_t columns
) except -1:
    """The caller keeps `matrix` alive."""
    if <size_t>len(matrix) != rows * columns:
        raise ValueError(f"the matrix must be {rows} by {columns}")
    product.matrix = matrix
    product.out_count, product.in_count, product.matrix_stride = rows, columns, columns
    return 0
