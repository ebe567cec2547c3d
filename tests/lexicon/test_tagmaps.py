import pytest

from weaktag_cli.errors import InputError
from weaktag_cli.lexicon.tagmaps import default_headings, listed_start, read_headings, read_tag_map


@pytest.mark.parametrize(
    "text",
    [
        "#\t.\n,\t.\nNN|SYM\tNOUN\n",
        "# Penn to the 12\n# .\n, .\nNN|SYM  NOUN\n",
        'from,to\n#,.\n",",.\nNN|SYM,NOUN\n',
    ],
)
def test_punctuation_is_a_tag_like_any_other(saved, text):
    assert read_tag_map(saved(text)) == {"#": ".", ",": ".", "NN|SYM": "NOUN"}


@pytest.mark.parametrize(
    ("text", "message"), [("A\tX\nA\tY\n", ":2: .*both"), ("A\tX\nB\nC\tX\n", ":2: .*2 cells"), ("", "empty")]
)
def test_a_faulty_map_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_tag_map(saved(text))


def test_headings_take_upos_the_12_tags_or_nothing(saved):
    path = saved("Proper  Noun\tPROPN\nConj\tCONJ\nSuffix\t-\nconj\tADV\n")
    assert read_headings(path) == {"proper noun": ("PROPN",), "conj": ("ADV", "CCONJ", "SCONJ"), "suffix": ()}
    with pytest.raises(InputError, match=":1: 'NN' is not a UPOS tag"):
        read_headings(saved("Noun\tNN\n"))


def test_the_longest_listed_start_of_a_heading_wins():
    assert listed_start("Sustantivo propio femenino", default_headings()) == "sustantivo propio"
    assert listed_start("sustantivo femenino", default_headings()) == "sustantivo"
    assert listed_start("Etymology 1", default_headings()) is None
