/* Rows of up to 64 scores of 16 bits: add them, and find the tags that come near the best.
 *
 * Sums wrap round, as unsigned integers do. Every `width` is a multiple of 8, and rows need no alignment. */
#ifndef WEAKTAG_SHORT_ROWS_H
#define WEAKTAG_SHORT_ROWS_H

#include "simd.h"

typedef int16_t i16x8 __attribute__((vector_size(16), aligned(2), may_alias));
typedef uint16_t u16x8 __attribute__((vector_size(16), aligned(2), may_alias));

#define INLINED static inline __attribute__((always_inline))

#ifdef __SSE2__
#include <emmintrin.h>

INLINED i16x8 greater(i16x8 a, i16x8 b) { return (i16x8)_mm_max_epi16((__m128i)a, (__m128i)b); }

/* The greatest lane, in every lane. */
INLINED i16x8 greatest(i16x8 a) {
    a = greater(a, (i16x8)_mm_shuffle_epi32((__m128i)a, 0x4E));
    a = greater(a, (i16x8)_mm_shuffle_epi32((__m128i)a, 0xB1));
    return greater(a, (i16x8)_mm_or_si128(_mm_slli_epi32((__m128i)a, 16), _mm_srli_epi32((__m128i)a, 16)));
}

/* A bit for each lane of a comparison. */
INLINED uint64_t bits_of(i16x8 a) { return _mm_movemask_epi8(_mm_packs_epi16((__m128i)a, _mm_setzero_si128())); }

/* Of eight slots of a key table, the first whose top half is the key's or zero; or else the last. */
INLINED int likely_slot(const uint64_t *slots, uint64_t key) {
    const float *halves = (const float *)slots;
    __m128i stops[2];
    for (int k = 0; k < 2; k++) {
        __m128i tops = (__m128i)_mm_shuffle_ps(_mm_loadu_ps(halves + 8 * k), _mm_loadu_ps(halves + 8 * k + 4), 0xDD);
        stops[k] = _mm_cmpeq_epi32(tops, _mm_set1_epi32(key >> 32)) | _mm_cmpeq_epi32(tops, _mm_setzero_si128());
    }
    return __builtin_ctz(bits_of((i16x8)_mm_packs_epi32(stops[0], stops[1])) | 0x80);
}

#else

INLINED i16x8 greater(i16x8 a, i16x8 b) { return (a & (a > b)) | (b & ~(a > b)); }

INLINED i16x8 greatest(i16x8 a) {
    int16_t best = a[0];
    for (int lane = 1; lane < 8; lane++) best = a[lane] > best ? a[lane] : best;
    return (i16x8){0} + best;
}

INLINED uint64_t bits_of(i16x8 a) {
    uint64_t bits = 0;
    for (int lane = 0; lane < 8; lane++) bits |= a[lane] & (1 << lane);
    return bits;
}

INLINED int likely_slot(const uint64_t *slots, uint64_t key) {
    int k = 0;
    while (k < 7 && slots[k] >> 32 && (slots[k] ^ key) >> 32) k++;
    return k;
}

#endif

/* total = the sum of n rows, which are listed at this stride. */
INLINED void add_up(u16x8 *total, const int16_t *const *rows, int n, int stride, int n_vectors) {
    for (int v = 0; v < n_vectors; v++) total[v] = (u16x8){0};
    for (int r = 0; r < n; r++)
        for (int v = 0; v < n_vectors; v++) total[v] += ((const u16x8 *)rows[r * stride])[v];
}

/* Those of the allowed tags whose score is within the margin of their best. There is always one. */
INLINED uint64_t near_best(const u16x8 *scores, int n_vectors, uint64_t allowed, uint16_t margin) {
    const u16x8 lane_bits = {1, 2, 4, 8, 16, 32, 64, 128};
    const i16x8 lowest = (i16x8){0} + INT16_MIN;
    i16x8 best = lowest;
    uint64_t near = 0;
    for (int v = 0; v < n_vectors; v++) {
        i16x8 barred = (lane_bits << (v & 1) * 8 & (uint16_t)(allowed >> (v & ~1) * 8)) == 0;
        best = greater(best, ((i16x8)scores[v] & ~barred) | (lowest & barred));
    }
    best = greatest(best);
    for (int v = 0; v < n_vectors; v++) near |= bits_of((u16x8)best - scores[v] <= margin) << v * 8;
    return near & allowed;
}

/* With a constant number of vectors, a row stays in registers. */
#define FOR_WIDTH(width, function, ...)                                                                          \
    switch ((width) / 8) {                                                                                       \
    case 1: function(__VA_ARGS__, 1); break;                                                                     \
    case 2: function(__VA_ARGS__, 2); break;                                                                     \
    case 3: function(__VA_ARGS__, 3); break;                                                                     \
    case 4: function(__VA_ARGS__, 4); break;                                                                     \
    case 5: function(__VA_ARGS__, 5); break;                                                                     \
    case 6: function(__VA_ARGS__, 6); break;                                                                     \
    case 7: function(__VA_ARGS__, 7); break;                                                                     \
    default: function(__VA_ARGS__, 8);                                                                           \
    }

INLINED void sum_vectors(int16_t *out, const int16_t *const *rows, int n, int n_vectors) {
    u16x8 total[8];
    add_up(total, rows, n, 1, n_vectors);
    for (int v = 0; v < n_vectors; v++) ((u16x8 *)out)[v] = total[v];
}

/* out = the sum of n rows. */
DISPATCHED void sum_short_rows(int16_t *out, const int16_t *const *rows, int n, int width) {
    FOR_WIDTH(width, sum_vectors, out, rows, n)
}

INLINED void sift_vectors(int16_t *sums, uint64_t *kept, const uint64_t *allowed, const int32_t *tokens, int n_tokens,
                          const int16_t *const *rows, int n_rows, uint16_t margin, int n_vectors) {
    for (int k = 0; k < n_tokens; k++) {
        u16x8 total[8];
        int token = tokens[k];
        add_up(total, rows + k, n_rows, n_tokens, n_vectors);
        for (int v = 0; v < n_vectors; v++) ((u16x8 *)sums)[token * n_vectors + v] = total[v];
        kept[token] = near_best(total, n_vectors, allowed[token], margin);
    }
}

/* For the k-th listed token, sums[token] = the sum of rows[:, k], and kept[token] = its tags near the best. */
DISPATCHED void sum_and_sift(int16_t *sums, uint64_t *kept, const uint64_t *allowed, const int32_t *tokens,
                             int n_tokens, const int16_t *const *rows, int n_rows, int32_t margin, int width) {
    uint16_t reach = margin < UINT16_MAX ? margin : UINT16_MAX;
    FOR_WIDTH(width, sift_vectors, sums, kept, allowed, tokens, n_tokens, rows, n_rows, reach)
}

#endif
