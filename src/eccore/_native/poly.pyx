"""Polynomial arithmetic. A polynomial or a row is `bytes` holding uint32 terms, as in gf/poly.h."""

from cpython.bytes cimport PyBytes_AsString, PyBytes_FromStringAndSize
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memcpy

from eccore._native.field cimport Field, ec_field
from eccore._native.memory cimport new_bytes

cdef extern from "gf/poly.h" nogil:
    """
    static bool python_was_interrupted(void) {
        const PyGILState_STATE state = PyGILState_Ensure();
        const bool interrupted = PyErr_CheckSignals() < 0;
        PyGILState_Release(state);
        return interrupted;
    }
    static ec_poly_job job_for(const ec_field *field) {
        const ec_poly_job job = {field, python_was_interrupted, 0, false};
        return job;
    }
    /* -1 makes Cython raise the exception that the signal's handler left. */
    static int finish(const ec_poly_job *job) { return job->stopped ? -1 : 0; }
    """
    ctypedef struct ec_poly:
        uint32_t *terms
        size_t count
    ctypedef struct ec_poly_job:
        pass
    ec_poly_job job_for(const ec_field *field)
    int finish(const ec_poly_job *job) except -1
    void ec_poly_add_product(ec_poly_job *job, ec_poly *sum, uint32_t c, ec_poly a, ec_poly b)
    void ec_poly_divide(ec_poly_job *job, ec_poly *a, ec_poly b, ec_poly *quotient)
    void ec_poly_power(
        ec_poly_job *job, ec_poly *result, ec_poly base, const uint8_t *exponent, size_t size,
        ec_poly modulus, ec_poly *scratch,
    )
    void ec_poly_euclid(ec_poly_job *job, ec_poly *r, ec_poly *t, size_t degree, ec_poly *scratch)
    void ec_poly_evaluate(
        ec_poly_job *job, ec_poly a, const uint32_t *points, uint32_t *values, size_t count
    )
    void ec_poly_from_roots(ec_poly_job *job, ec_poly *result, const uint32_t *roots, size_t count)
    void ec_poly_interpolate(
        ec_poly_job *job, ec_poly *result, const uint32_t *points, const uint32_t *values,
        size_t count, uint32_t *scratch,
    )


cdef ec_poly view(bytes terms) except *:
    return ec_poly(<uint32_t *>PyBytes_AsString(terms), len(terms) // 4)


cdef bytes frozen(ec_poly a):
    return PyBytes_FromStringAndSize(<char *>a.terms, 4 * a.count)


cdef ec_poly room(list owner, size_t capacity, bytes start=b"") except *:
    """A writable copy of `start` with room for `capacity` terms. It lives as long as `owner`."""
    cdef ec_poly source = view(start)
    owner.append(new_bytes(4 * max(capacity, source.count, 1)))
    cdef ec_poly copy = ec_poly(view(owner[len(owner) - 1]).terms, source.count)
    memcpy(copy.terms, source.terms, 4 * source.count)
    return copy


def add_product(Field field not None, bytes start, uint32_t c, bytes a, bytes b):
    """start + c·a·b"""
    cdef list owner = []
    cdef ec_poly_job job = job_for(field.c)
    cdef ec_poly x = view(a), y = view(b), total = room(owner, x.count + y.count, start)
    with nogil:
        ec_poly_add_product(&job, &total, c, x, y)
    finish(&job)
    return frozen(total)


def divide(Field field not None, bytes a, bytes b):
    cdef list owner = []
    cdef ec_poly_job job = job_for(field.c)
    cdef ec_poly divisor = view(b), rest = room(owner, 0, a), quotient = room(owner, rest.count)
    if not divisor.count:
        raise ZeroDivisionError("division by the zero polynomial")
    with nogil:
        ec_poly_divide(&job, &rest, divisor, &quotient)
    finish(&job)
    return frozen(quotient), frozen(rest)


def power(Field field not None, bytes base, bytes exponent, bytes modulus):
    cdef list owner = []
    cdef ec_poly_job job = job_for(field.c)
    cdef ec_poly x = view(base), m = view(modulus)
    cdef ec_poly result = room(owner, 2 * m.count), scratch = room(owner, 2 * m.count)
    cdef const uint8_t *digits = exponent
    cdef size_t size = len(exponent)
    if m.count <= max(x.count, 1):
        raise ValueError("the modulus must have a degree above 0 and above the base's")
    with nogil:
        ec_poly_power(&job, &result, x, digits, size, m, &scratch)
    finish(&job)
    return frozen(result)


def euclid(Field field not None, bytes a, bytes b, size_t degree, bint cofactors):
    """The last two remainders, then their cofactors: zero unless asked for."""
    cdef list owner = []
    cdef ec_poly_job job = job_for(field.c)
    cdef size_t capacity = max(len(a), len(b)) // 4 + 1
    cdef ec_poly scratch = room(owner, capacity)
    cdef ec_poly r[2]
    cdef ec_poly t[2]
    r[0], r[1] = room(owner, 0, a), room(owner, 0, b)
    t[0], t[1] = room(owner, capacity), room(owner, capacity)
    with nogil:
        ec_poly_euclid(&job, r, &t[0] if cofactors else NULL, degree, &scratch)
    finish(&job)
    return frozen(r[0]), frozen(r[1]), frozen(t[0]), frozen(t[1])


def evaluate(Field field not None, bytes a, bytes points):
    cdef ec_poly_job job = job_for(field.c)
    cdef bytes values = new_bytes(len(points))
    cdef ec_poly poly = view(a), x = view(points), y = view(values)
    with nogil:
        ec_poly_evaluate(&job, poly, x.terms, y.terms, x.count)
    finish(&job)
    return values


def from_roots(Field field not None, bytes roots):
    cdef list owner = []
    cdef ec_poly_job job = job_for(field.c)
    cdef ec_poly x = view(roots), result = room(owner, x.count + 1)
    with nogil:
        ec_poly_from_roots(&job, &result, x.terms, x.count)
    finish(&job)
    return frozen(result)


def interpolate(Field field not None, bytes points, bytes values):
    cdef list owner = []
    cdef ec_poly_job job = job_for(field.c)
    cdef ec_poly x = view(points), y = view(values)
    cdef ec_poly result = room(owner, x.count), scratch = room(owner, 3 * x.count + 1)
    if x.count != y.count:
        raise ValueError("there must be as many values as points")
    with nogil:
        ec_poly_interpolate(&job, &result, x.terms, y.terms, x.count, scratch.terms)
    finish(&job)
    return frozen(result)
