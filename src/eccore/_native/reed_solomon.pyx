"""Reed-Solomon with one symbol a byte."""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytes cimport PyBytes_AsString
from libc.stdint cimport int32_t, uint8_t
from libc.stdlib cimport free, malloc
from libc.string cimport memset

from eccore._native.cpu cimport ec_backend
from eccore._native.memory cimport new_bytes
from eccore._native.rows cimport ec_byte_rows, require, rows_of

cdef extern from "rs/rs.h" nogil:
    ctypedef struct rs_code:
        pass
    ctypedef struct rs_rows:
        uint8_t *start
        size_t stride
    ctypedef struct rs_frames:
        size_t count, depth, width
        rs_rows data, parity, data_erased, parity_erased, data_out, parity_out
        unsigned max_errors
        int32_t *errors_out
        uint8_t *syndromes_out
    ctypedef enum rs_task:
        RS_ENCODE, RS_CORRECT, RS_CHECK, RS_SYNDROMES
    ctypedef enum rs_status:
        RS_DONE, RS_DAMAGED, RS_NO_MEMORY
    rs_code *rs_code_new(ec_backend backend, unsigned bits, const uint8_t *powers, unsigned n,
                         unsigned k, unsigned first_root, unsigned root_step)
    void rs_code_free(rs_code *code)
    rs_status rs_run(const rs_code *code, rs_task task, const rs_frames *frames)

cdef enum:
    # Longer input goes through the block-code base, which lets Ctrl-C in between its runs.
    SHORTCUT_BYTES = 1 << 21
    # Shorter work ends before another thread could take the GIL.
    GIL_BYTES = 1 << 11


cdef rs_rows frame_rows(const uint8_t[:, :] array, size_t count, size_t width) except *:
    cdef ec_byte_rows rows = rows_of(array, count, width)
    require(count <= 1 or rows.stride >= 0)
    return rs_rows(rows.start, rows.stride if count > 1 else 0)


cdef object as_bytes(mask):
    return None if mask is None else mask.view("u1")


cdef bytes mask_of(positions, size_t size):
    """Return a byte for each position, or None unless given a plain list of valid ones."""
    if type(positions) not in (list, tuple, range, set):
        return None
    cdef bytes mask = new_bytes(size)
    cdef char *flags = PyBytes_AsString(mask)
    cdef object end = size
    memset(flags, 0, size)
    for position in positions:
        if type(position) is not int or not 0 <= position < end:
            return None
        flags[<size_t>position] = 1
    return mask


cdef struct FlatBuffers:
    uint8_t *data
    uint8_t *coded
    uint8_t *erased


