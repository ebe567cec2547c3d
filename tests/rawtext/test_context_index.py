import random
from collections import Counter

import numpy as np
import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError, WeaktagError
from weaktag_cli.fileio import container
from weaktag_cli.methods.training import train
from weaktag_cli.rawtext.contexts.index import ContextIndex, index_contents
from weaktag_cli.rawtext.contexts.queries import QUERIES
from weaktag_cli.stages.index import build_index
from weaktag_cli.tokeniser.build import build_tokeniser


def known(words):
    return np.array([word != "f" for word in words], bool)


def scan(sentences, pattern):
    counts = Counter()
    for sentence in sentences:
        padded = ["", "", *sentence, "", ""]
        for start in range(len(padded) - len(pattern) + 1):
            pairs = list(zip(pattern, padded[start:], strict=False))
            match = tuple(found for word, found in pairs if word is None)
            if all(word in (None, found) for word, found in pairs) and "f" not in match:
                counts[match] += 1
    return counts


@pytest.fixture(scope="module")
def sentences():
    draw = random.Random(0)
    return [draw.choices("abcdef", [9, 5, 3, 2, 1, 2], k=draw.randrange(9)) for _ in range(150)]


def test_answers_equal_a_plain_scan(sentences, tmp_path):
    container.save(tmp_path / "i", container.INDEX, *index_contents([Corpus.from_words(sentences)]))
    index = ContextIndex(tmp_path / "i", known)
    n_answered = 0
    for sentence in [*sentences[:25], ["a", "unseen", "b"]]:
        padded = ["", "", *sentence, "", ""]
        for start in range(len(sentence)):
            for marks in QUERIES.values():
                marked = zip(marks, padded[start:], strict=False)
                pattern = tuple(None if mark == "*" else word for mark, word in marked if mark != ".")
                expected = scan(sentences, pattern)
                if pattern.count(None) == 1:  # a sentence's edge is no replacement for a word
                    del expected["",]
                assert index.matches(pattern, 1000) == expected.most_common()
                assert index.matches(pattern, 3) == expected.most_common(3)
                n_answered += len(expected) > 3
    assert n_answered > 300


def test_the_bytes_do_not_depend_on_batches(sentences):
    corpus = Corpus.from_words(sentences)
    whole, cut = (
        b"".join(container.pack(container.INDEX, *index_contents(p))) for p in ([corpus], corpus.batches(7))
    )
    assert whole == cut


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("text", lambda a: a + 1),
        ("text", lambda a: a - 1),
        ("text", lambda a: a[:3]),
        ("order", lambda a: a + 1),
        ("order", lambda a: a - 1),
        ("order", lambda a: a[1:]),
        ("order", lambda a: a.astype(np.int64)),
        ("starts", lambda a: a[::-1]),
        ("starts", lambda a: a[1:]),
        ("vocab", lambda a: a[1:]),
        ("vocab", lambda a: a[:-2]),
        ("vocab", lambda a: a | 128),
        ("vocab", lambda a: np.minimum(a, 97)),
    ],
)
def test_damage_under_a_correct_checksum(sentences, tmp_path, name, damage):
    meta, arrays = index_contents([Corpus.from_words(sentences)])
    container.save(tmp_path / "i", container.INDEX, meta, {**arrays, name: damage(arrays[name])})
    with pytest.raises(InputError, match="index is damaged"):
        ContextIndex(tmp_path / "i", known)


def test_the_command_tokenises_and_normalises(weaktag, tmp_path):
    done = weaktag(
        "index", "-", "--lang", "en", "-o", tmp_path / "i", stdin="The cafe\u0301 isn’t open, sadly.\n"
    )
    assert "indexed 8 words" in done.stderr
    assert ContextIndex(tmp_path / "i", known).matches(("café", None, None), 5) == [(("is", "n't"), 1)]


def test_a_model_lends_its_tokeniser(tmp_path):
    tokeniser = build_tokeniser("en")
    train("maxent", Corpus.from_tagged([[("a", "X")]]), tokeniser=tokeniser).save(tmp_path / "m")
    (tmp_path / "text").write_text("We don't know.\n")
    build_index([tmp_path / "text"], tmp_path / "i", model=tmp_path / "m", input_format="text")
    assert ContextIndex(tmp_path / "i", known).matches(("We", None), 5) == [(("do",), 1)]
    with pytest.raises(UsageError, match="not both"):
        build_index([tmp_path / "text"], tmp_path / "i", model=tmp_path / "m", lang="en")


def test_refusals_leave_no_file(tmp_path):
    (tmp_path / "empty").write_text("\n")
    with pytest.raises(WeaktagError, match="no words"):
        build_index([tmp_path / "empty"], tmp_path / "i")
    with pytest.raises(InputError, match="also the output"):
        build_index([tmp_path / "empty"], tmp_path / "empty")
    assert [path.name for path in tmp_path.iterdir()] == ["empty"]
