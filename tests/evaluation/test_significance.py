import math

import numpy as np
import pytest

from weaktag_cli.evaluation.significance import wilcoxon
from weaktag_cli.stages.evaluate import evaluate


def test_few_untied_pairs_get_the_exact_probability():
    # Of the 32 ways to sign five ranks, 3 give the negative ones a sum of 2 or less.
    assert wilcoxon(np.array([0.1, -0.2, 0.3, 0.4, 0.5])) == pytest.approx(2 * 3 / 32)


def test_a_hundred_chunks_against_the_formula(conllu):
    def tagged(name, n_wrong):
        return conllu(name, *(" ".join(["w/B"] * n + ["w/A"] * (10 - n)) for n in n_wrong))

    # Differences of 0.1 reached from different accuracies must count as ties.
    ours, other = [1] * 10 + [6] * 10 + [3] * 10 + [0] * 70, [2] * 10 + [7] * 10 + [2] * 10 + [0] * 70
    result = evaluate(tagged("gold", [0] * 100), tagged("ours", ours), compare=tagged("other", other))
    found = result.comparison
    assert (found.chunks, found.chunks_better, found.chunks_worse) == (100, 20, 10)
    variance = 30 * 31 * 61 / 24 - (30**3 - 30) / 48
    z = (20 * 15.5 - 30 * 31 / 4 - 0.5) / math.sqrt(variance)
    assert found.p_value == pytest.approx(math.erfc(z / math.sqrt(2)))
    assert (found.other_accuracy, found.error_reduction) == pytest.approx((0.89, 1 / 11))
    # Sentences are resampled, so the widths follow from the spread between sentences.
    for (low, high), values in [
        (found.interval, 1 - np.array(ours) / 10),
        (found.other_interval, 1 - np.array(other) / 10),
        (found.difference_interval, np.subtract(other, ours) / 10),
    ]:
        assert low < values.mean() < high
        assert high - low == pytest.approx(2 * 1.96 * values.std() / 10, rel=0.12)


def test_a_model_is_no_different_from_itself_and_the_seed_decides_the_interval(samples, xpos_model):
    first, again, other = (
        evaluate(samples / "en-dev.conllu", model=xpos_model, compare=xpos_model, seed=seed).comparison
        for seed in (0, 0, 1)
    )
    assert (first.p_value, first.difference_interval) == (1, (0, 0))
    assert first == again != other


def test_one_word_can_be_compared(conllu):
    gold = conllu("gold", "a/A")
    found = evaluate(gold, conllu("wrong", "a/B"), compare=gold).comparison
    assert (found.chunks, found.difference, found.error_reduction, found.p_value) == (1, -1, None, 1)
