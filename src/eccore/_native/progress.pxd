# The Python end of common/progress.h. Pass C the result of `start`, then give it to `finish`.
from libc.stdint cimport uint64_t

cdef extern from "Python.h":
    # Declared without `except`, so that the exception stays set until `finish` raises it.
    int check_signals "PyErr_CheckSignals"()

cdef extern from "common/progress.h" nogil:
    ctypedef unsigned char c_bool "bool"
    ctypedef enum ec_status:
        EC_OK, EC_NO_MEMORY, EC_INTERRUPTED
    ctypedef struct ec_progress:
        c_bool (*interrupted)() noexcept nogil
        uint64_t steps
        ec_status status


cdef inline c_bool interrupted() noexcept with gil:
    return check_signals() != 0


cdef inline ec_progress start() noexcept:
    return ec_progress(interrupted, 0, EC_OK)


cdef inline int finish(ec_progress progress) except -1:
    if progress.status == EC_NO_MEMORY:
        raise MemoryError
    return -1 if progress.status == EC_INTERRUPTED else 0
