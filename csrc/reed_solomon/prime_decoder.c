/* Syndrome j is the sum of Y X^j over the errata, where X is beta to the power of the position, and
 * Y is the value times the first root to that power. Polynomials here have their lowest degree
 * first.
 *
 * The product of x - X over the erasures takes them out of the syndromes, and the shortest
 * recurrence of what is left has the errors' X as its roots. With sigma the product of the two,
 * Forney's formula is Y = omega(X) / sigma'(X), where omega_i = the sum of sigma_(i + 1 + j) S_j.
 */
#include "reed_solomon/prime_decoder.h"

void ec_rs_prime_decoder_open(ec_rs_prime_decoder *d, const ec_rs_prime_code *code, ec_call *call) {
    *d = (ec_rs_prime_decoder){
        .code = code, .kernels = ec_rs_prime_kernels_for(code->field->backend), .call = call};
    uint32_t **const rows[] = {&d->positions, &d->values,  &d->syndromes, &d->terms,   &d->erased,
                               &d->wrong,     &d->locator, &d->points,    &d->divisors};
    const size_t count = sizeof rows / sizeof *rows, first = ec_rs_prime_scratch(code);
    const size_t room = ec_round_up(code->parity + 1, EC_RS_PRIME_UNIT) + EC_RS_PRIME_UNIT;
    const size_t size = (count * room + code->n + 2 * EC_RS_PRIME_UNIT) * sizeof(uint32_t);
    if (!(d->scratch = ec_aligned_scratch(call, first + size)))
        return;
    uint32_t *memory = memset((uint8_t *)d->scratch + first, 0, size);
    for (size_t i = 0; i < count; i++)
        *rows[i] = memory + i * room;
    d->word = memory + count * room + EC_RS_PRIME_UNIT;
}

void ec_rs_prime_decoder_close(ec_rs_prime_decoder *d) { ec_aligned_free(d->scratch); }

/* Each block is replaced by its remainder, which is added to the symbols that follow it. */
void ec_rs_prime_divide(ec_rs_prime_decoder *d, size_t length) {
    const ec_rs_prime_code *code = d->code;
    uint32_t *next = d->word - length % 2;
    length += length % 2;
    for (size_t count = length % code->block; length;
         length -= count, next += count, count = code->block) {
        if (ec_must_stop(d->call, count * code->parity / 4))
            return;
        d->kernels->add_product(code, &code->remainders, code->block - count, next, count,
                                next + count, code->parity);
    }
}

/* The values of `terms` at the next `count` powers of beta, of which `first` have gone before. */
static void evaluate(ec_rs_prime_decoder *d, size_t terms, size_t first, size_t count,
                     uint32_t *values) {
    const ec_rs_prime_code *code = d->code;
    if (first)
        ec_row_mul(code->field, d->terms, d->terms, code->to_next_points, terms);
    memset(values, 0, ec_round_up(count, EC_RS_PRIME_UNIT) * sizeof *values);
    d->kernels->add_product(code, &code->powers, 0, d->terms, terms, values, count);
}

void ec_rs_prime_find_syndromes(ec_rs_prime_decoder *d, const uint32_t *remainder) {
    const size_t parity = d->code->parity, points = d->code->powers.columns;
    for (size_t j = 0; j < parity; j++)
        d->terms[j] = remainder[parity - 1 - j];
    ec_row_mul(d->code->field, d->terms, d->terms, d->code->to_first_root, parity);
    for (size_t first = 0; first < parity && !ec_must_stop(d->call, parity * points / 4);
         first += points)
        evaluate(d, parity, first, ec_min(points, parity - first), d->syndromes + first);
}

/* Fills `erased` with the erasures' polynomial, and `terms` with the syndromes without them. */
static void remove_erasures(ec_rs_prime_decoder *d, size_t erasures) {
    const ec_field *f = d->code->field;
    const size_t left = d->code->parity - erasures;
    memset(d->erased, 0, erasures * sizeof *d->erased);
    d->erased[erasures] = 1;
    for (size_t i = 0; i < erasures && !ec_must_stop(d->call, i); i++) {
        uint32_t *poly = d->erased + erasures - i; /* one place lower is x times as much */
        memcpy(d->terms, poly, (i + 1) * sizeof *poly);
        ec_row_axpy(f, poly - 1, ec_gf_neg(f, d->code->locators[d->positions[i]]), d->terms, i + 1);
    }
    memcpy(d->terms, d->syndromes + erasures, left * sizeof *d->terms);
    for (size_t i = 0; i < erasures && !ec_must_stop(d->call, left); i++)
        ec_row_axpy(f, d->terms, d->erased[i], d->syndromes + i, left);
}

