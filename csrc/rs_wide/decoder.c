/* Berlekamp-Massey, Chien and Forney. Position p has the locator X = beta^p, and the locator
 * polynomial is the product of (1 - X x) over the errata, lowest degree first. */
#include "rs_wide/decoder.h"

#include "rs_wide/kernels.h"

void rsw_decoder_open(rsw_decoder *d, const rsw_code *code, ec_progress *progress) {
    const size_t size = code->parity + 1;
    uint32_t *logs = ec_scratch(progress, size, 4 * sizeof *logs + 5 * sizeof(uint16_t));
    *d = (rsw_decoder){0};
    if (!logs)
        return;
    uint16_t *symbols = (uint16_t *)(logs + 4 * size);
    *d = (rsw_decoder){.code = code,
                       .progress = progress,
                       .positions = symbols,
                       .values = symbols + size,
                       .terms = symbols + 2 * size,
                       .syndromes = symbols + 3 * size,
                       .locator = symbols + 4 * size,
                       .log_syndromes = logs,
                       .log_locator = logs + size,
                       .log_backup = logs + 2 * size,
                       .log_spare = logs + 3 * size};
}

void rsw_decoder_close(rsw_decoder *d) { free(d->log_syndromes); }

/* The logarithm of an element's power. The product of two 16-bit numbers fits. */
static uint32_t log_power(const ec_field *f, uint32_t log, size_t exponent) {
    return log * (uint32_t)exponent % f->period;
}

/* Makes the terms of p(x) those of p(c x). */
static void scale_argument(const ec_field *f, uint16_t *terms, size_t count, uint32_t log_c) {
    uint32_t log = 0;
    for (size_t j = 0; log_c && j < count; j++, log = rsw_add_logs(log, log_c, f->period))
        terms[j] = f->exp[f->log[terms[j]] + log];
}

/* Counts an evaluation of `terms` terms at the code's points. */
static bool must_skip_pass(const rsw_decoder *d, size_t terms) {
    return ec_must_stop(d->progress, terms * d->code->points / 4);
}

void rsw_find_syndromes(rsw_decoder *d, const uint16_t *remainder, uint16_t *syndromes) {
    const rsw_code *code = d->code;
    const ec_field *f = code->field;
    const size_t count = code->parity;
    for (size_t j = 0; j < count; j++)
        d->terms[j] = remainder[count - 1 - j] & (uint16_t)f->period;
    for (size_t first = 0; first < count && !must_skip_pass(d, count); first += code->points) {
        scale_argument(f, d->terms, count,
                       first ? log_power(f, code->log_beta, code->points) : code->log_first);
        rsw_kernels_for(f->backend)
            ->evaluate(code, d->terms, count, ec_min(code->points, count - first),
                       syndromes + first, NULL);
    }
}

/* The coefficient of x^degree in syndromes(x) locator(x), from the locator's first `count`. */
static uint32_t product_term(const rsw_decoder *d, size_t degree, size_t count) {
    const uint16_t *exp = d->code->field->exp;
    uint32_t sum = 0;
    for (size_t j = 0; j < count; j++)
        sum ^= exp[d->log_locator[j] + d->log_syndromes[degree - j]];
    return sum;
}

static void start_from_erasures(rsw_decoder *d, size_t erasures) {
    const ec_field *f = d->code->field;
    uint16_t *locator = d->locator;
    memset(locator, 0, (d->code->parity + 1) * sizeof *locator);
    locator[0] = 1;
    for (size_t i = 0; i < erasures && !ec_must_stop(d->progress, i); i++) {
        const uint16_t *times_x = f->exp + log_power(f, d->code->log_beta, d->positions[i]);
        for (size_t j = i + 1; j; j--)
            locator[j] ^= times_x[f->log[locator[j - 1]]];
    }
    for (size_t j = 0; j <= d->code->parity; j++)
        d->log_locator[j] = f->log[locator[j]];
}

/* Extends the erasures' locator to the shortest that generates the syndromes, and returns its
 * length. Gives up with a length above `limit`. */
