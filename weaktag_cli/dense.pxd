from libc.stdint cimport int64_t


cdef extern from "dense.h" nogil:
    enum: DENSE_BLOCK
    void add_product(float *out, const float *x, const float *matrix, int64_t n, int64_t width)
    void back_product(
        float *slope, const float *x, float *matrix, const float *delta, float rate, int64_t n, int64_t width
    )
    float hard_tanh_dot(float *out, const float *values, const float *weights, int64_t width)