cdef class ByteKernel:
    """A FrameKernel and a BytesShortcut. Symbols outside a small field give nonsense, safely."""

    cdef rs_code *code
    cdef size_t message, parity, depth, roots
    cdef bint any_byte_is_a_symbol

    def __cinit__(self, int backend, bytes powers, unsigned n, unsigned k, unsigned first_root,
                  unsigned root_step, size_t interleave):
        cdef unsigned bits = (<object>len(powers)).bit_length()
        if not (2 <= bits <= 8 and sorted(powers) == list(range(1, 1 << bits))):
            raise ValueError("powers must list every nonzero element of GF(2^m), m from 2 to 8")
        if not (0 < k < n < 1u << bits and 0 < interleave <= 1 << 24):
            raise ValueError("impossible code parameters")
        self.code = rs_code_new(<ec_backend>backend, bits, powers, n, k, first_root, root_step)
        if self.code == NULL:
            raise MemoryError()
        self.depth, self.roots = interleave, n - k
        self.message, self.parity = k * interleave, (n - k) * interleave
        self.any_byte_is_a_symbol = bits == 8

    def __dealloc__(self):
        rs_code_free(self.code)

    cdef rs_frames frames(self, size_t count, size_t width) noexcept:
        cdef rs_frames frames
        memset(&frames, 0, sizeof(frames))
        frames.count, frames.depth, frames.width = count, self.depth, width
        frames.max_errors = self.roots
        return frames

    cdef rs_frames frames_of(self, const uint8_t[:, :] data, const uint8_t[:, :] parity) except *:
        if not 0 < <size_t>data.shape[1] <= self.message:
            raise ValueError(f"a frame has 1 to {self.message} symbols of data")
        cdef rs_frames frames = self.frames(data.shape[0], data.shape[1])
        frames.data = frame_rows(data, frames.count, frames.width)
        frames.parity = frame_rows(parity, frames.count, self.parity)
        return frames

    cdef bint run(self, rs_task task, const rs_frames *frames) except -1:
        cdef rs_status status
        if frames.count * (frames.width + self.parity) < GIL_BYTES:
            status = rs_run(self.code, task, frames)
        else:
            with nogil:
                status = rs_run(self.code, task, frames)
        if status == RS_NO_MEMORY:
            raise MemoryError()
        return status == RS_DONE

    def encode(self, const uint8_t[:, :] data not None, uint8_t[:, :] parity_out not None,
               uint8_t[:, :] data_out):
        cdef rs_frames frames = self.frames_of(data, None)
        frames.parity_out = frame_rows(parity_out, frames.count, self.parity)
        frames.data_out = frame_rows(data_out, frames.count, frames.width)
        self.run(RS_ENCODE, &frames)

    def correct(self, const uint8_t[:, :] data not None, const uint8_t[:, :] parity not None,
                data_erased, parity_erased, unsigned max_errors, uint8_t[:, :] data_out not None,
                uint8_t[:, :] parity_out, int32_t[::1] errors_out not None):
        cdef const uint8_t[:, :] data_mask = as_bytes(data_erased)
        cdef const uint8_t[:, :] parity_mask = as_bytes(parity_erased)
        cdef rs_frames frames = self.frames_of(data, parity)
        if (data_mask is None) != (parity_mask is None):
            raise ValueError("give both erasure masks or neither")
        if <size_t>errors_out.shape[0] != frames.count * self.depth:
            raise ValueError("errors_out needs an entry for each codeword")
        frames.data_erased = frame_rows(data_mask, frames.count, frames.width)
        frames.parity_erased = frame_rows(parity_mask, frames.count, self.parity)
        frames.data_out = frame_rows(data_out, frames.count, frames.width)
        frames.parity_out = frame_rows(parity_out, frames.count, self.parity)
        frames.max_errors, frames.errors_out = max_errors, &errors_out[0]
        self.run(RS_CORRECT, &frames)

    def check(self, const uint8_t[:, :] data not None, const uint8_t[:, :] parity not None):
        cdef rs_frames frames = self.frames_of(data, parity)
        return self.run(RS_CHECK, &frames)

    def syndromes(self, const uint8_t[:, :] data not None, const uint8_t[:, :] parity not None,
                  uint8_t[:, ::1] out not None):
        cdef rs_frames frames = self.frames_of(data, parity)
        frames.syndromes_out = frame_rows(out, frames.count * self.depth, self.roots).start
        self.run(RS_SYNDROMES, &frames)

    cdef bint run_flat(self, rs_task task, FlatBuffers flat, size_t first, size_t count,
                       size_t width) except -1:
        """Encode or decode frames that lie back to back. Say whether all went well."""
        if count == 0 or width == 0:
            return True
        cdef rs_frames frames = self.frames(count, width)
        cdef size_t offset = first * (self.message + self.parity), stride = width + self.parity, i
        cdef rs_rows plain = rs_rows(flat.data + first * self.message, width)
        cdef rs_rows head = rs_rows(flat.coded + offset, stride)
        cdef rs_rows parity = rs_rows(head.start + width, stride)
        cdef int32_t signs = 0
        if task == RS_ENCODE:
            frames.data, frames.data_out, frames.parity_out = plain, head, parity
            return self.run(task, &frames)
        frames.data, frames.parity, frames.data_out = head, parity, plain
        if flat.erased != NULL:
            frames.data_erased = rs_rows(flat.erased + offset, stride)
            frames.parity_erased = rs_rows(flat.erased + offset + width, stride)
        frames.errors_out = <int32_t *>malloc(count * self.depth * sizeof(int32_t))
        if frames.errors_out == NULL:
            raise MemoryError()
        try:
            self.run(task, &frames)
            for i in range(count * self.depth):
                signs |= frames.errors_out[i]
        finally:
            free(frames.errors_out)
        return signs >= 0

    cdef object shortcut(self, rs_task task, source, erasures, out):
        cdef Py_buffer given, made
        cdef size_t size, count, tail, result_size, stride = self.message + self.parity
        cdef FlatBuffers flat = FlatBuffers(NULL, NULL, NULL)
        memset(&given, 0, sizeof(given))  # releasing an empty view does nothing
        memset(&made, 0, sizeof(made))
        try:
            PyObject_GetBuffer(source, &given, PyBUF_SIMPLE)
            size = given.len
            if size > SHORTCUT_BYTES or not self.any_byte_is_a_symbol:
                return None
            if task == RS_ENCODE:
                count, tail = size // self.message, size % self.message
                result_size = size + (count + (tail > 0)) * self.parity
            else:
                count, tail = size // stride, size % stride
                if 0 < tail <= self.parity:
                    return None
                tail = tail - self.parity if tail else 0
                result_size = count * self.message + tail
            if erasures is not None:
                mask = mask_of(erasures, size)
                if mask is None:
                    return None
                flat.erased = <uint8_t *>PyBytes_AsString(mask)
            if out is None:
                out = new_bytes(result_size)
            elif type(out) is not bytearray or out is source:  # two bytearrays never overlap
                return None
            PyObject_GetBuffer(out, &made, PyBUF_SIMPLE)
            if <size_t>made.len != result_size:
                return None
            flat.data = <uint8_t *>(given.buf if task == RS_ENCODE else made.buf)
            flat.coded = <uint8_t *>(made.buf if task == RS_ENCODE else given.buf)
            if not self.run_flat(task, flat, 0, count, self.message):
                return None
            return out if self.run_flat(task, flat, count, 1, tail) else None
        finally:
            PyBuffer_Release(&given)
            PyBuffer_Release(&made)

    def encode_bytes(self, data, out):
        return self.shortcut(RS_ENCODE, data, None, out)

    def decode_bytes(self, received, erasures, out):
        return self.shortcut(RS_CORRECT, received, erasures, out)
