"""Loops over arrays of symbols of any width: packing, and Reed-Solomon over any field."""

from cpython.bytes cimport PyBytes_AsString
from libc.stdint cimport uint8_t, uint32_t

from eccore._native.field cimport Field, array_of, ec_array, ec_field
from eccore._native.memory cimport new_bytes
from eccore._native.progress cimport ec_progress, finish, start

cdef extern from "gf/packing.h" nogil:
    void ec_unpack_symbols(const uint8_t *bytes, size_t size, ec_array symbols, unsigned bits)
    void ec_pack_symbols(ec_array symbols, unsigned bits, uint8_t *bytes, size_t size)

cdef extern from "gf/generator.h" nogil:
    void ec_geometric_poly(const ec_field *f, uint32_t, uint32_t, size_t count, uint32_t *poly)
    void ec_cyclic_parity(
        const ec_field *f, const uint32_t *, size_t, uint32_t *word, size_t, ec_progress *
    )


cdef ec_array words_of(array) except *:
    cdef ec_array words = array_of(array, True)
    if words.width != 4 or not words.count:
        raise ValueError("expected an array of uint32 that is not empty")
    return words


def unpack(data, unsigned bits, out):
    cdef ec_array source = array_of(data, False), symbols = array_of(out, True)
    if not 1 <= bits <= 32:
        raise ValueError("symbols have 1 to 32 bits")
    with nogil:
        ec_unpack_symbols(<uint8_t *>source.data, source.count, symbols, bits)


def pack(array, unsigned bits, size_t size):
    cdef ec_array symbols = array_of(array, False)
    if not 1 <= bits <= 32 or size > (<object>symbols.count * bits + 7) // 8:
        raise ValueError("symbols have 1 to 32 bits, and must reach into every byte")
    cdef bytes result = new_bytes(size)
    cdef uint8_t *target = <uint8_t *>PyBytes_AsString(result)
    with nogil:
        ec_pack_symbols(symbols, bits, target, size)
    return result


def generator_poly(Field field not None, uint32_t first, uint32_t ratio, out):
    cdef ec_array poly = words_of(out)
    with nogil:
        ec_geometric_poly(field.c, first, ratio, poly.count - 1, <uint32_t *>poly.data)


def add_parity(Field field not None, generator, size_t n, rows):
    """Write the parity at the end of each row of n symbols, and spoil the data before it."""
    cdef ec_array poly = words_of(generator), words = words_of(rows)
    cdef size_t row, parity = poly.count - 1
    cdef ec_progress progress = start()
    if n <= parity or words.count % n:
        raise ValueError("expected whole rows, each longer than its parity")
    with nogil:
        for row in range(words.count // n):
            ec_cyclic_parity(
                field.c, <uint32_t *>poly.data, parity, <uint32_t *>words.data + row * n,
                n - parity, &progress
            )
    finish(progress)
