"""An invented language: nouns have case and number, and verbs tense, and the past takes a prefix.

The ending -a is both the genitive singular and the nominative plural; only the preposition *od* tells which.
"""

import random
from itertools import product
from types import SimpleNamespace

import pytest

from weaktag_cli import train_model

STEMS = ["".join(letters) for letters in product("bdklmpst", "aou", "lmnr", "bdk")]
random.Random(0).shuffle(STEMS)
NOUN_ENDINGS = {("Nom", "Sing"): "o", ("Gen", "Sing"): "a", ("Nom", "Plur"): "a", ("Gen", "Plur"): "ovy"}


def noun(stem, case, number):
    return (
        stem + NOUN_ENDINGS[case, number],
        stem + "o",
        "NOUN",
        f"N{case[0]}{number[0]}",
        f"Case={case}|Number={number}",
    )


def verb(stem, tense):
    form = f"ge{stem}et" if tense == "Past" else f"{stem}is"
    return form, f"{stem}en", "VERB", f"V{tense[1]}", f"Mood=Ind|Tense={tense}|VerbForm=Fin"


def sentences(nouns, verbs, n, seed):
    rng = random.Random(seed)
    for _ in range(n):
        subject = noun(rng.choice(nouns), "Nom", rng.choice(["Sing", "Plur"]))
        yield [
            (subject[0].capitalize(), *subject[1:]),
            verb(rng.choice(verbs), rng.choice(["Past", "Pres"])),
            ("od", "od", "ADP", "R", "_"),
            noun(rng.choice(nouns), "Gen", rng.choice(["Sing", "Plur"])),
            (".", ".", "PUNCT", "Z", "_"),
        ]


def conllu(rows, blank=()):
    """``blank`` has the places of the columns to leave out: 1 for LEMMA, up to 4 for FEATS."""
    return "".join(
        "".join(
            "\t".join([str(n), *("_" if k in blank else cell for k, cell in enumerate(word)), *"____"]) + "\n"
            for n, word in enumerate(sentence, 1)
        )
        + "\n"
        for sentence in rows
    )


@pytest.fixture(scope="session")
def toy(tmp_path_factory):
    """Its files. No stem of ``dev`` is in any other."""
    folder, nouns, verbs = tmp_path_factory.mktemp("toy"), STEMS[:120], STEMS[120:200]
    rows = list(sentences(nouns, verbs, 300, 1))
    table = [
        f"{stem}o\t{stem}{ending}\tN;{case.upper()};{'SG' if number == 'Sing' else 'PL'}\n"
        for stem in nouns
        for (case, number), ending in NOUN_ENDINGS.items()
    ]
    table += [f"{stem}en\tge{stem}et\tV;PST\n{stem}en\t{stem}is\tV;PRS\n" for stem in verbs]
    texts = {
        "train": conllu(rows),
        "upos": conllu(rows[:40], (1, 3, 4)),
        "dev": conllu(sentences(STEMS[200:250], STEMS[250:], 40, 2)),
        "raw": "".join(" ".join(word[0] for word in sentence) + "\n" for sentence in rows),
        "table": "".join(table),
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    return SimpleNamespace(rows=rows, conllu=conllu, **{name: folder / name for name in texts})


@pytest.fixture(scope="session")
def whole(toy):
    """The path of a model for all four columns."""
    train_model(toy.train, path := toy.train.with_name("whole.wtag"), column="all")
    return path
