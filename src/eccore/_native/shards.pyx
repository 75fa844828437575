"""Equal buffers held as the rows of a matrix, and products with them.

A choice of rows is a `bytes` of their indices, and a matrix is a `bytes`, row after row.
"""

from cpython.buffer cimport (
    PyBUF_RECORDS, PyBUF_RECORDS_RO, PyBuffer_Release, PyObject_GetBuffer
)
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.stdint cimport uint8_t, uintptr_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcmp, memcpy

from eccore._native.field cimport Field, ec_field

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

cdef enum:
    MAX_ROWS = 256
    # Predicted rows are compared while they are still in cache.
    COMPARED_WIDTH = 16384


cdef struct Row:
    uint8_t *start
    bint present


cdef class Rows:
    """Keeps its buffers locked, so that they cannot move while the GIL is released."""

    cdef Py_buffer *views
    cdef Py_ssize_t held
    cdef Row *rows
    cdef bint writable
    cdef readonly object source
    cdef readonly Py_ssize_t count, size
    cdef readonly tuple missing

    def __dealloc__(self):
        cdef Py_ssize_t i
        for i in range(self.held):
            PyBuffer_Release(&self.views[i])
        PyMem_Free(self.views)
        PyMem_Free(self.rows)

    cdef Py_buffer *hold(self, item, int ndim) except? NULL:
        cdef Py_buffer *view = &self.views[self.held]
        try:
            PyObject_GetBuffer(item, view, PyBUF_RECORDS if self.writable else PyBUF_RECORDS_RO)
        except (TypeError, ValueError, BufferError):
            return NULL
        self.held += 1
        if view.ndim != ndim or view.itemsize != 1 or not view.shape or not view.strides:
            return NULL
        if view.format and view.format[0] != c"B":
            return NULL
        return view if view.strides[ndim - 1] == 1 or view.shape[ndim - 1] < 2 else NULL

    cdef int allocate(self, Py_ssize_t views, Py_ssize_t rows) except -1:
        self.views = <Py_buffer *>PyMem_Calloc(views, sizeof(Py_buffer))
        self.rows = <Row *>PyMem_Calloc(rows, sizeof(Row))
        if not self.views or not self.rows:
            raise MemoryError
        return 0

    cdef bint hold_each(self, tuple items) except -1:
        cdef Py_buffer *view
        cdef Py_ssize_t i
        self.source, self.count = items, len(items)
        self.allocate(self.count, self.count)
        for i, item in enumerate(items):
            if item is None:
                self.missing += (i,)
                continue
            view = self.hold(item, 1)
            if not view or (self.held > 1 and view.len != self.size):
                return False
            self.size = view.len
            self.rows[i] = Row(<uint8_t *>view.buf, True)
        return True

    cdef bint hold_matrix(self, array) except -1:
        cdef Py_ssize_t i
        self.allocate(1, MAX_ROWS)
        cdef Py_buffer *view = self.hold(array, 2)
        if not view or view.shape[0] > MAX_ROWS:
            return False
        self.source, self.count, self.size = array, view.shape[0], view.shape[1]
        for i in range(self.count):
            self.rows[i] = Row(<uint8_t *>view.buf + i * view.strides[0], True)
        return True

    cdef Py_ssize_t pick(
        self, bytes chosen, Py_ssize_t start, Py_ssize_t stop, bint write, uint8_t **pointers
    ) except -1:
        cdef const uint8_t *indices = chosen
        cdef Py_ssize_t i, count = len(chosen)
        if count > MAX_ROWS or not 0 <= start <= stop <= self.size or write > self.writable:
            raise ValueError("the rows do not allow this access")
        for i in range(count):
            if indices[i] >= self.count or not self.rows[indices[i]].present:
                raise ValueError(f"there is no row {indices[i]}")
            pointers[i] = self.rows[indices[i]].start + start
        return count

    cdef inline bint meets(self, Py_ssize_t i, Rows other, Py_ssize_t j) noexcept:
        cdef uintptr_t a = <uintptr_t>self.rows[i].start, b = <uintptr_t>other.rows[j].start
        return other.rows[j].present and a < b + other.size and b < a + self.size

    def first_overlap(self, Rows other not None, bytes twins not None):
        """The first row that meets an earlier one or one of `other`, or -1.

        Row i may be the very same memory as row twins[i] of `other`.
        """
        cdef const uint8_t *twin = twins
        cdef Py_ssize_t i, j, twin_count = len(twins)
        for i in range(self.count):
            for j in range(i):
                if self.meets(i, self, j):
                    return i
            for j in range(other.count):
                if self.meets(i, other, j) and not (
                    i < twin_count and twin[i] == j and self.rows[i].start == other.rows[j].start
                ):
                    return i
        return -1


