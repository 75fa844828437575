"""Matrix products and row reduction. A matrix is a 2-D array in a layout of gf/matrix.h."""

from cpython.exc cimport PyErr_CheckSignals

from eccore._native.field cimport Field, array_of, ec_array, ec_field

cdef extern from "gf/matrix.h" nogil:
    ctypedef enum ec_layout:
        EC_BITS, EC_BYTES, EC_WORDS
    ctypedef struct ec_matrix:
        void *data
        size_t rows, columns
        ec_layout layout
    ctypedef struct ec_reduction:
        size_t column_limit
        size_t *pivots
        size_t rank, next_column
    size_t ec_row_size(ec_layout layout, size_t columns)
    void *ec_matrix_row(ec_matrix m, size_t row)
    bint ec_matrix_product(const ec_field *f, ec_matrix a, ec_matrix b, ec_matrix out)
    bint ec_reduction_step(const ec_field *f, ec_matrix m, ec_reduction *state)
    bint ec_reduction_finished(ec_matrix m, const ec_reduction *state)

# Bytes of input that a product passes over between two looks for Ctrl-C.
cdef size_t WORK_PER_CALL = 1 << 29


cdef ec_matrix matrix_of(Field field, array, size_t columns, bint writable) except *:
    cdef ec_array elements = array_of(array, writable)
    cdef size_t rows = len(array)
    cdef ec_layout layout = EC_WORDS
    if elements.width == 1 and field.c.maps:
        layout = EC_BITS if field.c.order == 2 else EC_BYTES
    if elements.count * elements.width != rows * ec_row_size(layout, columns):
        raise ValueError("the matrix does not have the size that its layout needs")
    return ec_matrix(elements.data, rows, columns, layout)


def product(Field field not None, a, b, out, size_t columns):
    cdef ec_matrix left = matrix_of(field, a, len(b), False)
    cdef ec_matrix right = matrix_of(field, b, columns, False)
    cdef ec_matrix result = matrix_of(field, out, columns, True)
    if left.rows != result.rows or not left.layout == right.layout == result.layout:
        raise ValueError("the matrices do not fit each other")
    cdef size_t rows = left.rows, work_per_row = right.rows * ec_row_size(right.layout, columns)
    cdef size_t step = max(WORK_PER_CALL // (work_per_row + 1), 4)
    cdef bint done
    while rows:
        left.rows = result.rows = min(step, rows)
        with nogil:
            done = ec_matrix_product(field.c, left, right, result)
        if not done:
            raise MemoryError
        PyErr_CheckSignals()
        left.data, result.data = ec_matrix_row(left, left.rows), ec_matrix_row(result, left.rows)
        rows -= left.rows


def reduce(Field field not None, array, size_t columns, size_t column_limit, size_t[::1] pivots):
    cdef ec_matrix matrix = matrix_of(field, array, columns, True)
    if column_limit > columns or <size_t>pivots.shape[0] < min(matrix.rows, column_limit):
        raise ValueError("the pivots do not fit the matrix")
    cdef ec_reduction state = ec_reduction(column_limit, &pivots[0], 0, 0)
    cdef bint done
    while not ec_reduction_finished(matrix, &state):
        with nogil:
            done = ec_reduction_step(field.c, matrix, &state)
        if not done:
            raise MemoryError
        PyErr_CheckSignals()
    return state.rank
