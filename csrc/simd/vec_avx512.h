/* 64 lanes in a ZMM register.
 *
 * Before including this, include the intrinsics and define VEC_INLINE and VEC_TARGET, as vec.h
 * and x86.h do.
 */
#define VEC_BYTES 64
#define VEC_INTRINSIC(name) _mm512_##name

typedef __m512i vec;

VEC_INLINE vec vec_load(const void *p) { return _mm512_loadu_si512(p); }
VEC_INLINE void vec_store(void *p, vec v) { _mm512_storeu_si512(p, v); }
VEC_INLINE vec vec_zero(void) { return _mm512_setzero_si512(); }
VEC_INLINE vec vec_splat(uint8_t x) { return _mm512_set1_epi8((char)x); }
VEC_INLINE vec vec_splat64(uint64_t x) { return _mm512_set1_epi64((long long)x); }
VEC_INLINE vec vec_xor(vec a, vec b) { return _mm512_xor_si512(a, b); }
VEC_INLINE vec vec_and(vec a, vec b) { return _mm512_and_si512(a, b); }
VEC_INLINE vec vec_or(vec a, vec b) { return _mm512_or_si512(a, b); }
VEC_INLINE vec vec_add(vec a, vec b) { return _mm512_add_epi8(a, b); }
VEC_INLINE vec vec_sub(vec a, vec b) { return _mm512_sub_epi8(a, b); }
VEC_INLINE vec vec_equal(vec a, vec b) { return _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(a, b)); }
VEC_INLINE vec vec_at_most(vec a, vec b) { return _mm512_movm_epi8(_mm512_cmple_epu8_mask(a, b)); }
VEC_INLINE vec vec_select(vec mask, vec a, vec b) {
    /* The compiler folds this into one ternary-logic instruction. */
    return vec_xor(b, vec_and(mask, vec_xor(a, b)));
}
VEC_INLINE uint64_t vec_nonzero_lanes(vec v) {
    return ~(uint64_t)_mm512_cmpeq_epi8_mask(v, vec_zero());
}
VEC_INLINE bool vec_any(vec v) { return vec_nonzero_lanes(v) != 0; }
VEC_INLINE vec vec_high_nibbles(vec v) { return vec_and(_mm512_srli_epi16(v, 4), vec_splat(15)); }
VEC_INLINE vec vec_lookup(const uint8_t table[16], vec index) {
    const __m128i entries = _mm_loadu_si128((const __m128i *)table);
    return _mm512_shuffle_epi8(_mm512_broadcast_i32x4(entries), index);
}

/* For field_nibble.h. */
VEC_INLINE vec vec_min(vec a, vec b) { return _mm512_min_epu8(a, b); }
VEC_INLINE vec vec_add_saturating(vec a, vec b) { return _mm512_adds_epu8(a, b); }

/* For transpose.h. */
VEC_INLINE vec vec_zip_low(vec a, vec b) { return _mm512_unpacklo_epi8(a, b); }
VEC_INLINE vec vec_zip_high(vec a, vec b) { return _mm512_unpackhi_epi8(a, b); }
VEC_INLINE vec vec_load_parts(const uint8_t *const *rows, size_t offset) {
    vec v = _mm512_castsi128_si512(_mm_loadu_si128((const __m128i *)(rows[0] + offset)));
    v = _mm512_inserti32x4(v, _mm_loadu_si128((const __m128i *)(rows[16] + offset)), 1);
    v = _mm512_inserti32x4(v, _mm_loadu_si128((const __m128i *)(rows[32] + offset)), 2);
    return _mm512_inserti32x4(v, _mm_loadu_si128((const __m128i *)(rows[48] + offset)), 3);
}
VEC_INLINE void vec_store_parts(uint8_t *const *rows, size_t offset, vec v) {
    _mm_storeu_si128((__m128i *)(rows[0] + offset), _mm512_castsi512_si128(v));
    _mm_storeu_si128((__m128i *)(rows[16] + offset), _mm512_extracti32x4_epi32(v, 1));
    _mm_storeu_si128((__m128i *)(rows[32] + offset), _mm512_extracti32x4_epi32(v, 2));
    _mm_storeu_si128((__m128i *)(rows[48] + offset), _mm512_extracti32x4_epi32(v, 3));
}