def rows_of(shards, bint writable):
    """Hold a 2-D buffer, or a list or tuple of buffers and Nones.

    Returns None unless all are equally long runs of unsigned bytes.
    """
    cdef Rows rows = Rows.__new__(Rows)
    rows.writable, rows.missing = writable, ()
    if isinstance(shards, (list, tuple)):
        return rows if rows.hold_each(tuple(shards)) else None
    return rows if rows.hold_matrix(shards) else None


cdef int set_matrix(ec_product *product, bytes matrix, size_t rows, size_t columns) except -1:
    if <size_t>len(matrix) != rows * columns:
        raise ValueError(f"the matrix must be {rows} by {columns}")
    product.matrix = matrix
    product.out_count, product.in_count, product.matrix_stride = rows, columns, columns
    return 0


def multiply(
    Field field not None, bytes matrix not None,
    Rows sources not None, bytes inputs not None,
    Rows targets not None, bytes outputs not None,
    Py_ssize_t start, Py_ssize_t stop, bint add, Py_ssize_t target_start,
):
    """Write or add the product of bytes [start, stop) of the inputs, from `target_start` on."""
    cdef uint8_t *read[MAX_ROWS]
    cdef uint8_t *written[MAX_ROWS]
    cdef ec_product product
    cdef size_t columns = sources.pick(inputs, start, stop, False, read)
    cdef size_t rows = targets.pick(
        outputs, target_start, target_start + stop - start, True, written
    )
    set_matrix(&product, matrix, rows, columns)
    product.inputs, product.out = <const uint8_t **>read, written
    product.width, product.add = stop - start, add
    with nogil:
        ec_byte_product(field.c, &product)


def agrees(
    Field field not None, bytes matrix not None, Rows shards not None,
    bytes inputs not None, bytes outputs not None, Py_ssize_t start, Py_ssize_t stop,
):
    """Whether, in bytes [start, stop), the outputs are already the product of the inputs."""
    cdef uint8_t *read[MAX_ROWS]
    cdef uint8_t *found[MAX_ROWS]
    cdef uint8_t *predicted[MAX_ROWS]
    cdef ec_product product
    cdef size_t columns = shards.pick(inputs, start, stop, False, read)
    cdef size_t rows = shards.pick(outputs, start, stop, False, found)
    cdef size_t i, left = stop - start
    cdef bint same = True
    set_matrix(&product, matrix, rows, columns)
    product.inputs, product.out, product.add = <const uint8_t **>read, predicted, False
    cdef uint8_t *scratch = <uint8_t *>malloc(rows * COMPARED_WIDTH + 1)
    if not scratch:
        raise MemoryError
    with nogil:
        for i in range(rows):
            predicted[i] = scratch + i * COMPARED_WIDTH
        while left and same:
            product.width = min(left, <size_t>COMPARED_WIDTH)
            ec_byte_product(field.c, &product)
            for i in range(rows):
                same = same and memcmp(predicted[i], found[i], product.width) == 0
                found[i] += product.width
            for i in range(columns):
                read[i] += product.width
            left -= product.width
    free(scratch)
    return same


def copy(
    Rows sources not None, bytes inputs not None, Rows targets not None, bytes outputs not None
):
    cdef uint8_t *read[MAX_ROWS]
    cdef uint8_t *written[MAX_ROWS]
    cdef Py_ssize_t i, count = sources.pick(inputs, 0, sources.size, False, read)
    if targets.pick(outputs, 0, sources.size, True, written) != count:
        raise ValueError("each input needs one output")
    with nogil:
        for i in range(count):
            if sources.size and written[i] != read[i]:
                memcpy(written[i], read[i], sources.size)
