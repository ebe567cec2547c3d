"""A matrix product whose rows come out the same whatever rows they are computed with."""

import numpy as np

from weaktag_cli.dense cimport DENSE_BLOCK, add_product


cdef class FixedMatrix:
    """The right-hand side of many products. BLAS would round a row differently in batches of other sizes."""

    cdef float[:, ::1] padded
    cdef Py_ssize_t width

    def __cinit__(self, matrix):
        n_rows, self.width = matrix.shape
        if not n_rows or not self.width:
            raise ValueError("the matrix is empty")
        padded = np.zeros((n_rows, (self.width + DENSE_BLOCK - 1) // DENSE_BLOCK * DENSE_BLOCK), np.float32)
        padded[:, : self.width] = matrix
        self.padded = padded

    def times(self, const float[:, ::1] rows not None):
        """``rows @ matrix``."""
        if rows.shape[1] != self.padded.shape[0]:
            raise ValueError("the rows' length is not the matrix's height")
        product = np.zeros((rows.shape[0], self.padded.shape[1]), np.float32)
        cdef float[:, ::1] out = product
        cdef Py_ssize_t i
        with nogil:
            for i in range(rows.shape[0]):
                add_product(&out[i, 0], &rows[i, 0], &self.padded[0, 0], rows.shape[1], out.shape[1])
        return product[:, : self.width]
