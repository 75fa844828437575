#include "bch/roots.h"

#include "bch/kernels.h"

#define MAX_SEQUENCE_BYTES ((size_t)8 << 20)
#define MAX_FIELD_DEGREE 16

static unsigned trace(const ec_bch_search *search, uint32_t y) {
    y &= search->trace_mask;
    y ^= y >> 8;
    return 0x6996u >> ((y ^ y >> 4) & 15) & 1; /* bit i of that constant is the parity of i */
}

static size_t swept_width(const ec_bch_search *search) {
    return ec_round_up(search->width, EC_BCH_SWEEP);
}

static uint32_t find_trace_mask(const ec_field *f) {
    uint32_t mask = 0;
    for (uint32_t bit = 0; bit < f->degree; bit++) {
        uint32_t sum = 0;
        for (uint32_t i = 0; i < f->degree; i++)
            sum ^= ec_gf_pow(f, 1u << bit, (uint64_t)1 << i);
        mask |= sum << bit;
    }
    return mask;
}

static ec_bch_sequences plan_sequences(const ec_bch_search *search, uint32_t j) {
    /* Euclid's algorithm, keeping a = factor j modulo the field's period. */
    int32_t a = (int32_t)search->field->period, b = (int32_t)j, factor = 0, next_factor = 1;
    while (b) {
        const int32_t rest = a % b, rest_factor = factor - a / b * next_factor;
        a = b;
        b = rest;
        factor = next_factor;
        next_factor = rest_factor;
    }
    const uint32_t period = search->field->period / (uint32_t)a;
    const uint64_t one = UINT64_C(1) << 32, inverse = (uint32_t)(factor + (int32_t)period) % period;
    return (ec_bch_sequences){.count = (uint32_t)a,
                              .period = period,
                              .inverse = (uint32_t)inverse,
                              .length = period + (uint32_t)swept_width(search),
                              .over_count = (one + (uint32_t)a - 1) / (uint32_t)a,
                              .turn = (uint32_t)((inverse * one + period - 1) / period)};
}

static void fill_sequences(const ec_bch_search *search, const ec_bch_sequences *plan, uint32_t j) {
    const ec_field *f = search->field;
    /* A byte is a linear function of y = alpha^(l + j i), so y's two halves look it up. */
    uint8_t halves[2][256] = {{0}};
    for (uint32_t bit = 0; bit < f->degree; bit++) {
        uint8_t *half = halves[bit / 8];
        unsigned image = 0;
        for (uint64_t s = 0; s < 8; s++)
            image |= trace(search, ec_gf_mul(f, 1u << bit, ec_gf_exp(f, s * j * search->width)))
                     << s;
        for (unsigned rest = 0; rest < 1u << bit % 8; rest++)
            half[(1u << bit % 8) + rest] = (uint8_t)(half[rest] ^ image);
    }
    uint8_t *byte = plan->bytes;
    for (uint32_t l = 0; l < plan->count; l++)
        for (uint32_t i = 0, exponent = l; i < plan->length; i++) {
            const uint32_t y = f->exp[exponent];
            *byte++ = halves[0][y & 0xFF] ^ halves[1][y >> 8];
            exponent += j;
            exponent = exponent >= f->period ? exponent - f->period : exponent;
        }
}

bool ec_bch_search_init(ec_bch_search *search, const ec_field *field, size_t n, size_t t) {
    *search = (ec_bch_search){field, (n + 7) / 8, find_trace_mask(field), NULL, 0};
    search->sequences = malloc((t + 1) / 2 * sizeof *search->sequences);
    if (!search->sequences)
        return false;
    size_t total = 0;
    for (uint32_t j = 1; j <= t; j += 2) {
        ec_bch_sequences plan = plan_sequences(search, j);
        const size_t size = (size_t)plan.count * plan.length;
        total += size;
        if (total > MAX_SEQUENCE_BYTES)
            break;
        plan.bytes = malloc(size);
        if (!plan.bytes)
            return false;
        fill_sequences(search, &plan, j);
        search->sequences[search->odd_terms++] = plan;
    }
    return true;
}

void ec_bch_search_free(ec_bch_search *search) {
    for (size_t i = 0; i < search->odd_terms; i++)
        free(search->sequences[i].bytes);
    free(search->sequences);
}

size_t ec_bch_search_scratch(const ec_bch_search *search) {
    /* A row of each sequence for each trace, a row of zeros, the sweep's result, and its places. */
    const size_t sweep = MAX_FIELD_DEGREE * search->odd_terms * sizeof(uint8_t *);
    return ec_max(sweep + 4 * swept_width(search) + 8, 8 * search->width * sizeof(uint16_t));
}

/* Below, P is the locator reversed: its roots are the alpha^e. */

/* Halving a logarithm modulo 2^m - 1 rotates its m bits. */
static inline uint32_t halved(uint32_t log, unsigned halvings, uint32_t m) {
    return (log >> halvings | log << (m - halvings)) & ((1u << m) - 1);
}

/* Adds to c[b] the 2^halvings-th root of alpha^b y, for each b. */
static inline void add_roots(const ec_field *f, uint32_t y, unsigned halvings,
                             uint32_t *restrict c) {
    if (!y)
        return;
    const uint32_t m = f->degree, period = f->period, step = halved(1, halvings, m);
    uint32_t exponent = halved(f->log[y], halvings, m);
    for (uint32_t b = 0; b < m; b++) {
        c[b] ^= f->exp[exponent];
        exponent += step;
        exponent = exponent >= period ? exponent - period : exponent;
    }
}