static size_t berlekamp_massey(rsw_decoder *d, size_t erasures, size_t limit) {
    const uint32_t period = d->code->field->period, *log = d->code->field->log;
    /* The backup is the locator before its length last grew, which was `shift` steps ago. */
    uint32_t *backup = d->log_backup, *spare = d->log_spare, log_backup_discrepancy = 0;
    size_t length = erasures, backup_length = erasures, shift = 1;
    memcpy(backup, d->log_locator, (length + 1) * sizeof *backup);

    for (size_t step = erasures; step < d->code->parity && !ec_must_stop(d->progress, 2 * length);
         step++, shift++) {
        const uint32_t discrepancy = product_term(d, step, length + 1);
        if (!discrepancy)
            continue;
        const size_t reach = backup_length + shift;
        if (reach > limit)
            return reach;
        if (reach > length)
            memcpy(spare, d->log_locator, (length + 1) * sizeof *spare);
        const uint16_t *times_ratio =
            d->code->field->exp +
            rsw_add_logs(log[discrepancy], period - log_backup_discrepancy, period);
        for (size_t j = shift; j <= reach; j++)
            d->log_locator[j] = log[d->locator[j] ^= times_ratio[backup[j - shift]]];
        if (reach > length) {
            uint32_t *const unused = backup;
            backup = spare;
            spare = unused;
            log_backup_discrepancy = log[discrepancy];
            backup_length = length;
            length = reach;
            shift = 0;
        }
    }
    return length;
}

/* The reversed locator has the X themselves as its roots. True if all `count` lie in the word. */
static bool chien_search(rsw_decoder *d, size_t count, size_t length) {
    const rsw_code *code = d->code;
    const ec_field *f = code->field;
    for (size_t j = 0; j <= count; j++)
        d->terms[j] = d->locator[count - j];
    size_t found = 0;
    for (size_t first = 0; first < length && found < count && !must_skip_pass(d, count);
         first += code->points) {
        if (first)
            scale_argument(f, d->terms, count + 1, log_power(f, code->log_beta, code->points));
        size_t more =
            rsw_kernels_for(f->backend)
                ->evaluate(code, d->terms, count + 1, ec_min(code->points, length - first), NULL,
                           d->positions + found);
        for (; more; more--)
            d->positions[found++] += (uint16_t)first;
    }
    return found == count;
}

/* The value at X is X^-b evaluator(1/X) / odd(1/X), where beta^b is the first root and `odd` is
 * the locator's odd terms: in characteristic 2, those are x times its derivative. */
static void forney(rsw_decoder *d, size_t count) {
    const ec_field *f = d->code->field;
    const uint32_t period = f->period;
    uint32_t *log_evaluator = d->log_spare;
    for (size_t j = 0; j < count && !ec_must_stop(d->progress, j); j++)
        log_evaluator[j] = f->log[product_term(d, j, j + 1)];
    log_evaluator[count] = f->log[0];

    for (size_t i = 0; i < count && !ec_must_stop(d->progress, 2 * count); i++) {
        const size_t inverse = period - d->positions[i];
        const uint32_t log_x = log_power(f, d->code->log_beta, inverse);
        const uint32_t log_square = rsw_add_logs(log_x, log_x, period);
        uint32_t even = 0, odd = 0, derivative = 0, log = 0;
        for (size_t j = 0; j < count; j += 2, log = rsw_add_logs(log, log_square, period)) {
            const uint16_t *times_power = f->exp + log;
            even ^= times_power[log_evaluator[j]];
            odd ^= times_power[log_evaluator[j + 1]];
            derivative ^= times_power[d->log_locator[j + 1]];
        }
        const uint32_t evaluator = even ^ f->exp[f->log[odd] + log_x];
        const uint32_t scaled =
            f->exp[f->log[evaluator] + log_power(f, d->code->log_first, inverse)];
        d->values[i] = (uint16_t)ec_gf_div(f, scaled, f->exp[f->log[derivative] + log_x]);
    }
}

/* A locator that generates every syndrome, and has as many distinct roots as its length, gives
 * errata with exactly those syndromes. So the result needs no second check. */
ptrdiff_t rsw_find_errata(rsw_decoder *d, const uint16_t *remainder, size_t length, size_t erasures,
                          size_t max_errors) {
    const rsw_code *code = d->code;
    rsw_find_syndromes(d, remainder, d->syndromes);
    for (size_t i = 0; i < code->parity; i++)
        d->log_syndromes[i] = code->field->log[d->syndromes[i]];
    start_from_erasures(d, erasures);
    const size_t limit = erasures + ec_min(max_errors, (code->parity - erasures) / 2);
    const size_t count = berlekamp_massey(d, erasures, limit);
    if (ec_stopped(d->progress) || count > limit ||
        (count > erasures && !chien_search(d, count, length)))
        return -1;
    forney(d, count);
    return ec_stopped(d->progress) ? -1 : (ptrdiff_t)count;
}
