# Link posteriors of one sentence pair in one direction: each *word* of one side comes from a
# *place* on the other side, or from NULL. Header-only, so that it is compiled into its caller.

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

cdef enum:
    MAX_WORDS = 500  # on one side of a pair
    ROW = 2 * MAX_WORDS + 3  # jumps from -MAX_WORDS - 1 to MAX_WORDS + 1
    CENTRE = MAX_WORDS + 1  # the column of a jump of 0
    ONE = 16384  # a count of one, in the fixed point that makes sums independent of their order


cdef struct Trellis:
    int n_words
    int n_places
    float* scores  # [word, place] lexical scores going in, posteriors coming out
    float* nulls  # [word] the score of NULL
    const int32_t* kinds  # [word] which row of `jumps` leads to it; row 0 leads to the sentence's end
    const float* jumps  # [kind, 3, ROW] each jump's weight; the same mirrored; their running sum
    int64_t* jump_counts  # [kind, ROW] expected counts are added here
    float* work  # room for 3 * (n_words + 2) * (n_places + 2) numbers


cdef inline void add_scaled(float* total, const float* row, float factor, int n) noexcept nogil:
    cdef int k
    for k in range(n):
        total[k] += factor * row[k]


cdef inline float sum_of(const float* row, int n) noexcept nogil:
    cdef float a = 0, b = 0, c = 0, d = 0
    cdef int k
    for k in range(0, n - 3, 4):
        a, b, c, d = a + row[k], b + row[k + 1], c + row[k + 2], d + row[k + 3]
    for k in range(n & ~3, n):
        a += row[k]
    return (a + b) + (c + d)


cdef inline void model1_posteriors(Trellis* t) noexcept nogil:
    """Words choose their places independently, with a mild preference for the diagonal."""
    cdef int word, place, n = t.n_places
    cdef float diagonal, away, scale, one = 1, step = one / n, tension = 30
    cdef float* row
    for word in range(t.n_words):
        row = t.scores + word * n
        diagonal = (word + 0.5) / t.n_words - 0.5 * step
        for place in range(n):
            away = place * step - diagonal
            t.work[place] = one / (one + tension * away * away)
            row[place] *= t.work[place]
        scale = one / (sum_of(row, n) + t.nulls[word] * sum_of(t.work, n))
        for place in range(n):
            row[place] *= scale


cdef inline void hmm_posteriors(Trellis* t) noexcept nogil:
    """Forward-backward, with a beam. A state is the last place linked to, plus one; 0 is the start.

    A word that comes from NULL leaves the state as it is.
    """
    cdef int word, place, state, jump, n = t.n_places, width = n + 1
    cdef float beam = 1e-4, worth_counting = 0.02, zero = 0, one = 1, scale, stay, weight, posterior
    cdef float* leaving = t.work  # [word + 1, state] forward mass before the word, over its jumps' total
    cdef float* arriving = leaving + (t.n_words + 1) * width  # [word, place] forward mass before the score
    cdef float* mass = arriving + t.n_words * n  # [state] forward, and later backward
    cdef float* onward = mass + width  # [state]
    cdef float* scales = onward + width  # [word]
    cdef const float* jumps
    cdef const float* sums
    cdef float* row
    cdef float* before
    cdef float* reached
    cdef int64_t* counts

    memset(mass, 0, width * sizeof(float))
    memset(arriving, 0, t.n_words * n * sizeof(float))
    mass[0] = 1
    for word in range(t.n_words):
        jumps = t.jumps + t.kinds[word] * 3 * ROW + CENTRE
        sums = jumps + 2 * ROW
        row, reached, before = t.scores + word * n, arriving + word * n, leaving + word * width
        for state in range(width):
            before[state] = 0
            if mass[state] > beam:
                before[state] = mass[state] / (sums[width - state] - sums[-state])
                add_scaled(reached, jumps + 1 - state, before[state], n)
            else:
                mass[state] = 0
        stay = t.nulls[word]
        mass[0] *= stay
        for place in range(n):
            mass[place + 1] = mass[place + 1] * stay + reached[place] * row[place]
        scale = scales[word] = one / sum_of(mass, width)
        for state in range(width):
            mass[state] *= scale

    jumps = t.jumps + CENTRE  # the jump to the sentence's end
    sums = jumps + 2 * ROW
    before = leaving + t.n_words * width
    for state in range(width):
        onward[state] = jumps[width - state] / (sums[width - state] - sums[-state])
        before[state] = mass[state] * onward[state]
    scale = one / sum_of(before, width)
    for state in range(width):
        t.jump_counts[CENTRE + width - state] += <int64_t>(before[state] * scale * ONE)
        mass[state] = onward[state] * scale

    for word in range(t.n_words - 1, -1, -1):
        jumps = t.jumps + t.kinds[word] * 3 * ROW + CENTRE
        sums = jumps + 2 * ROW
        counts = t.jump_counts + t.kinds[word] * ROW + CENTRE
        row, reached, before = t.scores + word * n, arriving + word * n, leaving + word * width
        memset(onward, 0, width * sizeof(float))
        scale = scales[word]
        for place in range(n):
            weight = row[place] * mass[place + 1] * scale
            posterior = weight * reached[place]
            row[place] = 0
            if posterior > beam:
                row[place] = min(posterior, one)
                add_scaled(onward, jumps + ROW - place - 1, weight, width)
            if posterior > worth_counting:
                weight *= ONE
                for state in range(width):
                    if before[state] > 0:
                        jump = place + 1 - state
                        counts[jump] += <int64_t>(before[state] * jumps[jump] * weight)
        stay = t.nulls[word] * scale
        for state in range(width):
            weight = onward[state] / (sums[width - state] - sums[-state]) + mass[state] * stay
            mass[state] = weight if before[state] > zero else zero