/* Where the sequence Tr(alpha^(l + j i)) starts, for l below the field's period. */
static inline const uint8_t *sequence_of(const ec_bch_sequences *plan, uint32_t l) {
    const uint32_t quotient = (uint32_t)(l * plan->over_count >> 32),
                   fraction = quotient * plan->turn;
    return plan->bytes + (size_t)(l - quotient * plan->count) * plan->length +
           ((uint64_t)fraction * plan->period >> 32);
}

/* Writes rows[b stride], the sequence of the terms of degree j, 2 j, 4 j, ... in trace b. */
static void find_rows(const ec_bch_search *search, const uint32_t *locator, size_t degree, size_t j,
                      const uint8_t **rows, size_t stride, const uint8_t *zeros) {
    const ec_field *f = search->field;
    const ec_bch_sequences plan = search->sequences[j / 2];
    const uint32_t m = f->degree, period = f->period, *log = f->log,
                   first = log[locator[degree - j]];
    if (2 * j > degree && first < period && plan.count == 1) {
        /* A factor alpha moves the start by 1 / j. */
        uint32_t start = (uint32_t)(sequence_of(&plan, first) - plan.bytes);
        for (uint32_t b = 0; b < m; b++) {
            rows[b * stride] = plan.bytes + start;
            start += plan.inverse;
            start = start >= period ? start - period : start;
        }
        return;
    }
    if (2 * j > degree && first + m <= period) {
        for (uint32_t b = 0; b < m; b++)
            rows[b * stride] = sequence_of(&plan, first + b);
        return;
    }
    uint32_t c[MAX_FIELD_DEGREE];
    for (uint32_t b = 0; b < m; b++)
        c[b] = f->exp[first + b];
    for (unsigned halvings = 1; j << halvings <= degree; halvings++)
        add_roots(f, locator[degree - (j << halvings)], halvings, c);
    for (uint32_t b = 0; b < m; b++)
        rows[b * stride] = c[b] ? sequence_of(&plan, log[c[b]]) : zeros;
}

/* Returns a bit for each position, clear at the roots. */
static uint8_t *sweep(const ec_bch_search *search, const uint32_t *locator, size_t degree,
                      void *scratch) {
    const ec_field *f = search->field;
    const size_t terms = (degree + 1) / 2, size = swept_width(search);
    const uint8_t **rows = scratch;
    uint8_t *zeros = (uint8_t *)(rows + f->degree * terms), *result = zeros + size;
    memset(zeros, 0, size);

    for (size_t term = 0; term < terms; term++)
        find_rows(search, locator, degree, 2 * term + 1, rows + term, terms, zeros);
    uint8_t constants[MAX_FIELD_DEGREE];
    const uint32_t last = f->log[locator[degree]];
    const uint8_t *traces = last < f->period ? search->sequences[0].bytes + last : zeros;
    for (uint32_t b = 0; b < MAX_FIELD_DEGREE; b++)
        constants[b] = (uint8_t)(0 - (traces[b] & 1));
    ec_bch_kernels_for(f->backend)
        ->or_of_sums(result, search->width, rows, terms, constants, f->degree);
    return result;
}

/* There are few, and so the bytes that hold one are found first. */
static size_t list_clear_bits(const ec_bch_search *search, const uint8_t *bits, size_t length,
                              uint32_t *exponents, uint16_t *places) {
    const size_t width = search->width;
    const size_t bytes =
        ec_bch_kernels_for(search->field->backend)->list_unfilled(places, bits, width);
    size_t found = 0;
    for (size_t i = 0; i < bytes; i++)
        for (unsigned clear = bits[places[i]] ^ 0xFFu; clear; clear &= clear - 1) {
            const size_t exponent = places[i] + ec_lowest_bit(clear) * width;
            if (exponent < length)
                exponents[found++] = (uint32_t)exponent;
        }
    return found;
}

/* Chien's search, a term at a time. */
static size_t evaluate_everywhere(const ec_field *f, const uint32_t *locator, size_t degree,
                                  size_t length, uint32_t *exponents, uint16_t *values,
                                  ec_call *call) {
    const uint32_t period = f->period;
    const uint16_t *exp = f->exp;
    memset(values, 0, length * sizeof *values);
    for (uint32_t j = 0; j <= degree; j++) {
        if (ec_must_stop(call, length))
            return 0;
        uint32_t log = f->log[locator[degree - j]];
        if (log >= period)
            continue;
        for (size_t e = 0; e < length; e++) {
            values[e] ^= exp[log];
            log += j;
            log = log - period < log ? log - period : log;
        }
    }
    size_t found = 0;
    for (uint32_t e = 0; e < length; e++)
        if (!values[e])
            exponents[found++] = e;
    return found;
}

bool ec_bch_find_errors(const ec_bch_search *search, const uint32_t *locator, size_t degree,
                        size_t length, uint32_t *exponents, void *scratch, ec_call *call) {
    EC_ASSERT(degree > 0 && locator[0] == 1 && length <= 8 * search->width);
    const ec_field *f = search->field;
    if (degree == 1) {
        exponents[0] = f->log[locator[1]];
        return exponents[0] < length;
    }
    if (degree > 2 * search->odd_terms)
        return evaluate_everywhere(f, locator, degree, length, exponents, scratch, call) == degree;
    if (ec_must_stop(call, degree * search->width / 4))
        return false;
    uint8_t *bits = sweep(search, locator, degree, scratch);
    return list_clear_bits(search, bits, length, exponents,
                           (uint16_t *)(bits + swept_width(search))) == degree;
}
