"""Results written in place: a `bytes` object that kernels fill before anyone sees it."""

from cpython.buffer cimport PyBuffer_FillInfo
from cpython.bytes cimport PyBytes_AsString, PyBytes_FromStringAndSize

cdef extern from *:
    """
    #if defined(__linux__)
    #include <sys/mman.h>
    #endif
    /* Faulting a large result in 4 KiB at a time costs more than computing it. */
    static void prefer_huge_pages(char *start, size_t size) {
    #if defined(MADV_HUGEPAGE)
        const size_t huge = (size_t)2 << 20, skip = -(size_t)start % huge;
        if (size >= 2 * huge)
            madvise(start + skip, (size - skip) / huge * huge, MADV_HUGEPAGE);
    #endif
    }
    """
    void prefer_huge_pages(char *start, size_t size)


cdef bytes new_bytes(Py_ssize_t size):
    cdef bytes result = PyBytes_FromStringAndSize(NULL, size)
    prefer_huge_pages(PyBytes_AsString(result), size)
    return result


cdef class BytesBuilder:
    """A writable buffer over `result`, whose contents start undefined. Write every byte."""

    cdef readonly bytes result

    def __cinit__(self, Py_ssize_t size):
        self.result = new_bytes(size)

    def __getbuffer__(self, Py_buffer *view, int flags):
        PyBuffer_FillInfo(view, self, PyBytes_AsString(self.result), len(self.result), 0, flags)
