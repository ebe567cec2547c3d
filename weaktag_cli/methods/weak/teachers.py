"""Weigh a teacher's tags by how far they agree with the rest of the evidence.

A teacher of reliability r is taken to give the right tag with probability r, and otherwise to draw one from
its own shares of tags, s. Its tag k then multiplies the odds of k by 1 + r / ((1 - r) s[k]). The reliability
comes from Cohen's kappa against the other evidence, apart for the words that the teacher was trained on and
for the others. Random tags have a kappa of 0, and change nothing.
"""

import numpy as np

from weaktag_cli.corpus import Offsets
from weaktag_cli.methods.weak.opinions import TeacherTags
from weaktag_cli.methods.weak.tables import N_TAGS, Table, shares
from weaktag_cli.methods.weak.votes import kappa
from weaktag_cli.methods.weak.word_types import WordTypes

_KAPPA_POWER = 2.0
_MOST_RELIABLE = 0.98


def teacher_odds(
    teacher: TeacherTags, types: WordTypes, tokens: Offsets, rest: Table | None
) -> tuple[Table, float]:
    """[those tokens, tag] what to multiply their probabilities by, and the teacher's mean kappa.

    ``rest`` has the probabilities from the other evidence. Without any, the teacher is believed.
    """
    opinions = _opinions(teacher, types, tokens)
    lettered = types.lettered[types.of_token[tokens]] & opinions.any(axis=1)
    known, odds, total = teacher.known[tokens] > 0, np.ones_like(opinions), 0.0
    for group in known, ~known:
        if n_judged := np.count_nonzero(judged := group & lettered):
            own, agreement = opinions[judged].mean(axis=0), 1.0
            if rest is not None:
                observed = float((opinions[judged] * rest[judged]).sum()) / n_judged
                agreement = kappa(observed, own, rest[judged].mean(axis=0))
            reliability = min(agreement**_KAPPA_POWER, _MOST_RELIABLE)
            odds[group] += opinions[group] * reliability / ((1 - reliability) * (own + 1 / N_TAGS))
            total += agreement * n_judged
    return odds, total / max(1, int(lettered.sum()))


def _opinions(teacher: TeacherTags, types: WordTypes, tokens: Offsets) -> Table:
    """[those tokens, tag] its tag or, where it gave none, its tags for the word's other uses."""
    one_hot, tagged = np.eye(N_TAGS + 1, N_TAGS, dtype=np.float32), teacher.tags >= 0
    cells = types.of_token[tagged] * np.int64(N_TAGS) + teacher.tags[tagged]
    counts = np.bincount(cells, minlength=len(types) * N_TAGS).reshape(-1, N_TAGS).astype(np.float32)
    elsewhere = shares(counts, 0.5)[types.of_token[tokens]]
    return np.where(tagged[tokens, None], one_hot[teacher.tags[tokens]], elsewhere)
