# Checks on arrays' sizes, and views of common/rows.h. The caller keeps the arrays alive.
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport uint8_t, uint16_t

cdef extern from "common/rows.h" nogil:
    ctypedef struct ec_byte_rows:
        uint8_t *start
        size_t width
        ptrdiff_t stride


cdef inline int require(bint sizes_agree) except -1:
    if not sizes_agree:
        raise ValueError("the arrays' sizes do not fit each other")
    return 0


cdef inline ec_byte_rows no_rows() noexcept nogil:
    return ec_byte_rows(NULL, 0, 0)


cdef inline ec_byte_rows byte_rows(const uint8_t[:, :] rows, size_t count) except *:
    """`count` contiguous rows of any width, or None."""
    if rows is None:
        return no_rows()
    require(<size_t>rows.shape[0] == count and (rows.shape[1] <= 1 or rows.strides[1] == 1))
    return ec_byte_rows(<uint8_t *>&rows[0, 0], rows.shape[1], rows.strides[0])


cdef inline ec_byte_rows rows_of(const uint8_t[:, :] rows, size_t count, size_t width) except *:
    require(rows is None or <size_t>rows.shape[1] == width)
    return byte_rows(rows, count)


cdef inline ec_byte_rows wide_rows_of(
    const uint16_t[:, :] rows, size_t count, size_t width
) except *:
    if rows is None:
        return no_rows()
    require(<size_t>rows.shape[0] == count and <size_t>rows.shape[1] == width)
    require(width <= 1 or rows.strides[1] == 2)
    return ec_byte_rows(<uint8_t *>&rows[0, 0], 2 * width, rows.strides[0])
