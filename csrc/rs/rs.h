/* Reed-Solomon over GF(2^m), m <= 8, with one symbol a byte. */
#ifndef EC_RS_H
#define EC_RS_H

#include "simd/backend.h"

typedef struct rs_code rs_code;

/* `powers` holds g^0 ... g^(2^bits - 2) as they appear on the wire, which may be in any basis. The
 * roots are g^(root_step (first_root + i)), and g^root_step has order at least n. Returns NULL if
 * memory runs out. A code never changes, so threads may share it. */
rs_code *rs_code_new(ec_backend backend, unsigned bits, const uint8_t *powers, unsigned n,
                     unsigned k, unsigned first_root, unsigned root_step);
void rs_code_free(rs_code *code);

/* One row a frame; `start` is NULL where an optional part is absent. */
typedef struct {
    uint8_t *start;
    size_t stride;
} rs_rows;

/* Frames of `depth` interleaved codewords: `width` <= depth k symbols of data, as if zeros came
 * before them, and depth (n - k) of parity. Only the parts named *_out are written. */
typedef struct {
    size_t count, depth, width;
    rs_rows data, parity, data_erased, parity_erased, data_out, parity_out;
    unsigned max_errors;
    int32_t *errors_out;    /* for each codeword: the symbols changed, or -1 */
    uint8_t *syndromes_out; /* n - k for each codeword */
} rs_frames;

typedef enum {
    RS_ENCODE,   /* data -> parity_out, and data_out if present */
    RS_CORRECT,  /* data, parity, perhaps erasures -> data_out, errors_out, parity_out if present */
    RS_CHECK,    /* data, parity -> RS_DONE or RS_DAMAGED */
    RS_SYNDROMES /* data, parity -> syndromes_out */
} rs_task;

typedef enum { RS_DONE, RS_DAMAGED, RS_NO_MEMORY } rs_status;

rs_status rs_run(const rs_code *code, rs_task task, const rs_frames *frames);

#endif
