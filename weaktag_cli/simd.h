/* Arithmetic on short rows of numbers, the inner loops of the linear models.
 *
 * On x86-64 with glibc each function is compiled twice, for AVX2 and for the baseline, and the loader
 * picks one. Both do the same operations in the same order, so results do not depend on the CPU.
 * Every `width` is a multiple of 8, and rows need no alignment. */
#ifndef WEAKTAG_SIMD_H
#define WEAKTAG_SIMD_H

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define DISPATCHED static __attribute__((unused, target_clones("avx2", "default")))
#else
#define DISPATCHED static __attribute__((unused))
#endif

typedef float f32x8 __attribute__((vector_size(32), aligned(4), may_alias));
typedef int32_t i32x8 __attribute__((vector_size(32), aligned(4), may_alias));

#define F8(pointer) (*(f32x8 *)(pointer))
#define prefetch(address) __builtin_prefetch(address)

/* out = scale * the sum of the matrix's chosen rows. */
DISPATCHED void sum_rows(float *out, const float *matrix, const int32_t *rows, int n, int width, float scale) {
    int k = 0;
    for (; k + 24 <= width; k += 24) {
        f32x8 a = {0}, b = {0}, c = {0};
        for (int r = 0; r < n; r++) {
            const float *row = matrix + (int64_t)rows[r] * width + k;
            a += F8(row), b += F8(row + 8), c += F8(row + 16);
        }
        F8(out + k) = a * scale, F8(out + k + 8) = b * scale, F8(out + k + 16) = c * scale;
    }
    for (; k < width; k += 8) {
        f32x8 a = {0};
        for (int r = 0; r < n; r++) a += F8(matrix + (int64_t)rows[r] * width + k);
        F8(out + k) = a * scale;
    }
}

/* out = vector (n) times matrix (n by width). */
DISPATCHED void times_matrix(float *out, const float *vector, const float *matrix, int n, int width) {
    int k = 0;
    for (; k + 24 <= width; k += 24) {
        f32x8 a = {0}, b = {0}, c = {0};
        for (int r = 0; r < n; r++) {
            const float *row = matrix + r * width + k;
            a += vector[r] * F8(row), b += vector[r] * F8(row + 8), c += vector[r] * F8(row + 16);
        }
        F8(out + k) = a, F8(out + k + 8) = b, F8(out + k + 16) = c;
    }
    for (; k < width; k += 8) {
        f32x8 a = {0};
        for (int r = 0; r < n; r++) a += vector[r] * F8(matrix + r * width + k);
        F8(out + k) = a;
    }
}

/* matrix (n by width) += scale * column times row. */
DISPATCHED void add_outer(float *matrix, const float *column, const float *row, int n, int width, float scale) {
    for (int r = 0; r < n; r++) {
        float factor = scale * column[r];
        for (int k = 0; k < width; k += 8) F8(matrix + r * width + k) += factor * F8(row + k);
    }
}

/* out = a * b, scaled to sum to 1. Returns the sum before scaling. */
DISPATCHED float normalised_product(float *out, const float *a, const float *b, int width) {
    f32x8 lanes = {0};
    for (int k = 0; k < width; k += 8) lanes += (F8(out + k) = F8(a + k) * F8(b + k));
    float total = ((lanes[0] + lanes[4]) + (lanes[1] + lanes[5])) + ((lanes[2] + lanes[6]) + (lanes[3] + lanes[7]));
    float inverse = 1 / total;
    for (int k = 0; k < width; k += 8) F8(out + k) *= inverse;
    return total;
}

/* out = weights * exp(scores - peak), where peak, which is returned, is the best score that has weight.
 * Values under exp(-25) become 0, which keeps denormal numbers out of forward-backward. */
DISPATCHED float weighted_exp(float *out, const float *scores, const float *weights, int width) {
    f32x8 best = (f32x8){0} - 1e30f;
    for (int k = 0; k < width; k += 8) {
        i32x8 better = (F8(weights + k) > 0) & (F8(scores + k) > best);
        best = (f32x8)(((i32x8)F8(scores + k) & better) | ((i32x8)best & ~better));
    }
    float peak = best[0];
    for (int lane = 1; lane < 8; lane++) peak = best[lane] > peak ? best[lane] : peak;
    for (int k = 0; k < width; k += 8) {
        f32x8 x = F8(scores + k) - peak;
        i32x8 kept = (x > -25) & (x <= 0);
        x = (f32x8)((i32x8)x & kept) * 1.44269504f; /* 2^x = 2^whole * 2^f, with |f| <= 1/2 */
        i32x8 whole = __builtin_convertvector(x - 0.5f, i32x8);
        f32x8 f = x - __builtin_convertvector(whole, f32x8);
        f32x8 power = 1 + f * (0.69314718f + f * (0.24022651f + f * (0.05550411f +
                          f * (0.00961813f + f * (0.00133336f + f * 0.00015404f)))));
        F8(out + k) = power * (f32x8)(((whole + 127) << 23) & kept) * F8(weights + k);
    }
    return peak;
}

/* One AdaGrad step on the chosen rows, all with the same gradient. */
DISPATCHED void adagrad_rows(float *weights, float *squares, const int32_t *rows, int n,
                             const float *gradient, int width, float rate, float damping) {
    for (int r = 0; r < n; r++) {
        int64_t start = (int64_t)rows[r] * width;
        for (int k = 0; k < width; k += 8) {
            f32x8 g = F8(gradient + k);
            f32x8 sum = (F8(squares + start + k) += g * g) + damping;
            float root[8];
            for (int lane = 0; lane < 8; lane++) root[lane] = sqrtf(sum[lane]);
            F8(weights + start + k) -= rate * g / F8(root);
        }
    }
}

#endif
