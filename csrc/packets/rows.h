/* Blocks of equal rows in which every column is a Reed-Solomon codeword. */
#ifndef EC_PACKETS_ROWS_H
#define EC_PACKETS_ROWS_H

#include "gf/field.h"
#include "rs/rs.h"

typedef struct {
    ec_field *field;
    rs_code *code;
    size_t n, k;
} rows_code;

/* The one code of both stored formats: GF(256) modulo 0x11D, with roots 2^0, 2^1 and so on.
 * Needs 0 < k < n <= 255. `code` is NULL if memory runs out. */
rows_code rows_code_new(ec_backend backend, unsigned n, unsigned k);
void rows_code_free(rows_code *code);

/* Fills the last n - k of the n rows. Returns false if memory runs out. */
bool rows_encode(const rows_code *code, uint8_t *rows, size_t width);

/* Writes the corrected rows to `out`. `erased` has a flag for each row. Returns how many columns
 * failed and were copied as they are, or -1 if memory runs out. */
ptrdiff_t rows_correct(const rows_code *code, const uint8_t *rows, size_t width,
                       const uint8_t *erased, uint8_t *out);

/* Rebuilds up to n - k erased rows in place, trusting all the others. This is several times faster
 * than rows_correct, since every column has the same solution. Returns false if memory runs out. */
bool rows_restore(const rows_code *code, uint8_t *rows, size_t width, const uint8_t *erased);

/* Copies `count` rows, which start `stride` bytes apart. Bytes past `size` read as zeros and are
 * not written. */
void rows_gather(uint8_t *rows, size_t width, size_t count, const uint8_t *from, size_t size,
                 size_t stride);
void rows_scatter(const uint8_t *rows, size_t width, size_t count, uint8_t *to, size_t size,
                  size_t stride);

size_t rows_count_differences(const uint8_t *a, const uint8_t *b, size_t size);

#endif
