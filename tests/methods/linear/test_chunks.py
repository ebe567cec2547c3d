import tracemalloc
from collections import Counter
from dataclasses import replace
from itertools import islice

import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.linear import chunks
from weaktag_cli.methods.linear.chunks import SELECTIONS, auto_chunks
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.tagset import Tagset


@pytest.fixture
def pool(tmp_path, monkeypatch):
    """Training data whose automatic text is numbered sentences of two words, in two files."""
    monkeypatch.setattr(chunks, "_PIECE_WORDS", 300)

    def make(n_sentences, tag="B"):
        paths = [tmp_path / "first.tsv", tmp_path / "second.tsv"]
        for path, numbers in zip(paths, (range(3), range(3, n_sentences)), strict=True):
            path.write_text("".join(f"{n}\tA\nx\t{tag}\n\n" for n in numbers))
        return TrainingData(Tagset("AB"), Corpus.from_words([]), auto=[str(path) for path in paths])

    return make


def drawn(data, n_words, selection, n_chunks, n_skipped=0):
    found = islice(auto_chunks(data, n_words, selection, n_skipped), n_chunks)
    return [[int(words[0]) for words in chunk.sentences()] for chunk in found]


def test_sequential_chunks_follow_each_other_and_start_again(pool):
    assert drawn(pool(5), 4, "sequential", 4) == [[0, 1], [2, 3], [4, 0], [1, 2]]
    assert drawn(pool(500), 800, "sequential", 2)[1] == [*range(400, 500), *range(300)]


@pytest.mark.parametrize("selection", ["sequential", "without-replacement"])
def test_a_text_shorter_than_a_chunk_is_used_whole_and_once(pool, selection):
    assert drawn(pool(5), 1000, selection, 2) == [[0, 1, 2, 3, 4]] * 2


def test_without_replacement_each_sentence_comes_once_in_a_round(pool):
    found = drawn(pool(1000), 500, "without-replacement", 4)
    assert sorted(n for chunk in found for n in chunk) == list(range(1000))
    assert all(200 < len(chunk) < 300 and max(chunk) - min(chunk) > 900 for chunk in found)


def test_with_replacement_some_sentences_come_twice_and_some_never(pool):
    found = drawn(pool(1000), 500, "with-replacement", 4)
    assert all(200 < len(chunk) < 300 for chunk in found)
    assert max(Counter(found[0]).values()) > 1
    assert 580 < len({n for chunk in found for n in chunk}) < 690  # 1 - 1/e of them


@pytest.mark.parametrize("selection", SELECTIONS)
def test_chunks_can_be_taken_up_at_any_pass(pool, selection):
    data = pool(200)
    found = drawn(data, 150, selection, 4)
    assert drawn(data, 150, selection, 1, n_skipped=3) == found[3:]
    assert (drawn(replace(data, seed=1), 150, selection, 4) == found) == (selection == "sequential")


@pytest.mark.parametrize("selection", ["sequential", "with-replacement"])
def test_memory_does_not_grow_with_the_text(pool, monkeypatch, selection):
    monkeypatch.setattr(chunks, "_PIECE_WORDS", 5000)
    monkeypatch.setattr("weaktag_cli.fileio.files.BLOCK_BYTES", 1 << 14)
    peaks = []
    for n_sentences in 12_000, 48_000:
        data = pool(n_sentences)
        tracemalloc.start()
        drawn(data, 500, selection, 1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


def test_foreign_tags_are_renamed_or_else_not_learnt(pool, caplog):
    data = pool(5, tag="C")
    assert next(auto_chunks(data, 2, "sequential", names={"C": "B", "A": "B"})).gold().tolist() == [0, 1]
    assert not caplog.text
    assert next(auto_chunks(data, 2, "sequential")).gold().tolist() == [0, -1]
    assert "such as 'C'" in caplog.text


def test_an_override_corrects_the_automatic_tags(pool):
    data = replace(pool(5), override=Dictionary({"x": ("A",)}))
    assert next(auto_chunks(data, 2, "sequential")).gold().tolist() == [0, 0]


@pytest.mark.parametrize("selection", SELECTIONS)
@pytest.mark.parametrize("text", ["", "Plain text, without tags.\n", "a\tZ\nb\tZ\n"])
def test_each_file_needs_the_gold_tags(pool, tmp_path, selection, text):
    data = pool(5)
    (tmp_path / "second.tsv").write_text(text)
    with pytest.raises(InputError, match=r"second\.tsv: no word here has"):
        next(auto_chunks(data, 100, selection))
