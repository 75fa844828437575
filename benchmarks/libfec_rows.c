/* Calls libfec for each row of an array; see libfec.py. */
#include <stddef.h>
#include <string.h>

typedef void encoder(void *code, void *data, void *parity);
typedef int decoder(void *code, void *word, int *erasures, int erasure_count);

void encode_rows(encoder *encode, void *code, char *words, size_t rows, size_t stride,
                 size_t data_bytes) {
    for (size_t i = 0; i < rows; i++)
        encode(code, words + i * stride, words + i * stride + data_bytes);
}

void decode_rows(decoder *decode, void *code, char *words, size_t rows, size_t stride,
                 const int *erasures, int erasure_count, int *counts) {
    /* libfec overwrites the list with every position that it corrected. */
    static int positions[1 << 16];
    for (size_t i = 0; i < rows; i++) {
        memcpy(positions, erasures + i * erasure_count, erasure_count * sizeof(int));
        counts[i] = decode(code, words + i * stride, positions, erasure_count);
    }
}
