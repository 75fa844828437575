# What the modules over csrc/linear/ share.

from libc.stddef cimport ptrdiff_t
from libc.stdint cimport uint8_t, uint64_t

cdef extern from "Python.h":
    # Declared without `except`, so that the exception stays set until `finish` raises it.
    int check_signals "PyErr_CheckSignals"()

cdef extern from "linear/progress.h" nogil:
    ctypedef enum ec_linear_status:
        EC_LINEAR_OK, EC_LINEAR_NO_MEMORY, EC_LINEAR_INTERRUPTED
    ctypedef struct ec_progress:
        int (*interrupted)() noexcept nogil
        uint64_t steps
        ec_linear_status status

cdef extern from "linear/bits.h" nogil:
    ctypedef struct ec_byte_rows:
        uint8_t *start
        size_t width
        ptrdiff_t stride
    ctypedef struct ec_bit_matrix:
        const uint64_t *sums
        size_t groups, limbs
    size_t ec_limbs(size_t bits)


cdef inline int interrupted() noexcept with gil:
    return check_signals() != 0


cdef inline ec_progress start() noexcept:
    return ec_progress(interrupted, 0, EC_LINEAR_OK)


cdef inline int finish(ec_progress progress) except -1:
    if progress.status == EC_LINEAR_NO_MEMORY:
        raise MemoryError
    return -1 if progress.status == EC_LINEAR_INTERRUPTED else 0


cdef inline int require(bint sizes_agree) except -1:
    if not sizes_agree:
        raise ValueError("the arrays' sizes do not fit each other")
    return 0


cdef inline ec_byte_rows byte_rows(const uint8_t[:, :] rows, Py_ssize_t count) except *:
    """Rows that the caller keeps alive. None gives rows that start at NULL."""
    if rows is None:
        return ec_byte_rows(NULL, 0, 0)
    require(rows.shape[0] == count and (rows.shape[1] <= 1 or rows.strides[1] == 1))
    return ec_byte_rows(<uint8_t *>&rows[0, 0], rows.shape[1], rows.strides[0])


cdef inline ec_bit_matrix bit_matrix(const uint64_t[:, :, ::1] sums) except *:
    require(sums.shape[1] == 256)
    return ec_bit_matrix(&sums[0, 0, 0], sums.shape[0], sums.shape[2])
