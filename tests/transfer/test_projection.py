import numpy as np
import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.bitext import Bitext
from weaktag_cli.formats.links import Links
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.tagset import UPOS, Tagset
from weaktag_cli.transfer.constraints import projected_tags
from weaktag_cli.transfer.projection import project_parts

# Target words, each with the tag of the source word that it is linked to.
BAJO = [("bajo", tag) for tag in ["ADP", "ADP", "ADP", "ADJ", "ADJ", "VERB", None]]


def project(rows, tags=UPOS, **options):
    source = Corpus.from_tagged([[("x", tag) for _, tag in rows]]).retagged(tags)
    linked = np.flatnonzero([tag is not None for _, tag in rows])
    for name in {"dictionary", "override"} & options.keys():
        options[name] = Dictionary.from_pairs(row.split() for row in options[name])
    bitext = Bitext(source, Corpus.from_words([[word for word, _ in rows]]))
    return next(project_parts([(bitext, Links.certain(linked, linked))], **options))


def labels(rows, **options):
    corpus = project(rows, **options).corpus
    return ["|".join(corpus.tags.names[tag] for tag in corpus.sets[s]) for s in corpus.candidates]


@pytest.mark.parametrize(
    ("combination", "expected"),
    [
        ("intersection", ["ADP", "ADP", "ADP"]),
        ("union", ["ADJ", "VERB", "ADJ|ADP|NOUN|VERB"]),
        ("dictionary", ["ADP|NOUN|VERB", "VERB", "ADP|NOUN|VERB"]),
        ("projected", ["ADJ", "ADJ|ADP", "ADJ|ADP"]),
    ],
)
def test_a_projected_tag_is_kept_only_where_the_type_allows_it(combination, expected):
    found = labels(BAJO, dictionary=["bajo ADP", "bajo NOUN", "bajo VERB"], type_constraints=combination)
    assert found == ["ADP"] * 3 + expected[:1] * 2 + expected[1:]


def test_the_fall_backs_are_the_dictionary_then_the_projections_then_any_tag():
    rows = [("se", "AUX"), ("río", "NOUN"), ("Río", None), ("ya", None)]
    assert labels(rows, dictionary=["se PRON"]) == ["PRON", "NOUN", "NOUN", ""]


def test_punctuation_and_numbers_go_by_their_form():
    assert labels([(",", "CCONJ"), ("1.000,50", None), ("€", "NOUN")]) == ["PUNCT", "NUM", "SYM"]


def test_an_entry_that_only_names_a_letter_is_passed_over():
    rows = [("σ", "ADP"), ("y", "ADP"), ("水", "ADP")]
    assert labels(rows, dictionary=["σ NUM", "y CCONJ", "水 NOUN"]) == ["ADP", "CCONJ", "NOUN"]


def test_an_override_beats_everything():
    rows = [("No", "PART"), ("%", "SYM"), ("que", "SCONJ"), ("que", "DET")]
    override = ["no ADV", "% NOUN", "que PRON", "que SCONJ"]
    assert labels(rows, dictionary=["No PART"], override=override) == ["ADV", "NOUN", "SCONJ", "PRON|SCONJ"]


def test_a_large_tagset_of_the_users_own():
    tags = Tagset(f"T{n:04}" for n in range(1261))
    assert labels([("a", "T1260"), ("a", "T0070"), ("a", None)], tags=tags) == [
        "T1260",
        "T0070",
        "T0070|T1260",
    ]


def test_the_most_confident_link_decides_and_a_draw_projects_nothing():
    source, target = np.array([0, 1, 0, 1, 0, 2, 3, 1]), np.array([0, 0, 1, 1, 2, 2, 3, 3])
    links = Links(source, target, np.array([0.6, 0.9, 1, 1, 1, 1, 1, 0.5], np.float32))
    assert projected_tags(np.array([5, 7, 5, -1], np.int32), links, 5).tolist() == [7, -1, 5, 7, -1]


def test_statistics():
    dev = Corpus.from_tagged(
        [[("bajo", "ADJ"), ("bajo", "NOUN"), ("sol", "NOUN"), ("mar", "NOUN"), ("y", None)]]
    )
    found = project([*BAJO, ("ya", None)], dictionary=["sol NOUN"], dev=dev.retagged(UPOS)).statistics
    assert (found.labels_by_type, found.labels) == ((7 * 2 + 17) / 8, (5 + 2 * 2 + 17) / 8)
    assert (found.aligned, found.violating, found.informative) == (6 / 8, 1 / 6, 5 / 6)
    assert (found.covered, found.correctly_covered) == (3 / 4, 2 / 3)
