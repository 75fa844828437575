/* Erasure decoding: peeling on 64 frames at once, then elimination for each frame that is stuck. */
#ifndef EC_ERASURES_H
#define EC_ERASURES_H

#include "graph/tanner.h"

typedef enum {
    EC_ERASURES_FILLED,
    /* No filling gives a codeword, so there are errors too. */
    EC_ERASURES_CONFLICT,
    /* The erasures cover a codeword, or their system is too large to solve. */
    EC_ERASURES_AMBIGUOUS
} ec_erasure_outcome;

/* Writes a word and an ec_erasure_outcome for each frame. */
void ec_tanner_fill_erasures(const ec_tanner *graph, const uint8_t *words, const uint8_t *erased,
                             size_t frames, uint8_t *filled, uint8_t *outcomes,
                             ec_progress *progress);

#endif
