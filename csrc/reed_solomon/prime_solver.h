/* The key equation and Forney's formula over GF(p), for one floating-point type.
 *
 * An element is an integer of either sign and at most about p / 2. Every product and sum below is
 * then an integer that the type holds exactly, and the only rounding is that of quotients by p.
 * With `halves`, one factor of each product is cut in two to keep it so.
 *
 * Before including this, include prime_code.h, simd/vec.h and support/loops.h, and define:
 *
 *   real, REAL_NAME(name)   the type, and the functions' names for it
 *   REAL_ROUNDER            1.5 times the power of two from which the type has no fractions
 */

#define REALS EC_RS_PRIME_UNIT
/* Compilers drop the addition of this zero, but not of the other. */
#define NOTHING ((real) - 0.0)
#define NEAREST(x) ((real)((x) + REAL_ROUNDER) - REAL_ROUNDER)

VEC_INLINE real REAL_NAME(reduce)(real x, real p) { return x - NEAREST(x * (1 / p)) * p; }

/* a x + b y + c */
VEC_INLINE real REAL_NAME(combine)(real a, real x, real b, real y, real c, real p, bool halves) {
    if (halves) {
        const real high_a = NEAREST(a / 65536), high_b = NEAREST(b / 65536);
        c += 65536 * REAL_NAME(reduce)(high_a * x + high_b * y, p);
        a -= 65536 * high_a;
        b -= 65536 * high_b;
    }
    return REAL_NAME(reduce)(a * x + b * y + c, p);
}

VEC_INLINE void REAL_NAME(read_row)(real *out, const uint32_t *in, size_t count, real p) {
    for (size_t i = 0; i < count; i++)
        out[i] = REAL_NAME(reduce)((real)(int32_t)in[i], p);
}

VEC_INLINE void REAL_NAME(write_row)(uint32_t *out, const real *in, size_t count, uint32_t p) {
    for (size_t i = 0; i < count; i++)
        out[i] = (uint32_t)(int32_t)in[i] + ((int32_t)in[i] < 0 ? p : 0);
}

/* Berlekamp-Massey with neither divisions nor inner products, after Sarwate and Shanbhag. A row is
 * a polynomial times the syndromes, modulo z^count, followed by that polynomial. So each
 * discrepancy is at hand when its step comes, and one loop updates them and the locator. */
VEC_INLINE ptrdiff_t REAL_NAME(find_recurrence)(uint32_t order, bool halves,
                                                const uint32_t *syndromes, size_t count,
                                                size_t limit, uint32_t *sigma, real *scratch,
                                                ec_call *call) {
    const real p = (real)order;
    const size_t room = ec_round_up(count + limit + 1, REALS) + REALS;
    memset(scratch, 0, (REALS + 3 * room) * sizeof *scratch);
    real *locator = scratch + REALS, *previous = locator + room, *spare = previous + room;
    REAL_NAME(read_row)(locator, syndromes, count, p);
    locator[count] = 1;
    memcpy(previous, locator, (count + 1) * sizeof *previous);
    real previous_discrepancy = 1;
    size_t length = 0, shift = 1;
    for (size_t step = 0; step < count; step++, shift++) {
        if (ec_must_stop(call, count))
            return -1;
        previous[count - shift] = 0; /* it has passed z^count */
        const real discrepancy = locator[step];
        if (discrepancy == 0)
            continue;
        const bool grows = 2 * length <= step;
        if (grows && (length = step + 1 - length) > limit)
            return -1;
        const real *shifted = previous - shift;
        for (size_t i = (step + 1) / REALS * REALS; i <= count + length; i += REALS) {
            EC_KEEP_LOOP
            for (size_t j = 0; j < REALS; j++)
                spare[i + j] = REAL_NAME(combine)(previous_discrepancy, locator[i + j],
                                                  -discrepancy, shifted[i + j], NOTHING, p, halves);
        }
        real *unused = grows ? previous : locator;
        if (grows) {
            previous = locator;
            previous_discrepancy = discrepancy;
            shift = 0;
        }
        locator = spare;
        spare = unused;
    }
    for (size_t i = 0; i <= length; i++)
        spare[i] = locator[count + length - i];
    REAL_NAME(write_row)(sigma, spare, length + 1, order);
    return (ptrdiff_t)length;
}

/* The sum of syndromes[j] times the locator from term j + 1 on, two j at a time. */
VEC_INLINE void REAL_NAME(find_evaluator)(real *evaluator, const real *locator,
                                          const real *syndromes, size_t count, real p, bool halves,
                                          ec_call *call) {
    for (size_t j = 0; j < count && !ec_must_stop(call, count); j += 2)
        for (size_t i = 0; i + j < count; i += REALS) {
            const real a = syndromes[j], b = syndromes[j + 1], *from = locator + i + j + 1;
            EC_KEEP_LOOP
            for (size_t l = 0; l < REALS; l++)
                evaluator[i + l] =
                    REAL_NAME(combine)(a, from[l], b, from[l + 1], evaluator[i + l], p, halves);
        }
}

/* Horner's rule, two terms at a time. */
VEC_INLINE void REAL_NAME(forney_terms)(uint32_t order, bool halves, const ec_rs_prime_errata *e,
                                        real *scratch, ec_call *call) {
    const real p = (real)order;
    const size_t count = e->count, room = ec_round_up(count, REALS) + REALS;
    real *locator = scratch, *syndromes = locator + room, *evaluator = syndromes + room;
    real *derivative = evaluator + room, *points = derivative + room, *squares = points + room;
    real *values = squares + room, *divisors = values + room;
    memset(scratch, 0, 8 * room * sizeof *scratch);
    REAL_NAME(read_row)(locator, e->locator, count + 1, p);
    REAL_NAME(read_row)(syndromes, e->syndromes, count, p);
    REAL_NAME(read_row)(points, e->points, count, p);
    REAL_NAME(find_evaluator)(evaluator, locator, syndromes, count, p, halves, call);
    EC_KEEP_LOOP
    for (int32_t i = 0; i < (int32_t)room - REALS; i++) {
        derivative[i] =
            REAL_NAME(combine)((real)(i + 1), locator[i + 1], 0, NOTHING, NOTHING, p, halves);
        squares[i] = REAL_NAME(combine)(points[i], points[i], 0, NOTHING, NOTHING, p, halves);
    }
    for (size_t j = ec_round_up(count, 2); j && !ec_must_stop(call, 2 * count); j -= 2) {
        const real a1 = evaluator[j - 1], a0 = evaluator[j - 2];
        const real b1 = derivative[j - 1], b0 = derivative[j - 2];
        for (size_t i = 0; i < count; i += REALS) {
            EC_KEEP_LOOP
            for (size_t l = 0; l < REALS; l++) {
                const real x = points[i + l], square = squares[i + l];
                values[i + l] = REAL_NAME(combine)(square, values[i + l], x, a1, a0, p, halves);
                divisors[i + l] = REAL_NAME(combine)(square, divisors[i + l], x, b1, b0, p, halves);
            }
        }
    }
    REAL_NAME(write_row)(e->values, values, count, order);
    REAL_NAME(write_row)(e->divisors, divisors, count, order);
}

#undef REALS
#undef NOTHING
#undef NEAREST
#undef real
#undef REAL_NAME
#undef REAL_ROUNDER
