"""Reed-Solomon over GF(2^9) to GF(2^16), as a FrameKernel."""

from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t

from eccore._native.field cimport Field, ec_field

cdef extern from "rs_wide/frames.h" nogil:
    ctypedef struct rsw_code:
        size_t n, parity
    ctypedef struct rsw_rows:
        char *start
        ptrdiff_t stride
    ctypedef struct rsw_frames:
        size_t count, width, depth
        rsw_rows data, parity
    ctypedef struct rsw_correction:
        rsw_rows data_erased, parity_erased
        size_t max_errors
        rsw_rows data_out, parity_out
        int32_t *errors_out
        int (*interrupt)() noexcept nogil
    ctypedef enum rsw_status:
        RSW_DONE, RSW_NO_MEMORY, RSW_INTERRUPTED
    rsw_code *rsw_code_new(const ec_field *f, size_t n, size_t parity, uint32_t, uint32_t)
    void rsw_code_free(rsw_code *code)
    rsw_status rsw_encode(const rsw_code *code, const rsw_frames *frames, rsw_rows data_out)
    rsw_status rsw_check(const rsw_code *code, const rsw_frames *frames)
    rsw_status rsw_syndromes(const rsw_code *code, const rsw_frames *frames, rsw_rows out)
    rsw_status rsw_correct(const rsw_code *code, const rsw_frames *frames, const rsw_correction *)

cdef extern from *:
    """
    static int signal_raised(void) {
        const PyGILState_STATE state = PyGILState_Ensure();
        const int raised = PyErr_CheckSignals();
        PyGILState_Release(state);
        return raised;
    }
    static int status_or_pending_error(rsw_status status) {
        return status == RSW_INTERRUPTED ? -1 : (int)status;
    }
    """
    int signal_raised() noexcept nogil
    int status_or_pending_error(rsw_status status) except -1

ctypedef fused item:
    uint8_t
    uint16_t


cdef rsw_rows rows_of(const item[:, :] view, size_t count, size_t width) except *:
    if view is None:
        return rsw_rows(NULL, 0)
    if <size_t>view.shape[0] != count or <size_t>view.shape[1] != width:
        raise ValueError(f"expected {count} rows of {width} symbols")
    if width > 1 and view.strides[1] != sizeof(item):
        raise ValueError("rows must be contiguous")
    return rsw_rows(<char *>&view[0, 0], view.strides[0])


cdef bint finish(rsw_status status) except -1:
    if status == RSW_NO_MEMORY:
        raise MemoryError
    return status_or_pending_error(status) == RSW_DONE


cdef class WideKernel:
    cdef Field field
    cdef rsw_code *code
    cdef size_t depth

    def __cinit__(
        self, Field field not None, size_t n, size_t k, uint32_t log_first, uint32_t log_beta,
        size_t depth,
    ):
        cdef size_t period = field.c.period
        if field.c.characteristic != 2 or not 0 < k < n <= period or not depth:
            raise ValueError("these are not the parameters of a code over GF(2^m)")
        self.field, self.depth = field, depth
        with nogil:
            self.code = rsw_code_new(field.c, n, n - k, log_first % period, log_beta % period)
        if not self.code:
            raise MemoryError

    def __dealloc__(self):
        rsw_code_free(self.code)

    cdef rsw_frames frames(self, const uint16_t[:, :] data, const uint16_t[:, :] parity) except *:
        cdef size_t count = data.shape[0], width = data.shape[1]
        if not 0 < width <= (self.code.n - self.code.parity) * self.depth:
            raise ValueError(f"a frame cannot hold {width} symbols of data")
        return rsw_frames(
            count, width, self.depth,
            rows_of[uint16_t](data, count, width),
            rows_of[uint16_t](parity, count, self.code.parity * self.depth),
        )

    def encode(
        self, const uint16_t[:, :] data not None, uint16_t[:, :] parity_out not None,
        uint16_t[:, :] data_out,
    ):
        cdef rsw_frames frames = self.frames(data, parity_out)
        cdef rsw_rows copy = rows_of[uint16_t](data_out, frames.count, frames.width)
        with nogil:
            status = rsw_encode(self.code, &frames, copy)
        finish(status)

    def correct(
        self, const uint16_t[:, :] data not None, const uint16_t[:, :] parity not None,
        const uint8_t[:, :] data_erased, const uint8_t[:, :] parity_erased, size_t max_errors,
        uint16_t[:, :] data_out not None, uint16_t[:, :] parity_out,
        int32_t[::1] errors_out not None,
    ):
        cdef rsw_frames frames = self.frames(data, parity)
        cdef size_t parity_width = parity.shape[1]
        if (data_erased is None) != (parity_erased is None):
            raise ValueError("give both erasure masks or neither")
        if <size_t>errors_out.shape[0] != frames.count * self.depth:
            raise ValueError("errors_out needs an entry for each codeword")
        cdef rsw_correction job = rsw_correction(
            rows_of[uint8_t](data_erased, frames.count, frames.width),
            rows_of[uint8_t](parity_erased, frames.count, parity_width),
            max_errors,
            rows_of[uint16_t](data_out, frames.count, frames.width),
            rows_of[uint16_t](parity_out, frames.count, parity_width),
            &errors_out[0],
            signal_raised,
        )
        with nogil:
            status = rsw_correct(self.code, &frames, &job)
        finish(status)

    def check(self, const uint16_t[:, :] data not None, const uint16_t[:, :] parity not None):
        cdef rsw_frames frames = self.frames(data, parity)
        with nogil:
            status = rsw_check(self.code, &frames)
        return finish(status)

    def syndromes(
        self, const uint16_t[:, :] data not None, const uint16_t[:, :] parity not None,
        uint16_t[:, :] out not None,
    ):
        cdef rsw_frames frames = self.frames(data, parity)
        cdef rsw_rows rows = rows_of[uint16_t](out, frames.count * self.depth, self.code.parity)
        with nogil:
            status = rsw_syndromes(self.code, &frames, rows)
        finish(status)
