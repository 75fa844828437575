/* Encoding and decoding in the caller's memory. A frame is `depth` codewords woven together. */
#ifndef EC_RS_WIDE_FRAMES_H
#define EC_RS_WIDE_FRAMES_H

#include "common/rows.h"
#include "rs_wide/decoder.h"

/* `count` frames with `width` symbols of data. A short frame acts as if zeros came first. */
typedef struct {
    size_t count, width, depth;
    ec_byte_rows data, parity;
} rsw_frames;

/* Writes the frames' parity, and copies their data if there is a `data_out`. */
void rsw_encode(const rsw_code *code, const rsw_frames *frames, ec_byte_rows data_out,
                ec_progress *progress);

/* Whether every frame is made of codewords. */
bool rsw_check(const rsw_code *code, const rsw_frames *frames, ec_progress *progress);

/* `out` has a row for each codeword. */
void rsw_syndromes(const rsw_code *code, const rsw_frames *frames, ec_byte_rows out,
                   ec_progress *progress);

typedef struct {
    /* One byte a symbol; both or neither. */
    ec_byte_rows data_erased, parity_erased;
    size_t max_errors;
    /* `parity_out` is optional. */
    ec_byte_rows data_out, parity_out;
    /* For each codeword, the symbols changed, or -1 if it is left as received. */
    int32_t *errors_out;
} rsw_correction;

void rsw_correct(const rsw_code *code, const rsw_frames *frames, const rsw_correction *job,
                 ec_progress *progress);

#endif
