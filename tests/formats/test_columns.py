import pytest

from weaktag_cli import build_dictionary
from weaktag_cli.errors import InputError
from weaktag_cli.formats.columns import ColumnLayout, guessed_layout, is_standard_tag
from weaktag_cli.formats.tables import parse_table
from weaktag_cli.lexicon.storage import read_dictionary, read_override
from weaktag_cli.tagset import UPOS, Tagset

ENTRIES = {"kasa": ("NOUN",), "bon": ("ADJ",)}


@pytest.mark.parametrize(
    "text",
    [
        "kasa NOUN\nbon ADJ",
        "Gloss,Lexeme,Category\nhouse,kasa,Noun\ngood,bon,Adjective",
        "English gloss;Papiamentu;POS\nhouse;kasa;NOUN\ngood;bon;ADJ",
        "No.\tMeaning\tGrammatical Info.\tLexeme Form\n1\thouse\tNoun\tkasa\n2\tgood\tAdjective\tbon",
        "Papiamentu,English,Part of speech\nkasa,house,NOUN\nbon,good,ADJ",
        "kasa,house,NOUN\nbon,good,ADJ",
        "1\tkasa\tNOUN\n2\tbon\tADJ",
        "kasa\tˈkaza\thouse\tNOUN\nbon\tboŋ\tgood\tADJ",
    ],
)
@pytest.mark.parametrize("read", [read_dictionary, read_override])
def test_the_words_are_found_and_no_gloss_becomes_a_lemma(saved, read, text):
    dictionary = read(saved(text + "\n"))
    assert (dictionary.entries, dictionary.lemmas) == (ENTRIES, {})


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("house,kasa,NOUN\ngood,bon,ADJ", "gloss,word,tag"),
        ("house,NOUN,kasa\ngood,ADJ,bon", "gloss,tag,word"),
        ("English,Papiamentu,POS\nhouse,kasa,NOUN\ngood,bon,ADJ", "_,word,tag"),
        ("house,,kasa,NOUN\ngood,,bon,ADJ", "gloss,_,word,tag"),
    ],
)
def test_where_the_gloss_may_come_first_the_columns_are_asked_for(saved, text, columns):
    with pytest.raises(InputError, match=r"which column has the words.*--columns"):
        read_dictionary(saved(text + "\n"))
    assert build_dictionary(saved(text + "\n"), columns=columns).dictionary.entries == ENTRIES


def test_a_guess_between_two_unknown_languages_is_announced(saved, caplog):
    assert read_dictionary(saved("kasa,maison,NOUN\nbon,gentil,ADJ\n")).entries == ENTRIES
    assert "taking 'kasa' for a word and 'maison' for its gloss" in caplog.text


@pytest.mark.parametrize(
    ("text", "layout"),
    [
        ("1\tdogs\tdog\tNOUN\n2\tran\trun\tVERB\n", ColumnLayout(1, (3,), 2)),
        ("watoto\tmtoto\tNOUN\nwanasoma\tsoma\tVERB\n", ColumnLayout(0, (2,), 1)),
        ("dogs\tNOUN\tdog\tNumber=Plur\nand\tCCONJ\tand\t_\n", ColumnLayout(0, (1,), 2, 3)),
        ("1\tCD\t1\n2\tCD\t2\n", ColumnLayout(0, (1,), 2)),
    ],
)
def test_guessed_layouts(text, layout):
    assert guessed_layout(parse_table(text.encode(), "a"), is_standard_tag, "a") == layout


def test_a_sheet_may_use_a_field_lexicons_names(saved):
    path = saved("kasa\tn\nkomer\tvt\ni\tCoordinating connective\nbon\tadj\n")
    assert read_dictionary(path, tags=UPOS).entries == ENTRIES | {"komer": ("AUX", "VERB"), "i": ("CCONJ",)}
    assert build_dictionary(path, tagset="keep").dictionary.entries["kasa"] == ("n",)


@pytest.mark.parametrize("cells", [["house", "good", "to eat"], ["12", "7", "3"], ["0.25", "1.5", "0.25"]])
def test_keeping_is_not_advised_for_what_are_no_tags(saved, cells):
    with pytest.raises(InputError, match="--columns") as error:
        build_dictionary(saved("".join(f"w{n}\t{cell}\n" for n, cell in enumerate(cells))))
    assert "keep" not in error.value.cause


def test_glosses_are_not_kept_as_tags(saved):
    path = saved("".join(f"k{letter}\tgloss{letter}\n" for letter in "abcdefghijklmnopqrstuvwxyz"))
    with pytest.raises(InputError, match="look like words"):
        build_dictionary(path, tagset="keep")
    assert len(build_dictionary(path, tagset="keep", columns="word,tag").dictionary) == 26


@pytest.mark.parametrize(("tags", "known"), [(UPOS, "VERB"), (Tagset(["NN", "VB"]), "VB")])
def test_unknown_tags_are_named_with_their_lines(saved, caplog, tags, known):
    read_dictionary(saved(f"a\t{known}\n\nb\tVREB\nc\t{known}\nd\tNUON\n"), tags=tags, closed=True)
    assert "list.tsv:3: left out 2 rows with unknown tags" in caplog.text
    assert "line 3 has 'VREB', line 5 has 'NUON'" in caplog.text