/* Whether `wrong` has all its roots within the word. Lists their positions. */
static bool chien_search(ec_rs_prime_decoder *d, size_t errors, size_t length,
                         uint32_t *positions) {
    const size_t points = d->code->powers.columns;
    uint32_t values[EC_RS_PRIME_MAX_POINTS];
    size_t found = 0;
    memcpy(d->terms, d->wrong, (errors + 1) * sizeof *d->terms);
    for (size_t first = 0;
         first < length && found < errors && !ec_must_stop(d->call, errors * points / 4);
         first += points) {
        const size_t count = ec_min(points, length - first);
        evaluate(d, errors + 1, first, count, values);
        found += d->kernels->list_zeros(values, count, first, positions + found);
    }
    return found == errors;
}

static bool divide_by_logarithms(ec_rs_prime_decoder *d, size_t count) {
    const ec_field *f = d->code->field;
    for (size_t i = 0; i < count; i++) {
        if (!d->divisors[i])
            return false;
        d->values[i] = f->exp[f->log[d->values[i]] + f->period - f->log[d->divisors[i]]];
    }
    return true;
}

/* Divides each value by its divisor with a single inversion, or finds that one of them is zero. */
static bool divide_together(ec_rs_prime_decoder *d, size_t count) {
    const ec_field *f = d->code->field;
    uint32_t *before = d->terms, product = 1;
    for (size_t i = 0; i < count; i++) {
        before[i] = product;
        product = ec_gf_mul(f, product, d->divisors[i]);
    }
    uint32_t inverse = ec_gf_inv(f, product);
    for (size_t i = count; i--;) {
        d->points[i] = inverse;
        inverse = ec_gf_mul(f, inverse, d->divisors[i]);
    }
    ec_row_mul(f, d->values, d->values, before, count);
    ec_row_mul(f, d->values, d->values, d->points, count);
    return product != 0;
}

/* False if an error lies at an erasure, which makes a double root. */
static bool forney(ec_rs_prime_decoder *d, size_t count) {
    const ec_field *f = d->code->field;
    for (size_t i = 0; i < count; i++)
        d->points[i] = d->code->locators[d->positions[i]];
    const ec_rs_prime_errata errata = {count,     d->locator, d->syndromes,
                                       d->points, d->values,  d->divisors};
    d->kernels->forney_terms(f, &errata, d->scratch, d->call);
    for (size_t i = 0; i < count; i++)
        d->points[i] = d->code->weights[d->positions[i]];
    ec_row_mul(f, d->divisors, d->divisors, d->points, count);
    return f->log ? divide_by_logarithms(d, count) : divide_together(d, count);
}

/* A locator that generates every syndrome, and has as many distinct roots as its degree, gives
 * errata with exactly those syndromes. So the result needs no second check. */
ptrdiff_t ec_rs_prime_find_errata(ec_rs_prime_decoder *d, size_t length, size_t erasures,
                                  size_t max_errors) {
    EC_ASSERT(erasures <= d->code->parity && length <= d->code->n);
    const ec_field *f = d->code->field;
    const size_t left = d->code->parity - erasures;
    remove_erasures(d, erasures);
    const ptrdiff_t found = d->kernels->find_recurrence(
        f, d->terms, left, ec_min(max_errors, left / 2), d->wrong, d->scratch, d->call);
    if (found < 0 || !chien_search(d, (size_t)found, length, d->positions + erasures))
        return -1;
    const size_t errors = (size_t)found, count = erasures + errors;
    memset(d->locator, 0, (count + 1) * sizeof *d->locator);
    for (size_t i = 0; i <= erasures && !ec_must_stop(d->call, errors); i++)
        ec_row_axpy(f, d->locator + i, d->erased[i], d->wrong, errors + 1);
    return forney(d, count) && !ec_stopped(d->call) ? (ptrdiff_t)count : -1;
}
