/* Between frames of 16 to 32 bytes, back to back, and a row of memory for each position. */
#ifndef EC_CIRC_COLUMNS_H
#define EC_CIRC_COLUMNS_H

#include "simd/backend.h"

/* Each column needs this much room after its last byte. */
#define EC_CIRC_SLACK 64

typedef struct {
    size_t width;
    uint8_t *columns[32];
    /* Bit j says that position j is inverted in the frames. */
    uint32_t inverted;
} ec_circ_columns;

typedef struct {
    void (*from_frames)(const ec_circ_columns *to, const uint8_t *frames, size_t count);
    void (*to_frames)(const ec_circ_columns *from, uint8_t *frames, size_t count);
} ec_circ_kernels;

EC_DECLARE_PLAIN_KERNELS(ec_circ_kernels, ec_circ_kernels)

#endif
