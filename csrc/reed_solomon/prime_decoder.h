/* From one word over GF(p) to its errata. A position is a degree: 0 is the last symbol. */
#ifndef EC_REED_SOLOMON_PRIME_DECODER_H
#define EC_REED_SOLOMON_PRIME_DECODER_H

#include "reed_solomon/prime_code.h"

/* The scratch of one call. Each row but `word` has room for n - k + 1 elements, and a unit more. */
typedef struct {
    const ec_rs_prime_code *code;
    const ec_rs_prime_kernels *kernels;
    ec_call *call;
    /* Room for a word, with a zero before it. */
    uint32_t *word;
    /* The erasures on entry to ec_rs_prime_find_errata; on return, all the errata and how much too
     * large each symbol is. */
    uint32_t *positions, *values;
    uint32_t *syndromes, *terms, *erased, *wrong, *locator, *points, *divisors;
    /* For the kernels, and the start of the one block that all of this lies in. */
    void *scratch;
} ec_rs_prime_decoder;

/* Close it even if the call stops. */
void ec_rs_prime_decoder_open(ec_rs_prime_decoder *d, const ec_rs_prime_code *code, ec_call *call);
void ec_rs_prime_decoder_close(ec_rs_prime_decoder *d);

/* Divides `word`, which has `length` symbols before its last n - k, by the generator polynomial.
 * Those last become the remainder. */
void ec_rs_prime_divide(ec_rs_prime_decoder *d, size_t length);

/* Fills `syndromes` with a remainder's values at the code's roots. */
void ec_rs_prime_find_syndromes(ec_rs_prime_decoder *d, const uint32_t *remainder);

/* From `syndromes`, returns the number of errata in a word of `length` symbols, or -1 if no
 * codeword is in reach. There must be no more erasures than parity symbols. */
ptrdiff_t ec_rs_prime_find_errata(ec_rs_prime_decoder *d, size_t length, size_t erasures,
                                  size_t max_errors);

#endif
