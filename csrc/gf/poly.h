/* Polynomials over a field, by schoolbook methods on the row operations. */
#ifndef EC_GF_POLY_H
#define EC_GF_POLY_H

#include "gf/field.h"

/* Lowest degree first. The last term is not zero, so the zero polynomial has none. */
typedef struct {
    uint32_t *terms;
    size_t count;
} ec_poly;

/* Set `field`, and `should_stop` or NULL, and zero the rest. The callback is asked some times a
 * second. Once it has said yes, functions return early and their results mean nothing. */
typedef struct {
    const ec_field *field;
    bool (*should_stop)(void);
    size_t work;
    bool stopped;
} ec_poly_job;

#define EC_WORK_PER_POLL ((size_t)1 << 26)

/* Counts `work` more products, and asks the callback when it is due. */
static inline bool ec_job_may_go_on(ec_poly_job *job, size_t work) {
    job->work += work;
    if (job->work >= EC_WORK_PER_POLL && !job->stopped) {
        job->work = 0;
        job->stopped = job->should_stop && job->should_stop();
    }
    return !job->stopped;
}

/* Results go to memory that the caller provides, which overlaps no other argument. */

/* sum += c a b. It needs room for a.count + b.count - 1 terms. */
void ec_poly_add_product(ec_poly_job *job, ec_poly *sum, uint32_t c, ec_poly a, ec_poly b);

/* Replaces a by its remainder modulo b, which is not zero. `quotient` is NULL, or has room for
 * a->count terms. */
void ec_poly_divide(ec_poly_job *job, ec_poly *a, ec_poly b, ec_poly *quotient);

/* result = base^exponent modulo `modulus`, whose degree is above 0 and above that of the base. The
 * exponent is `size` bytes, highest first. `result` and `scratch` each need room for
 * 2 modulus.count terms, and may trade their memory. */
void ec_poly_power(ec_poly_job *job, ec_poly *result, ec_poly base, const uint8_t *exponent,
                   size_t size, ec_poly modulus, ec_poly *scratch);

/* Euclid's algorithm on r = {a, b}, until r[1] has a degree below `degree`; with 0, r[0] ends as a
 * greatest common divisor. Unless it is NULL, t receives the cofactors: r[i] = t[i] b modulo a.
 * t[0], t[1] and `scratch` each need room for one term more than the longer of a and b has. */
void ec_poly_euclid(ec_poly_job *job, ec_poly r[2], ec_poly t[2], size_t degree, ec_poly *scratch);

/* values[i] = a(points[i]) */
void ec_poly_evaluate(ec_poly_job *job, ec_poly a, const uint32_t *points, uint32_t *values,
                      size_t count);

/* The product of x - roots[i]. It needs room for count + 1 terms. */
void ec_poly_from_roots(ec_poly_job *job, ec_poly *result, const uint32_t *roots, size_t count);

/* The polynomial of degree below `count` through distinct points. It needs room for `count` terms,
 * and `scratch` for 3 count + 1. */
void ec_poly_interpolate(ec_poly_job *job, ec_poly *result, const uint32_t *points,
                         const uint32_t *values, size_t count, uint32_t *scratch);

#endif
