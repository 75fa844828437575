/* 32 lanes in a YMM register.
 *
 * Before including this, include the intrinsics and define VEC_INLINE and VEC_TARGET, as vec.h
 * and x86.h do.
 */
#define VEC_BYTES 32
#define VEC_INTRINSIC(name) _mm256_##name

typedef __m256i vec;

VEC_INLINE vec vec_load(const void *p) { return _mm256_loadu_si256((const vec *)p); }
VEC_INLINE void vec_store(void *p, vec v) { _mm256_storeu_si256((vec *)p, v); }
VEC_INLINE vec vec_zero(void) { return _mm256_setzero_si256(); }
VEC_INLINE vec vec_splat(uint8_t x) { return _mm256_set1_epi8((char)x); }
VEC_INLINE vec vec_splat64(uint64_t x) { return _mm256_set1_epi64x((long long)x); }
VEC_INLINE vec vec_xor(vec a, vec b) { return _mm256_xor_si256(a, b); }
VEC_INLINE vec vec_and(vec a, vec b) { return _mm256_and_si256(a, b); }
VEC_INLINE vec vec_or(vec a, vec b) { return _mm256_or_si256(a, b); }
VEC_INLINE vec vec_add(vec a, vec b) { return _mm256_add_epi8(a, b); }
VEC_INLINE vec vec_sub(vec a, vec b) { return _mm256_sub_epi8(a, b); }
VEC_INLINE vec vec_min(vec a, vec b) { return _mm256_min_epu8(a, b); }
VEC_INLINE vec vec_equal(vec a, vec b) { return _mm256_cmpeq_epi8(a, b); }
VEC_INLINE vec vec_at_most(vec a, vec b) { return vec_equal(vec_min(a, b), a); }
VEC_INLINE vec vec_select(vec mask, vec a, vec b) { return _mm256_blendv_epi8(b, a, mask); }
VEC_INLINE uint64_t vec_nonzero_lanes(vec v) {
    return (uint32_t)~_mm256_movemask_epi8(vec_equal(v, vec_zero()));
}
VEC_INLINE bool vec_any(vec v) { return vec_nonzero_lanes(v) != 0; }
VEC_INLINE vec vec_high_nibbles(vec v) { return vec_and(_mm256_srli_epi16(v, 4), vec_splat(15)); }
VEC_INLINE vec vec_lookup(const uint8_t table[16], vec index) {
    const __m128i entries = _mm_loadu_si128((const __m128i *)table);
    return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(entries), index);
}

/* For field_nibble.h. */
VEC_INLINE vec vec_add_saturating(vec a, vec b) { return _mm256_adds_epu8(a, b); }

/* For transpose.h. */
VEC_INLINE vec vec_zip_low(vec a, vec b) { return _mm256_unpacklo_epi8(a, b); }
VEC_INLINE vec vec_zip_high(vec a, vec b) { return _mm256_unpackhi_epi8(a, b); }
VEC_INLINE vec vec_load_parts(const uint8_t *const *rows, size_t offset) {
    const __m128i low = _mm_loadu_si128((const __m128i *)(rows[0] + offset));
    const __m128i high = _mm_loadu_si128((const __m128i *)(rows[16] + offset));
    return _mm256_inserti128_si256(_mm256_castsi128_si256(low), high, 1);
}
VEC_INLINE void vec_store_parts(uint8_t *const *rows, size_t offset, vec v) {
    _mm_storeu_si128((__m128i *)(rows[0] + offset), _mm256_castsi256_si128(v));
    _mm_storeu_si128((__m128i *)(rows[16] + offset), _mm256_extracti128_si256(v, 1));
}
