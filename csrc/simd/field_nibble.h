/* Field arithmetic with 16-entry table lookups (AVX2, AVX-512, NEON).
 *
 * The lane field is a tower, so that its logarithms fit such tables: GF(16) = GF(2)[z] modulo
 * z^4 + z + 1, and a byte with nibbles (h, l) is h Y + l Y', where Y + Y' = 1 and Y Y' = nu = z^3.
 *
 * Before including this, include a vec_NAME.h that also has vec_add_saturating and vec_min, and
 * whose vec_lookup gives 0 for an index above 127.
 */
#define VEC_ONE 0x11

typedef struct {
    uint8_t low[16], high[16];
} vec_map;

typedef struct {
    vec low, high;
} vec_operand;

/* The logarithms of h, l and h + l. */
typedef struct {
    vec high, low, sum;
} vec_factor;

VEC_INLINE vec_map vec_map_from(const uint8_t images[8]) {
    vec_map map = {{0}, {0}};
    for (int bit = 0; bit < 4; bit++)
        for (int i = 0; i < 1 << bit; i++) {
            map.low[(1 << bit) + i] = map.low[i] ^ images[bit];
            map.high[(1 << bit) + i] = map.high[i] ^ images[bit + 4];
        }
    return map;
}

VEC_INLINE vec_operand vec_split(vec v) {
    return (vec_operand){vec_and(v, vec_splat(15)), vec_high_nibbles(v)};
}

VEC_INLINE vec vec_apply(const vec_map *map, vec_operand v) {
    return vec_xor(vec_lookup(map->low, v.low), vec_lookup(map->high, v.high));
}

/* log a; zero gets a value that stays above 127 through every step below, so it looks up 0. */
static const uint8_t nibble_log[16] = {0xF0, 0x00, 0x01, 0x04, 0x02, 0x08, 0x05, 0x0A,
                                       0x03, 0x0E, 0x09, 0x07, 0x06, 0x0D, 0x0B, 0x0C};
/* log (1/a) */
static const uint8_t nibble_log_inverse[16] = {0xF0, 0x00, 0x0E, 0x0B, 0x0D, 0x07, 0x0A, 0x05,
                                               0x0C, 0x01, 0x06, 0x08, 0x09, 0x02, 0x04, 0x03};
/* nu a^2 */
static const uint8_t nibble_nu_square[16] = {0x00, 0x08, 0x06, 0x0E, 0x0B, 0x03, 0x0D, 0x05,
                                             0x0A, 0x02, 0x0C, 0x04, 0x01, 0x09, 0x07, 0x0F};
/* z^i in the low nibble, z^i in the high nibble, and nu z^i in both */
static const uint8_t nibble_exp_low[16] = {0x01, 0x02, 0x04, 0x08, 0x03, 0x06, 0x0C, 0x0B,
                                           0x05, 0x0A, 0x07, 0x0E, 0x0F, 0x0D, 0x09, 0x00};
static const uint8_t nibble_exp_high[16] = {0x10, 0x20, 0x40, 0x80, 0x30, 0x60, 0xC0, 0xB0,
                                            0x50, 0xA0, 0x70, 0xE0, 0xF0, 0xD0, 0x90, 0x00};
static const uint8_t nibble_exp_nu[16] = {0x88, 0x33, 0x66, 0xCC, 0xBB, 0x55, 0xAA, 0x77,
                                          0xEE, 0xFF, 0xDD, 0x99, 0x11, 0x22, 0x44, 0x00};

/* a + b modulo 15: below 15 the subtraction wraps round and loses the comparison. */
VEC_INLINE vec nibble_add_logs(vec a, vec b) {
    const vec sum = vec_add_saturating(a, b);
    return vec_min(sum, vec_sub(sum, vec_splat(15)));
}

VEC_INLINE vec_factor vec_factor_of(vec v) {
    const vec_operand n = vec_split(v);
    return (vec_factor){vec_lookup(nibble_log, n.high), vec_lookup(nibble_log, n.low),
                        vec_lookup(nibble_log, vec_xor(n.high, n.low))};
}

/* 1/(h, l) = (l, h) / norm, with norm = h l + nu (h + l)^2. */
VEC_INLINE vec_factor vec_inverse(vec v) {
    const vec_operand n = vec_split(v);
    const vec_factor f = vec_factor_of(v);
    const vec norm = vec_xor(vec_lookup(nibble_exp_low, nibble_add_logs(f.high, f.low)),
                             vec_lookup(nibble_nu_square, vec_xor(n.high, n.low)));
    const vec scale = vec_lookup(nibble_log_inverse, norm);
    return (vec_factor){nibble_add_logs(f.low, scale), nibble_add_logs(f.high, scale),
                        nibble_add_logs(f.sum, scale)};
}

/* (h, l)(H, L) = (h H + e, l L + e), with e = nu (h + l)(H + L). */
VEC_INLINE vec vec_multiply(vec_factor a, vec_factor b) {
    return vec_xor(vec_xor(vec_lookup(nibble_exp_high, nibble_add_logs(a.high, b.high)),
                           vec_lookup(nibble_exp_low, nibble_add_logs(a.low, b.low))),
                   vec_lookup(nibble_exp_nu, nibble_add_logs(a.sum, b.sum)));
}
