"""Reed-Solomon over GF(2^9) to GF(2^16), as a FrameKernel."""

from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t

from eccore._native.field cimport Field, ec_field
from eccore._native.progress cimport ec_progress, finish, start
from eccore._native.rows cimport ec_byte_rows, rows_of, wide_rows_of

cdef extern from "rs_wide/frames.h" nogil:
    ctypedef struct rsw_code:
        size_t n, parity
    ctypedef struct rsw_frames:
        size_t count, width, depth
        ec_byte_rows data, parity
    ctypedef struct rsw_correction:
        ec_byte_rows data_erased, parity_erased
        size_t max_errors
        ec_byte_rows data_out, parity_out
        int32_t *errors_out
    rsw_code *rsw_code_new(const ec_field *f, size_t n, size_t parity, uint32_t, uint32_t)
    void rsw_code_free(rsw_code *code)
    void rsw_encode(
        const rsw_code *code, const rsw_frames *frames, ec_byte_rows data_out, ec_progress *
    )
    bint rsw_check(const rsw_code *code, const rsw_frames *frames, ec_progress *)
    void rsw_syndromes(
        const rsw_code *code, const rsw_frames *frames, ec_byte_rows out, ec_progress *
    )
    void rsw_correct(
        const rsw_code *code, const rsw_frames *frames, const rsw_correction *, ec_progress *
    )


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
            wide_rows_of(data, count, width),
            wide_rows_of(parity, count, self.code.parity * self.depth),
        )

    def encode(
        self, const uint16_t[:, :] data not None, uint16_t[:, :] parity_out not None,
        uint16_t[:, :] data_out,
    ):
        cdef rsw_frames frames = self.frames(data, parity_out)
        cdef ec_byte_rows copy = wide_rows_of(data_out, frames.count, frames.width)
        cdef ec_progress progress = start()
        with nogil:
            rsw_encode(self.code, &frames, copy, &progress)
        finish(progress)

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
            rows_of(data_erased, frames.count, frames.width),
            rows_of(parity_erased, frames.count, parity_width),
            max_errors,
            wide_rows_of(data_out, frames.count, frames.width),
            wide_rows_of(parity_out, frames.count, parity_width),
            &errors_out[0],
        )
        cdef ec_progress progress = start()
        with nogil:
            rsw_correct(self.code, &frames, &job, &progress)
        finish(progress)

    def check(self, const uint16_t[:, :] data not None, const uint16_t[:, :] parity not None):
        cdef rsw_frames frames = self.frames(data, parity)
        cdef ec_progress progress = start()
        with nogil:
            all_codewords = rsw_check(self.code, &frames, &progress)
        finish(progress)
        return all_codewords

    def syndromes(
        self, const uint16_t[:, :] data not None, const uint16_t[:, :] parity not None,
        uint16_t[:, :] out not None,
    ):
        cdef rsw_frames frames = self.frames(data, parity)
        cdef ec_byte_rows rows = wide_rows_of(out, frames.count * self.depth, self.code.parity)
        cdef ec_progress progress = start()
        with nogil:
            rsw_syndromes(self.code, &frames, rows, &progress)
        finish(progress)
