/* Syndrome decoding straight on packed bytes: one table look-up for each byte of data. */
#include "linear/table.h"

/* The sizes of a call. They are constants for the memory words that matter most. */
typedef struct {
    size_t data_bytes, parity_bytes;
} shape;

#define WITH_SHAPE(code, data, work)                                                               \
    do {                                                                                           \
        const size_t parity_bytes = ((code).table->h.r + 7) / 8;                                   \
        if ((data).width == 8 && parity_bytes == 1)                                                \
            work(((shape){8, 1}));                                                                 \
        else if ((data).width == 4 && parity_bytes == 1)                                           \
            work(((shape){4, 1}));                                                                 \
        else                                                                                       \
            work(((shape){(data).width, parity_bytes}));                                           \
    } while (0)

static EC_ALWAYS_INLINE uint32_t parity_of(ec_byte_code code, shape s, const uint8_t *data) {
    const uint32_t *sums = code.sums + 256 * (code.message_bytes - s.data_bytes);
    uint32_t parity = 0;
    size_t i = 0;
    for (; i + 4 <= s.data_bytes; i += 4, sums += 4 * 256)
        parity ^= sums[data[i]] ^ sums[256 + data[i + 1]] ^ sums[512 + data[i + 2]] ^
                  sums[768 + data[i + 3]];
    for (; i < s.data_bytes; i++, sums += 256)
        parity ^= sums[data[i]];
    return parity;
}

static EC_ALWAYS_INLINE uint32_t read_parity(shape s, size_t r, const uint8_t *bytes) {
    uint32_t parity = 0;
    for (size_t i = 0; i < s.parity_bytes; i++)
        parity = parity << 8 | bytes[i];
    return parity >> (8 * s.parity_bytes - r);
}

static EC_ALWAYS_INLINE void write_parity(shape s, size_t r, uint8_t *bytes, uint32_t parity) {
    parity <<= 8 * s.parity_bytes - r;
    for (size_t i = s.parity_bytes; i--; parity >>= 8)
        bytes[i] = (uint8_t)parity;
}

static EC_ALWAYS_INLINE void encode(ec_byte_code code, shape s, ec_byte_rows data, size_t count,
                                    ec_byte_rows data_out, ec_byte_rows parity_out) {
    const size_t r = code.table->h.r;
    for (size_t i = 0; i < count; i++) {
        const uint32_t parity = parity_of(code, s, ec_byte_row(data, i));
        if (data_out.start)
            memcpy(ec_byte_row(data_out, i), ec_byte_row(data, i), s.data_bytes);
        write_parity(s, r, ec_byte_row(parity_out, i), parity);
    }
}

void ec_byte_code_encode(ec_byte_code code, ec_byte_rows data, size_t count, ec_byte_rows data_out,
                         ec_byte_rows parity_out) {
#define ENCODE(s) encode(code, s, data, count, data_out, parity_out)
    WITH_SHAPE(code, data, ENCODE);
}

static EC_ALWAYS_INLINE bool check(ec_byte_code code, shape s, ec_byte_rows data,
                                   ec_byte_rows parity, size_t count) {
    const size_t r = code.table->h.r;
    for (size_t i = 0; i < count; i++)
        if (parity_of(code, s, ec_byte_row(data, i)) != read_parity(s, r, ec_byte_row(parity, i)))
            return false;
    return true;
}

bool ec_byte_code_check(ec_byte_code code, ec_byte_rows data, ec_byte_rows parity, size_t count) {
#define CHECK(s) return check(code, s, data, parity, count)
    WITH_SHAPE(code, data, CHECK);
}

/* Flips the leader's bits in `data` and `parity`, and returns their number or -1. */
static inline int32_t flip_leader(ec_byte_code code, uint32_t index, uint32_t radius,
                                  size_t data_bytes, uint8_t *data, uint32_t *parity) {
    const ec_table *table = code.table;
    const size_t k = 8 * code.message_bytes, omitted = k - 8 * data_bytes;
    const int32_t weight = ec_table_weight(table, index, radius);
    uint32_t positions[EC_TABLE_MAX_CHECKS];
    for (int32_t e = 0; e < weight; e++) {
        positions[e] = table->positions[index];
        index ^= table->column_indices[positions[e]];
        if (positions[e] < omitted)
            return -1;
    }
    for (int32_t e = 0; e < weight; e++) {
        if (positions[e] < k)
            data[(positions[e] - omitted) / 8] ^= (uint8_t)(0x80 >> positions[e] % 8);
        else
            *parity ^= table->column_indices[positions[e]];
    }
    return weight;
}

static EC_ALWAYS_INLINE void correct(ec_byte_code code, shape s, ec_byte_rows data,
                                     ec_byte_rows parity, size_t count, uint32_t radius,
                                     ec_byte_rows data_out, ec_byte_rows parity_out,
                                     int32_t *errors) {
    const size_t r = code.table->h.r;
    for (size_t i = 0; i < count; i++) {
        uint32_t stored = read_parity(s, r, ec_byte_row(parity, i));
        const uint32_t index = parity_of(code, s, ec_byte_row(data, i)) ^ stored;
        uint8_t *out = ec_byte_row(data_out, i);
        memcpy(out, ec_byte_row(data, i), s.data_bytes);
        errors[i] = index ? flip_leader(code, index, radius, s.data_bytes, out, &stored) : 0;
        if (parity_out.start)
            write_parity(s, r, ec_byte_row(parity_out, i), stored);
    }
}

void ec_byte_code_correct(ec_byte_code code, ec_byte_rows data, ec_byte_rows parity, size_t count,
                          uint32_t radius, ec_byte_rows data_out, ec_byte_rows parity_out,
                          int32_t *errors) {
#define CORRECT(s) correct(code, s, data, parity, count, radius, data_out, parity_out, errors)
    WITH_SHAPE(code, data, CORRECT);
}
