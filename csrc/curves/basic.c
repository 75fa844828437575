#include "curves/basic.h"
#include "gf/matrix.h"

typedef struct {
    const ec_field *f;
    const ec_locating_pair *pair;
    ec_poly_job *job;
    /* Room for the larger of the two linear systems; and for the checks times the word. */
    uint32_t *system, *scaled;
    uint32_t *coefficients;
    size_t *pivots, *suspects, suspect_count;
} decoder;

static ec_matrix words_matrix(const uint32_t *data, size_t rows, size_t columns) {
    return (ec_matrix){(void *)data, rows, columns, EC_WORDS};
}

static ec_outcome reduce(const decoder *d, ec_matrix m, size_t *rank) {
    ec_reduction state = {.column_limit = m.columns, .pivots = d->pivots};
    while (!ec_reduction_finished(m, &state)) {
        const size_t before = state.rank;
        if (!ec_reduction_step(d->f, m, &state))
            return EC_OUT_OF_MEMORY;
        if (ec_should_stop(d->job, (uint64_t)(state.rank - before) * m.rows * m.columns))
            return EC_INTERRUPTED;
    }
    *rank = state.rank;
    return EC_FINISHED;
}

/* Writes a row for each check on the product of a locator and the word. */
static ec_outcome write_product_conditions(const decoder *d, const uint32_t *word) {
    enum { BAND = 64 };
    const ec_locating_pair *pair = d->pair;
    const size_t n = pair->n, width = pair->locator_count;
    for (size_t i = 0; i < pair->product_check_count; i++)
        ec_row_mul(d->f, d->scaled + i * n, pair->product_checks + i * n, word, n);
    for (size_t first = 0; first < pair->product_check_count; first += BAND) {
        const size_t rows = ec_min(BAND, pair->product_check_count - first);
        if (!ec_matrix_product(d->f, words_matrix(d->scaled + first * n, rows, n),
                               words_matrix(pair->locators, n, width),
                               words_matrix(d->system + first * width, rows, width)))
            return EC_OUT_OF_MEMORY;
        if (ec_should_stop(d->job, (uint64_t)rows * n * width))
            return EC_INTERRUPTED;
    }
    return EC_FINISHED;
}

/* Replaces the suspects by the zeros of a locator that vanishes at them, and whose product with
 * the word passes the checks. */
static ec_outcome locate(decoder *d, const uint32_t *word) {
    const ec_locating_pair *pair = d->pair;
    const size_t width = pair->locator_count;
    size_t rows = pair->product_check_count, rank = 0, spare = 0;
    for (size_t i = 0; i < d->suspect_count; i++)
        memcpy(d->system + rows++ * width, pair->locators + d->suspects[i] * width,
               width * sizeof *word);
    ec_outcome outcome = write_product_conditions(d, word);
    if (outcome == EC_FINISHED)
        outcome = reduce(d, words_matrix(d->system, rows, width), &rank);
    if (outcome != EC_FINISHED || rank == width)
        return outcome;
    /* The first column without a pivot is a combination of those before it. */
    while (spare < rank && d->pivots[spare] == spare)
        spare++;
    for (size_t i = 0; i < spare; i++)
        d->coefficients[i] = d->system[i * width + spare];
    d->suspect_count = 0;
    for (size_t i = 0; i < pair->n; i++) {
        const uint32_t *values = pair->locators + i * width;
        if (ec_row_dot(d->f, values, d->coefficients, spare) == values[spare])
            d->suspects[d->suspect_count++] = i;
    }
    return EC_FINISHED;
}

/* Subtracts the error at the suspects that explains the word's syndrome, if there is one. */
static ec_outcome fill(const decoder *d, uint32_t *word) {
    const ec_locating_pair *pair = d->pair;
    const size_t unknowns = d->suspect_count, width = unknowns + 1;
    size_t rank = 0;
    for (size_t i = 0; i < pair->check_count; i++) {
        const uint32_t *check = pair->checks + i * pair->n;
        for (size_t j = 0; j < unknowns; j++)
            d->system[i * width + j] = check[d->suspects[j]];
        d->system[i * width + unknowns] = ec_row_dot(d->f, check, word, pair->n);
    }
    const ec_outcome outcome = reduce(d, words_matrix(d->system, pair->check_count, width), &rank);
    if (outcome != EC_FINISHED || !rank || d->pivots[rank - 1] == unknowns)
        return outcome;
    for (size_t i = 0; i < rank; i++) {
        uint32_t *symbol = word + d->suspects[d->pivots[i]];
        *symbol = ec_gf_sub(d->f, *symbol, d->system[i * width + unknowns]);
    }
    return EC_FINISHED;
}

static ec_outcome decode_word(decoder *d, uint32_t *word, const uint8_t *erased) {
    d->suspect_count = 0;
    for (size_t i = 0; erased && i < d->pair->n; i++)
        if (erased[i])
            d->suspects[d->suspect_count++] = i;
    const ec_outcome outcome = d->pair->locator_count ? locate(d, word) : EC_FINISHED;
    return outcome == EC_FINISHED ? fill(d, word) : outcome;
}

ec_outcome ec_decode_basic(ec_poly_job *job, const ec_locating_pair *pair, uint32_t *words,
                           const uint8_t *erased, size_t count) {
    const ec_field *f = job->field;
    const size_t n = pair->n, width = pair->locator_count;
    const size_t room =
        ec_max((pair->product_check_count + n) * width, pair->check_count * (n + 1));
    decoder d = {.f = f, .pair = pair, .job = job};
    d.system = ec_new_elements(1, room);
    d.scaled = ec_new_elements(pair->product_check_count, n);
    d.coefficients = ec_new_elements(1, width);
    d.pivots = calloc(ec_max(n + 1, width), sizeof(size_t));
    d.suspects = calloc(n + 1, sizeof(size_t));
    const bool ready = d.system && d.scaled && d.coefficients && d.pivots && d.suspects;
    ec_outcome outcome = ready ? EC_FINISHED : EC_OUT_OF_MEMORY;
    for (size_t w = 0; w < count && outcome == EC_FINISHED; w++)
        outcome = decode_word(&d, words + w * n, erased ? erased + w * n : NULL);
    free(d.system);
    free(d.scaled);
    free(d.coefficients);
    free(d.pivots);
    free(d.suspects);
    return outcome;
}
