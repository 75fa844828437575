#include "linear/bits.h"

#define LOW_BITS 0x0101010101010101u

/* Compilers make single moves of these, and no byte beyond `size` is touched. */
static EC_ALWAYS_INLINE uint64_t load_piece(const uint8_t *bytes, size_t size) {
    uint64_t value = 0;
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    for (size_t i = 0; i < size; i++)
        value |= (uint64_t)bytes[i] << 8 * i;
#else
    memcpy(&value, bytes, size);
#endif
    return value;
}

static EC_ALWAYS_INLINE void store_piece(uint8_t *bytes, size_t size, uint64_t value) {
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)(value >> 8 * i);
#else
    memcpy(bytes, &value, size);
#endif
}

/* Up to eight bytes, as two overlapping pieces whose size is a power of two. */
static EC_ALWAYS_INLINE size_t piece_of(size_t size) {
    return size == 8 ? 8 : size >= 4 ? 4 : size >= 2 ? 2 : 1;
}

static EC_ALWAYS_INLINE uint64_t gather(const uint8_t *bytes, size_t size) {
    const size_t piece = piece_of(size), rest = size - piece;
    const uint64_t spread = load_piece(bytes, piece) | load_piece(bytes + rest, piece) << 8 * rest;
    /* The product moves the low bit of byte i to bit 56 + i, with no carries. */
    return (spread & LOW_BITS) * 0x0102040810204080u >> 56;
}

static EC_ALWAYS_INLINE void scatter(uint8_t *bytes, size_t size, uint64_t bits) {
    const size_t piece = piece_of(size), rest = size - piece;
    /* Copies of seven bits, seven places apart, put bit i at the foot of byte i. */
    uint64_t spread = (bits & 127) * 0x0000040810204081u & LOW_BITS;
    if (size == 8)
        spread |= (bits & 128) << 49;
    store_piece(bytes, piece, spread);
    if (rest)
        store_piece(bytes + rest, piece, spread >> 8 * rest);
}

/* One limb of every word: `whole` groups of eight positions, then `last` (1 to 8) more. */
static EC_ALWAYS_INLINE void move_limb(bool packing, ec_byte_rows rows, size_t count,
                                       uint64_t *words, size_t limbs, size_t whole, size_t last) {
    for (size_t i = 0; i < count; i++) {
        uint8_t *row = ec_byte_row(rows, i);
        if (packing) {
            uint64_t limb = gather(row + 8 * whole, last);
            for (size_t g = whole; g--;)
                limb = limb << 8 | gather(row + 8 * g, 8);
            words[i * limbs] = limb;
        } else {
            uint64_t limb = words[i * limbs];
            for (size_t g = 0; g < whole; g++, limb >>= 8)
                scatter(row + 8 * g, 8, limb);
            scatter(row + 8 * whole, last, limb);
        }
    }
}

/* Short rows are all loop overhead unless their sizes are constants. */
static EC_ALWAYS_INLINE void move_rows(bool packing, ec_byte_rows rows, size_t count,
                                       uint64_t *words, size_t limbs) {
    for (size_t first = 0; first < rows.width; first += 64) {
        const size_t size = ec_min(64, rows.width - first), whole = (size - 1) / 8;
        const ec_byte_rows part = {rows.start + first, size, rows.stride};
        uint64_t *limb = words + first / 64;
#define LAST(last)                                                                                 \
    case last:                                                                                     \
        if (whole == 0)                                                                            \
            move_limb(packing, part, count, limb, limbs, 0, last);                                 \
        else if (whole == 1)                                                                       \
            move_limb(packing, part, count, limb, limbs, 1, last);                                 \
        else if (whole == 2)                                                                       \
            move_limb(packing, part, count, limb, limbs, 2, last);                                 \
        else                                                                                       \
            move_limb(packing, part, count, limb, limbs, whole & 7, last);                         \
        break
        switch (size - 8 * whole) {
            LAST(1);
            LAST(2);
            LAST(3);
            LAST(4);
            LAST(5);
            LAST(6);
            LAST(7);
            LAST(8);
        }
#undef LAST
    }
}

void ec_bits_pack(ec_byte_rows rows, size_t count, uint64_t *words) {
    move_rows(true, rows, count, words, ec_limbs(rows.width));
}

void ec_bits_unpack(const uint64_t *words, size_t limbs, size_t count, ec_byte_rows rows) {
    move_rows(false, rows, count, (uint64_t *)words, limbs);
}

void ec_bits_shift(uint64_t *words, size_t limbs, size_t count, size_t distance) {
    const size_t skipped = distance / 64, bits = distance % 64;
    if (limbs == 1 && !skipped) {
        for (size_t i = 0; i < count; i++)
            words[i] >>= bits;
        return;
    }
    for (; count--; words += limbs) {
        for (size_t i = 0, from = skipped; i < limbs; i++, from++) {
            const uint64_t low = from < limbs ? words[from] : 0;
            const uint64_t high = from + 1 < limbs ? words[from + 1] : 0;
            words[i] = low >> bits | high << 1 << (63 - bits);
        }
    }
}

void ec_bits_multiply(ec_bit_matrix matrix, const uint64_t *words, size_t count,
                      uint64_t *products) {
    const size_t limbs = ec_limbs(8 * matrix.groups);
    if (matrix.limbs == 1) {
        for (size_t i = 0; i < count; i++)
            products[i] = ec_bits_times_narrow(matrix, words + i * limbs);
        return;
    }
    memset(products, 0, count * matrix.limbs * sizeof *products);
    for (size_t i = 0; i < count; i++) {
        for (size_t g = 0; g < matrix.groups; g++) {
            const size_t byte = words[i * limbs + g / 8] >> g % 8 * 8 & 255;
            ec_limbs_xor(products + i * matrix.limbs, matrix.sums + (256 * g + byte) * matrix.limbs,
                         matrix.limbs);
        }
    }
}
