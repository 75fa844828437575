from libc.stdint cimport uint16_t, uint32_t, uint64_t

from eccore._native.cpu cimport ec_backend

cdef extern from "gf/field.h" nogil:
    ctypedef struct ec_field:
        ec_backend backend
        uint32_t order, characteristic, degree, poly, generator, period
        const uint32_t *log
        const uint16_t *exp
        const void *maps
    uint32_t ec_gf_add(const ec_field *f, uint32_t a, uint32_t b)
    uint32_t ec_gf_sub(const ec_field *f, uint32_t a, uint32_t b)
    uint32_t ec_gf_neg(const ec_field *f, uint32_t a)
    uint32_t ec_gf_mul(const ec_field *f, uint32_t a, uint32_t b)
    uint32_t ec_gf_div(const ec_field *f, uint32_t a, uint32_t b)
    uint32_t ec_gf_inv(const ec_field *f, uint32_t a)
    uint32_t ec_gf_pow(const ec_field *f, uint32_t a, uint64_t exponent)
    uint32_t ec_gf_exp(const ec_field *f, uint64_t exponent)

cdef extern from "gf/array.h" nogil:
    ctypedef struct ec_array:
        void *data
        size_t count, width


cdef class Field:
    # Valid for as long as this object lives, so hold a reference beside any copy of it.
    cdef const ec_field *c


# A view of a C-contiguous array of uint8, uint16 or uint32 that the caller keeps alive.
cdef ec_array array_of(object array, bint writable) except *
