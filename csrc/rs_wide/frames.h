/* Encoding and decoding in the caller's memory. A frame is `depth` codewords woven together. */
#ifndef EC_RS_WIDE_FRAMES_H
#define EC_RS_WIDE_FRAMES_H

#include "rs_wide/decoder.h"

/* Contiguous rows, `stride` bytes apart. `start` is NULL for rows that are not given. */
typedef struct {
    char *start;
    ptrdiff_t stride;
} rsw_rows;

/* `count` frames with `width` symbols of data. A short frame acts as if zeros came first. */
typedef struct {
    size_t count, width, depth;
    rsw_rows data, parity;
} rsw_frames;

typedef enum { RSW_DONE, RSW_NOT_CODEWORDS, RSW_NO_MEMORY, RSW_INTERRUPTED } rsw_status;

/* Writes the frames' parity, and copies their data if there is a `data_out`. */
rsw_status rsw_encode(const rsw_code *code, const rsw_frames *frames, rsw_rows data_out);

rsw_status rsw_check(const rsw_code *code, const rsw_frames *frames);

/* `out` has a row for each codeword. */
rsw_status rsw_syndromes(const rsw_code *code, const rsw_frames *frames, rsw_rows out);

typedef struct {
    /* One byte a symbol; both or neither. */
    rsw_rows data_erased, parity_erased;
    size_t max_errors;
    /* `parity_out` is optional. */
    rsw_rows data_out, parity_out;
    /* For each codeword, the symbols changed, or -1 if it is left as received. */
    int32_t *errors_out;
    rsw_interrupt interrupt;
} rsw_correction;

rsw_status rsw_correct(const rsw_code *code, const rsw_frames *frames, const rsw_correction *job);

#endif
