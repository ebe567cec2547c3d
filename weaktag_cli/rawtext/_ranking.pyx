"""Stochastic gradient steps of the window-ranking model (see ranking.py)."""

import numpy as np

from libc.math cimport fabsf, sqrtf
from libc.stdint cimport int32_t
from libc.string cimport memcpy

from weaktag_cli.dense cimport DENSE_BLOCK, add_product, back_product, hard_tanh_dot


cdef struct Network:
    float *vectors  # [word, dimension]
    float *squares  # [word] AdaGrad's sum of squared gradients
    float *context_weights  # [neighbour * dimension, unit]
    float *centre_weights  # [dimension, unit]
    float *bias  # [unit]
    float *output  # [unit]
    Py_ssize_t n_neighbours, n_dimensions, n_units
    float layer_rate, vector_rate


cdef struct Scratch:
    float *context  # [neighbour * dimension] the neighbours' vectors
    float *slope  # [neighbour * dimension]
    float *shared  # [unit] what the bias and the neighbours add, which both windows have in common
    float *true_units  # [unit]
    float *false_units  # [unit]


cdef float score(Network *net, const float *shared, int32_t centre, float *units) noexcept nogil:
    memcpy(units, shared, net.n_units * sizeof(float))
    add_product(units, net.vectors + centre * net.n_dimensions, net.centre_weights, net.n_dimensions, net.n_units)
    return hard_tanh_dot(units, units, net.output, net.n_units)


cdef void move_vector(Network *net, int32_t word, const float *slope) noexcept nogil:
    cdef float *vector = net.vectors + word * net.n_dimensions
    cdef float square = 0, rate
    cdef Py_ssize_t i
    for i in range(net.n_dimensions):
        square += slope[i] * slope[i]
    net.squares[word] += square / net.n_dimensions
    rate = net.vector_rate / sqrtf(net.squares[word])
    for i in range(net.n_dimensions):
        vector[i] += rate * slope[i]


cdef void move_centre(Network *net, int32_t word, const float *delta, float *slope) noexcept nogil:
    cdef const float *vector = net.vectors + word * net.n_dimensions
    back_product(slope, vector, net.centre_weights, delta, net.layer_rate, net.n_dimensions, net.n_units)
    move_vector(net, word, slope)


cdef void widen_margin(Network *net, Scratch *work, const int32_t *window, int32_t false_centre) noexcept nogil:
    """One step up the gradient of the true window's score minus the false one's."""
    cdef Py_ssize_t i
    cdef float weight, true_unit, false_unit
    for i in range(net.n_units):  # each unit's value makes way for its delta
        weight, true_unit, false_unit = net.output[i], work.true_units[i], work.false_units[i]
        net.output[i] += net.layer_rate * (true_unit - false_unit)
        work.true_units[i] = weight * (fabsf(true_unit) < 1)
        work.false_units[i] = -weight * (fabsf(false_unit) < 1)
        work.shared[i] = work.true_units[i] + work.false_units[i]
        net.bias[i] += net.layer_rate * work.shared[i]
    move_centre(net, window[net.n_neighbours], work.true_units, work.slope)
    move_centre(net, false_centre, work.false_units, work.slope)
    back_product(
        work.slope, work.context, net.context_weights, work.shared, net.layer_rate,
        net.n_neighbours * net.n_dimensions, net.n_units,
    )
    for i in range(net.n_neighbours):
        move_vector(net, window[i], work.slope + i * net.n_dimensions)


cdef float learn_window(
    Network *net, Scratch *work, const int32_t *window, const int32_t *negatives, Py_ssize_t n_negatives
) noexcept nogil:
    """Learn from the first negative that comes within the margin. Returns the loss against the first of all."""
    cdef Py_ssize_t i, n = net.n_dimensions
    cdef float true_score, loss
    for i in range(net.n_neighbours):
        memcpy(work.context + i * n, net.vectors + window[i] * n, n * sizeof(float))
    memcpy(work.shared, net.bias, net.n_units * sizeof(float))
    add_product(work.shared, work.context, net.context_weights, net.n_neighbours * n, net.n_units)
    true_score = score(net, work.shared, window[net.n_neighbours], work.true_units)
    for i in range(n_negatives):
        if negatives[i] != window[net.n_neighbours]:
            loss = 1 - true_score + score(net, work.shared, negatives[i], work.false_units)
            if loss > 0:
                widen_margin(net, work, window, negatives[i])
                return loss if i == 0 else 0
    return 0


def learn(network, const int32_t[:, ::1] windows not None, const int32_t[:, ::1] negatives not None,
          float layer_rate, float vector_rate):
    """Take a step for each window (neighbours, then centre) with its row of negative centres; return the loss."""
    cdef float[:, ::1] vectors = np.asarray(network.vectors), hidden = np.asarray(network.hidden)
    cdef float[::1] squares = np.asarray(network.squares)
    cdef float[::1] bias = np.asarray(network.bias), output = np.asarray(network.output)
    cdef Py_ssize_t n_words = vectors.shape[0], n_dimensions = vectors.shape[1], n_units = hidden.shape[1]
    cdef Py_ssize_t i, n_neighbours = windows.shape[1] - 1, n_inputs = n_neighbours * n_dimensions
    if (
        min(n_words, n_dimensions, n_units, n_neighbours, negatives.shape[1]) < 1
        or n_units % DENSE_BLOCK
        or hidden.shape[0] != n_inputs + n_dimensions
        or squares.shape[0] != n_words
        or bias.shape[0] != n_units
        or output.shape[0] != n_units
        or negatives.shape[0] != windows.shape[0]
    ):
        raise ValueError("the shapes of the network, the windows and the negatives do not agree")
    for ids in np.asarray(windows), np.asarray(negatives):
        if ids.size and not 0 <= ids.min() <= ids.max() < n_words:
            raise ValueError("a word has no vector")
    cdef float[:, ::1] inputs = np.empty((2, n_inputs), np.float32), units = np.empty((3, n_units), np.float32)
    cdef Scratch work = Scratch(&inputs[0, 0], &inputs[1, 0], &units[0, 0], &units[1, 0], &units[2, 0])
    cdef Network net = Network(
        &vectors[0, 0], &squares[0], &hidden[0, 0], &hidden[n_inputs, 0], &bias[0], &output[0],
        n_neighbours, n_dimensions, n_units, layer_rate, vector_rate,
    )
    cdef double loss = 0
    with nogil:
        for i in range(windows.shape[0]):
            loss += learn_window(&net, &work, &windows[i, 0], &negatives[i, 0], negatives.shape[1])
    return loss
