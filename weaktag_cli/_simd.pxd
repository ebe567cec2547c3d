from libc.stdint cimport int32_t


cdef extern from "simd.h" nogil:
    void prefetch(const void* address) noexcept
    void sum_rows(float* out, const float* matrix, const int32_t* rows, int n, int width, float scale) noexcept
    void times_matrix(float* out, const float* vector, const float* matrix, int n, int width) noexcept
    void add_outer(float* matrix, const float* column, const float* row, int n, int width, float scale) noexcept
    float normalised_product(float* out, const float* a, const float* b, int width) noexcept
    float weighted_exp(float* out, const float* scores, const float* weights, int width) noexcept
    void adagrad_rows(float* weights, float* squares, const int32_t* rows, int n, const float* gradient,
                      int width, float rate, float damping) noexcept
