import itertools
import random

import numpy as np
import pytest

from weaktag_cli.corpus import Corpus, offsets_of
from weaktag_cli.formats.bitext import Bitext
from weaktag_cli.transfer import _aligner, _cells, aligner
from weaktag_cli.transfer.aligner import align_bitext


def bitext_of(pairs):
    return Bitext(*(Corpus.from_words(side) for side in zip(*pairs, strict=True)))


def as_set(links):
    return set(zip(links.source.tolist(), links.target.tolist(), strict=True))


def made_up_language(n_pairs, seed=0):
    """Word-for-word translations with some neighbours swapped and an extra particle, and their true links."""
    rng = random.Random(seed)
    pairs, gold, n_source, n_target = [], set(), 0, 0
    for _ in range(n_pairs):
        meanings = rng.choices(range(80), [1 / (rank + 3) for rank in range(80)], k=rng.randint(3, 12))
        order = list(range(len(meanings)))
        swap = rng.randrange(len(order) - 1)
        order[swap : swap + 2] = order[swap + 1], order[swap]
        order.insert(rng.randrange(len(order)), None)
        gold |= {(n_source + i, n_target + j) for j, i in enumerate(order) if i is not None}
        pairs.append(([f"s{m}" for m in meanings], ["ka" if i is None else f"t{meanings[i]}" for i in order]))
        n_source, n_target = n_source + len(meanings), n_target + len(order)
    return pairs, gold


def error_rate(links, gold):
    return 1 - 2 * len(as_set(links) & gold) / (len(links) + len(gold))


def test_it_finds_reordered_words_and_leaves_particles_unlinked():
    pairs, gold = made_up_language(400)
    links = align_bitext(bitext_of(pairs))
    assert error_rate(links, gold) < 0.03
    assert len(set(links.source.tolist())) == len(set(links.target.tolist())) == len(links)
    assert ((links.confidence > 0) & (links.confidence <= 1)).all()


def test_the_seed_matters_and_the_threads_do_not():
    bitext = bitext_of(made_up_language(200)[0])
    one, three, other = (align_bitext(bitext, seed=s, jobs=j) for s, j in [(1, 1), (1, 3), (2, 1)])
    assert as_set(one) == as_set(three)
    assert one.confidence.tobytes() == three.confidence.tobytes() != other.confidence.tobytes()


def test_a_large_bitext_is_aligned_in_parts(monkeypatch):
    pairs, gold = made_up_language(900)
    monkeypatch.setattr(aligner, "PART_CELLS", 25_000)
    assert len(list(aligner._parts(bitext_of(pairs)))) == 3
    assert error_rate(align_bitext(bitext_of(pairs)), gold) < 0.04


@pytest.mark.parametrize("names", [["Petrov", "Moskva"], ["Петров", "Москва"], ["Petrovem", "Moskvě"]])
def test_words_seen_once_are_linked_by_their_spelling(names):
    pairs = [(["s1", "Moskva", "Petrov", "s2"], ["t1", *names, "t2"]), *made_up_language(300)[0]]
    assert {(1, 2), (2, 1)} <= as_set(align_bitext(bitext_of(pairs)))


def test_unseen_inflections_are_linked_by_their_first_letters():
    pairs = made_up_language(300)[0]
    pairs += [(["house", f"s{n}"], [f"talo{n}", f"t{n}"]) for n in range(6)]
    pairs += [([f"s{n}", "book"], [f"t{n}", f"kirja{n}"]) for n in range(6)]
    pairs.insert(0, (["s1", "house", "book", "s2"], ["t1", "kirjassa", "talossa", "t2"]))
    assert {(1, 2), (2, 1)} <= as_set(align_bitext(bitext_of(pairs)))


def test_long_and_empty_pairs_are_skipped(caplog):
    longest = [f"w{n}" for n in range(aligner.LONGEST_SENTENCE)]
    pairs = [(["a"] * 100_000, ["a"]), ([], ["b"]), (longest, longest), (["c" * 100_000], ["c" * 100_000])]
    assert as_set(align_bitext(bitext_of(pairs))) == {(100_000 + n, 2 + n) for n in range(len(longest) + 1)}
    assert "over 500 words: 1 (the first is pair 1)" in caplog.text
    assert len(align_bitext(bitext_of(pairs[:2]))) == 0


def side_of(lengths, kinds=None):
    zeros = np.zeros(sum(lengths), np.int32)
    return _aligner.Side(zeros[None], offsets_of(lengths), zeros if kinds is None else kinds)


