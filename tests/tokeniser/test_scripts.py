"""Marks that are letters, spaces or full stops in one writing system and something else in another."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from weaktag_cli.formats.paragraphs import unwrapped
from weaktag_cli.formats.scanning import Scanner
from weaktag_cli.spelling import INVISIBLE, normalise
from weaktag_cli.tokeniser.build import build_tokeniser
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.tokeniser import Tokeniser


def cut(text, lang="und"):
    return " | ".join(map(" ".join, build_tokeniser(lang).tokenise(text)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ո՞վ է նա։ Արի՛ այստեղ։", "Ո՞վ է նա ։ | Արի՛ այստեղ ։"),
        ("Ժամը 10:30 է: Նա ծնվել է 1990: Լավ:", "Ժամը 10:30 է : | Նա ծնվել է 1990 : | Լավ :"),
        ("Note: This is all", "Note : This is all"),
        ("עמ׳ 5 של ג׳ון וכו' הלאה", "עמ׳ 5 של ג׳ון וכו' הלאה"),
        ("אמר 'שלום' לה", "אמר ' שלום ' לה"),
        ("ውሻው፡ጮኸ።ድመቷ፡ሸሸች።", "ውሻው ጮኸ ። | ድመቷ ሸሸች ።"),
        ("ውሻው ጮኸ፡፡ ወ/ሮ ሄዱ:: በ10፡30 መጡ", "ውሻው ጮኸ ፡፡ | ወ/ሮ ሄዱ :: | በ10፡30 መጡ"),
        ("see std:: Vector", "see std : : Vector"),
        ("ຂ້ອຍ\u200bກິນ\u200bເຂົ້າ", "ຂ້ອຍ ກິນ ເຂົ້າ"),
        ("ཁོ་ སློབ་མ་ རེད། ང་ ཡིན།", "ཁོ་ སློབ་མ་ རེད ། | ང་ ཡིན །"),
        ("ri jaʼ ʼike ʻāina. Jeriʼ", "ri jaʼ ʼike ʻāina . | Jeriʼ"),
        ("a >+ b //= c |c d ?// e (+) f", "a >+ b //= c |c d ?// e ( + ) f"),
    ],
)
def test_each_script_is_cut_by_its_own_marks(text, expected):
    assert cut(text) == expected


def test_the_letter_apostrophe_still_ends_an_elision():
    assert cut("lʼeau", "fr") == "lʼ eau"
    assert cut("donʼt", "en") == "do nʼt"


@pytest.mark.parametrize("mark", INVISIBLE.replace("\u200b", ""))
def test_invisible_characters_change_neither_tokens_nor_sentences(mark):
    clean = "Dr. Lee did ~ n't go. Then (she) left ."
    marked = "@Dr@. Lee d@id @ ~ n't go@. @Then @(she@) left @.@".replace("@", mark)
    assert normalise(cut(marked, "en")) == cut(clean, "en")


def test_a_contraction_keeps_its_ligatures_and_soft_hyphens():
    assert cut("the ofﬁce's, would\u00adn't", "en") == "the ofﬁce 's , would\u00ad n't"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("an exam-\nple", "an example"),
        ("an exam- \nple", "an example"),
        ("an exam\u00ad\n    ple", "an example"),
        ("une fe\u0301-\nconde", "une féconde"),
        ("my mother-in-\nlaw", "my mother-in - law"),
        ("the Anglo-\nSaxons", "the Anglo - Saxons"),
        ("in 1990-\n91 -\nso", "in 1990 - 91 - so"),
        ("an exam-\n\nple", "an exam - ple"),
    ],
)
def test_paragraphs_join_a_word_hyphenated_at_a_line_end(text, expected):
    data = (text + "\n").encode()
    scanner = Scanner(build_tokeniser("und"))
    scanner.scan(data, "paragraphs")
    assert " ".join(normalise(word) for words in scanner.corpus().sentences() for word in words) == expected
    assert len(unwrapped(data)) == len(data)


MARKED = st.lists(st.sampled_from([*"aA'’‘ʼ:.- \n|/=\u200b\u200e\u00ad\u0301፡።ልա՞ש׳་", "n't"])).map("".join)
WITH_LETTERS = Tokeniser(TokenRules.for_language("en").with_table({"letters": ["'", ":", "="]}))


@settings(derandomize=True, database=None, deadline=None, max_examples=500)
@given(MARKED, st.sampled_from([build_tokeniser("und"), WITH_LETTERS]))
def test_only_spaces_and_invisible_characters_are_left_out_of_tokens(text, tokeniser):
    scanner, data = Scanner(tokeniser), (text + "\n").encode()
    scanner.scan(data, "text")
    spans = dict.fromkeys(map(tuple, scanner.block.spans().tolist()))
    tokens = [data[start:end].decode() for start, end in spans]
    unseen = dict.fromkeys(map(ord, INVISIBLE + " \n፡"))
    assert "".join(tokens).translate(unseen) == text.translate(unseen)
    assert all(token.strip(INVISIBLE + " ") for token in tokens)
