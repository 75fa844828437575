/* 16 lanes in an AArch64 NEON register.
 *
 * Before including this, include support/compiler.h and define VEC_INLINE, as vec.h does.
 */
#include <arm_neon.h>

#define EC_FOR_BACKEND(name) name##_neon
#define VEC_BYTES 16
#define VEC_TARGET

typedef uint8x16_t vec;

VEC_INLINE vec vec_load(const void *p) { return vld1q_u8((const uint8_t *)p); }
VEC_INLINE void vec_store(void *p, vec v) { vst1q_u8((uint8_t *)p, v); }
VEC_INLINE vec vec_zero(void) { return vdupq_n_u8(0); }
VEC_INLINE vec vec_splat(uint8_t x) { return vdupq_n_u8(x); }
VEC_INLINE vec vec_xor(vec a, vec b) { return veorq_u8(a, b); }
VEC_INLINE vec vec_and(vec a, vec b) { return vandq_u8(a, b); }
VEC_INLINE vec vec_or(vec a, vec b) { return vorrq_u8(a, b); }
VEC_INLINE vec vec_add(vec a, vec b) { return vaddq_u8(a, b); }
VEC_INLINE vec vec_sub(vec a, vec b) { return vsubq_u8(a, b); }
VEC_INLINE vec vec_min(vec a, vec b) { return vminq_u8(a, b); }
VEC_INLINE vec vec_equal(vec a, vec b) { return vceqq_u8(a, b); }
VEC_INLINE vec vec_at_most(vec a, vec b) { return vcleq_u8(a, b); }
VEC_INLINE vec vec_select(vec mask, vec a, vec b) { return vbslq_u8(mask, a, b); }
VEC_INLINE bool vec_any(vec v) { return vmaxvq_u8(v) != 0; }
VEC_INLINE uint64_t vec_nonzero_lanes(vec v) {
    static const uint8_t weights[16] = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    const vec bits = vec_and(vtstq_u8(v, v), vec_load(weights));
    return (uint64_t)vaddv_u8(vget_low_u8(bits)) | (uint64_t)vaddv_u8(vget_high_u8(bits)) << 8;
}
VEC_INLINE vec vec_high_nibbles(vec v) { return vshrq_n_u8(v, 4); }
VEC_INLINE vec vec_lookup(const uint8_t table[16], vec index) {
    return vqtbl1q_u8(vec_load(table), index);
}

/* For field_nibble.h. */
VEC_INLINE vec vec_add_saturating(vec a, vec b) { return vqaddq_u8(a, b); }

/* For transpose.h. */
VEC_INLINE vec vec_zip_low(vec a, vec b) { return vzip1q_u8(a, b); }
VEC_INLINE vec vec_zip_high(vec a, vec b) { return vzip2q_u8(a, b); }
VEC_INLINE vec vec_load_parts(const uint8_t *const *rows, size_t offset) {
    return vec_load(rows[0] + offset);
}
VEC_INLINE void vec_store_parts(uint8_t *const *rows, size_t offset, vec v) {
    vec_store(rows[0] + offset, v);
}
