/* Products of a vector and a matrix, for the window-ranking model and the ECOC classifiers.
 *
 * Unlike BLAS, they add in one fixed order, whatever the CPU and however many vectors there are.
 * Matrices are C-ordered, and every `width` is a multiple of DENSE_BLOCK. */
#ifndef WEAKTAG_DENSE_H
#define WEAKTAG_DENSE_H

#include "simd.h"

#define DENSE_BLOCK 32

/* out[width] += x[n] . matrix[n, width] */
DISPATCHED void add_product(float *out, const float *x, const float *matrix, int64_t n, int64_t width) {
    for (int64_t k = 0; k < width; k += DENSE_BLOCK) {
        f32x8 a = F8(out + k), b = F8(out + k + 8), c = F8(out + k + 16), d = F8(out + k + 24);
        for (int64_t i = 0; i < n; i++) {
            const float *row = matrix + i * width + k;
            a += x[i] * F8(row), b += x[i] * F8(row + 8), c += x[i] * F8(row + 16), d += x[i] * F8(row + 24);
        }
        F8(out + k) = a, F8(out + k + 8) = b, F8(out + k + 16) = c, F8(out + k + 24) = d;
    }
}

/* One step back through add_product: slope[n] = matrix . delta, then matrix += rate * outer(x, delta). */
DISPATCHED void back_product(float *slope, const float *x, float *matrix, const float *delta, float rate,
                             int64_t n, int64_t width) {
    for (int64_t i = 0; i < n; i++) {
        float *row = matrix + i * width, step = rate * x[i];
        f32x8 even = {0}, odd = {0};
        for (int64_t k = 0; k < width; k += 16) {
            f32x8 a = F8(row + k), b = F8(row + k + 8), da = F8(delta + k), db = F8(delta + k + 8);
            even += a * da, odd += b * db;
            F8(row + k) = a + step * da, F8(row + k + 8) = b + step * db;
        }
        even += odd;
        slope[i] = ((even[0] + even[4]) + (even[2] + even[6])) + ((even[1] + even[5]) + (even[3] + even[7]));
    }
}

/* out[width] = values cut to -1 .. 1. Returns their dot product with the weights. */
DISPATCHED float hard_tanh_dot(float *out, const float *values, const float *weights, int64_t width) {
    f32x8 total = {0};
    for (int64_t k = 0; k < width; k++) {
        float value = values[k] < 1.0f ? values[k] : 1.0f;
        out[k] = value > -1.0f ? value : -1.0f;
    }
    for (int64_t k = 0; k < width; k += 8) total += F8(out + k) * F8(weights + k);
    return ((total[0] + total[4]) + (total[2] + total[6])) + ((total[1] + total[5]) + (total[3] + total[7]));
}

#endif
