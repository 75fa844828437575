#include "packing/packing.h"

/* The bytes pass through a buffer with room to spare, so that every symbol is one unaligned
 * 64-bit access and a shift. */
enum { CHUNK_SYMBOLS = 1024, CHUNK_BYTES = 4 * CHUNK_SYMBOLS };

static uint64_t load_big_endian(const uint8_t *b) {
    return (uint64_t)b[0] << 56 | (uint64_t)b[1] << 48 | (uint64_t)b[2] << 40 |
           (uint64_t)b[3] << 32 | (uint64_t)b[4] << 24 | (uint64_t)b[5] << 16 |
           (uint64_t)b[6] << 8 | b[7];
}

static void store_big_endian(uint8_t *bytes, uint64_t word) {
    EC_UNROLL
    for (int i = 0; i < 8; i++)
        bytes[i] = (uint8_t)(word >> (56 - 8 * i));
}

void ec_unpack_symbols(const uint8_t *bytes, size_t size, ec_array symbols, unsigned bits) {
    uint8_t chunk[CHUNK_BYTES + 8] = {0};
    uint32_t row[CHUNK_SYMBOLS];
    for (size_t first = 0; first < symbols.count; first += CHUNK_SYMBOLS) {
        const size_t count = ec_min(CHUNK_SYMBOLS, symbols.count - first);
        const size_t start = ec_min(first / 8 * bits, size), needed = (count * bits + 7) / 8;
        const size_t present = ec_min(needed, size - start);
        memcpy(chunk, bytes + start, present);
        memset(chunk + present, 0, needed - present);
        for (size_t i = 0, bit = 0; i < count; i++, bit += bits)
            row[i] = (uint32_t)(load_big_endian(chunk + bit / 8) << bit % 8 >> (64 - bits));
        ec_array_write(symbols, first, row, count);
    }
}

void ec_pack_symbols(ec_array symbols, unsigned bits, uint8_t *bytes, size_t size) {
    uint8_t chunk[CHUNK_BYTES + 8];
    uint32_t row[CHUNK_SYMBOLS];
    for (size_t first = 0; first < symbols.count; first += CHUNK_SYMBOLS) {
        const size_t count = ec_min(CHUNK_SYMBOLS, symbols.count - first);
        ec_array_read(symbols, first, row, count);
        uint64_t latest = 0;
        for (size_t i = 0, bit = 0; i < count; i++, bit += bits) {
            latest = latest << bits | row[i];
            store_big_endian(chunk + bit / 8, latest << (64 - bits - bit % 8));
        }
        const size_t start = ec_min(first / 8 * bits, size);
        memcpy(bytes + start, chunk, ec_min((count * bits + 7) / 8, size - start));
    }
}
