/* From one word's remainder to its errata. A position is a degree: 0 is the last symbol. */
#ifndef EC_RS_WIDE_DECODER_H
#define EC_RS_WIDE_DECODER_H

#include "rs_wide/code.h"

/* The scratch of one call. Each array has parity + 1 entries. */
typedef struct {
    const rsw_code *code;
    ec_progress *progress;
    /* The erasures on entry to rsw_find_errata; all the errata and their values on return. */
    uint16_t *positions, *values;
    uint16_t *terms, *syndromes, *locator;
    uint32_t *log_syndromes, *log_locator, *log_backup, *log_spare;
} rsw_decoder;

/* Close it even if the call stops. */
void rsw_decoder_open(rsw_decoder *d, const rsw_code *code, ec_progress *progress);
void rsw_decoder_close(rsw_decoder *d);

/* Writes the values at the code's roots of a remainder, which has its highest degree first. */
void rsw_find_syndromes(rsw_decoder *d, const uint16_t *remainder, uint16_t *syndromes);

/* Returns the number of errata in a word of `length` symbols, or -1 if no codeword is in reach.
 * There must be no more erasures than parity symbols. */
ptrdiff_t rsw_find_errata(rsw_decoder *d, const uint16_t *remainder, size_t length, size_t erasures,
                          size_t max_errors);

#endif