@pytest.mark.parametrize(("n_words", "n_places"), [(1, 1), (1, 4), (4, 1), (3, 3), (4, 5)])
def test_forward_backward_agrees_with_brute_force(n_words, n_places):
    rng = np.random.default_rng(n_words + 10 * n_places)
    scores, nulls = rng.uniform(0.2, 1, (n_words, n_places)), rng.uniform(0.05, 0.3, n_words)
    kinds = rng.integers(0, 3, n_words, np.int32)
    side = side_of([n_words], kinds)
    weights, centre = rng.uniform(0.2, 1, (side.n_kinds, _aligner.JUMP_COLUMNS)), _aligner.JUMP_COLUMNS // 2
    side.set_jumps(weights)

    posteriors, jumps, total = np.zeros_like(scores), np.zeros_like(weights), 0
    for path in itertools.product([None, *range(n_places)], repeat=n_words):
        steps = [(kinds[word], word, place) for word, place in enumerate(path) if place is not None]
        probability = np.prod([nulls[word] for word, place in enumerate(path) if place is None])
        last, taken = -1, []
        for kind, word, place in [*steps, (0, None, n_places)]:
            reachable = weights[kind, centre - last : centre - last + n_places + 1]
            probability *= reachable[place] / reachable.sum() * (1 if word is None else scores[word, place])
            taken.append((kind, centre + place - last))
            last = place
        total += probability
        for _, word, place in steps:
            posteriors[word, place] += probability
        for jump in taken:
            jumps[jump] += probability

    found, counted = _aligner.trellis_posteriors(scores, nulls, side, True)
    assert found == pytest.approx(posteriors / total, abs=1e-4)
    assert counted / _aligner.COUNT_OF_ONE == pytest.approx(jumps / total, abs=0.02)


def test_only_words_that_meet_in_two_pairs_get_a_count():
    source, target = Corpus.from_words(["aab", "ac"]), Corpus.from_words(["xy", "x"])
    slots = np.empty(8, np.int32)
    assert _cells.number_pairs(source.words, source.offsets, target.words, target.offsets, slots) == 2
    assert slots.tolist() == [1, 0, 1, 0, 0, 0, 1, 0]


def test_likeness_follows_the_longest_common_subsequence():
    others = [b"nation", b"nacion", b"national", b"perro", b"na"]
    words = np.arange(5, dtype=np.int32)
    likeness = _cells.compare_spellings(words[:1], offsets_of([1]), others, words, offsets_of([5]), others)
    assert likeness.tolist() == [255, 255 * (10 - 6) // 6, 255 * (12 - 8) // 8, 0, 0]


def small_aligner(likeness=6):
    return _aligner.Aligner(side_of([2]), side_of([3]), np.zeros(likeness, np.uint8), [1], 1)


@pytest.mark.parametrize(
    "call",
    [
        lambda: side_of([501]),
        lambda: side_of([1, 0]),
        lambda: side_of([2], np.array([0, -1], np.int32)),
        lambda: side_of([2], np.zeros(1, np.int32)),
        lambda: side_of([2]).set_jumps(np.ones((1, 5))),
        lambda: small_aligner(likeness=5),
        lambda: small_aligner().infer(np.array([1]), True),
        lambda: small_aligner().commit(np.array([0]), np.zeros(5, np.uint16)),
        lambda: _aligner.trellis_posteriors(np.ones((3, 2)), np.ones(3), side_of([2]), True),
        lambda: _cells.compare_spellings(*[np.ones(1, np.int32), offsets_of([1]), [b"a"]] * 2),
        lambda: _cells.number_pairs(*[np.ones(1, np.int32), offsets_of([1])] * 2, np.empty(0, np.int32)),
    ],
)
def test_kernels_refuse_arrays_that_do_not_fit(call):
    with pytest.raises(ValueError, match=r"must|fit|no such|not those|needs|no spelling"):
        call()


def test_real_sentences(real_data):
    lines = (real_data / "languages/nl/gold-links.tsv").read_text("utf-8").splitlines()
    rows = [[cell.split() for cell in line.split("\t")] for line in lines]
    bitext = bitext_of([row[:2] for row in rows])
    gold = {
        (bitext.source.offsets[pair] + int(i), bitext.target.offsets[pair] + int(j))
        for pair, row in enumerate(rows)
        for i, j in (link.split("-") for link in row[2])
    }
    assert error_rate(align_bitext(bitext), gold) < 0.25
