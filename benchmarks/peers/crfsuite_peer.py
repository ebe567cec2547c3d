"""python-crfsuite's CRF with the usual 22 templates, fitted by L-BFGS.

Its averaged perceptron trains more quickly, but is less accurate. Times include making the features
in Python.
"""

from functools import cache
from itertools import groupby

import pycrfsuite

from benchmarks.peers import Tagged, Tagger

SETTINGS = {"c1": 0.1, "c2": 0.1, "max_iterations": 100}


def _character_class(character: str) -> str:
    return (
        "X"
        if character.isupper()
        else "x"
        if character.isalpha()
        else "d"
        if character.isdigit()
        else character
    )


@cache
def _shape(word: str) -> str:
    return "".join(kind for kind, _ in groupby(word, _character_class))


def _features(words: list[str]) -> list[list[str]]:
    lowered = ["<s>", "<s>", *map(str.lower, words), "</s>", "</s>"]
    shapes = ["<s>", *map(_shape, words), "</s>"]
    return [
        [
            "bias", "word=" + word, "lower=" + here, "shape=" + shape,
            "s1=" + here[-1:], "s2=" + here[-2:], "s3=" + here[-3:], "s4=" + here[-4:], "s5=" + here[-5:],
            "p1=" + here[:1], "p2=" + here[:2], "p3=" + here[:3],
            "w-2=" + before, "w-1=" + previous, "w+1=" + following, "w+2=" + after,
            "s3-1=" + previous[-3:], "s3+1=" + following[-3:],
            "shape-1=" + previous_shape, "shape+1=" + following_shape,
            f"left={previous} {here}", f"right={here} {following}",
        ]
        for word, before, previous, here, following, after, previous_shape, shape, following_shape in zip(
            words, lowered, lowered[1:], lowered[2:], lowered[3:], lowered[4:],
            shapes, shapes[1:], shapes[2:], strict=False,
        )
    ]  # fmt: skip


def train(sentences: Tagged, model: str) -> None:
    trainer = pycrfsuite.Trainer("lbfgs", SETTINGS, verbose=False)
    for sentence in sentences:
        trainer.append(_features([word for word, _ in sentence]), [tag for _, tag in sentence])
    trainer.train(model)


def load(model: str) -> Tagger:
    tagger = pycrfsuite.Tagger()
    tagger.open(model)
    return lambda batch: [tagger.tag(_features(words)) for words in batch]
