"""Tagged text in every shape is the corpus that clean tabs give."""

import csv
import io

import pytest

from weaktag_cli import train_model
from weaktag_cli.errors import InputError
from weaktag_cli.fileio import files
from weaktag_cli.fileio.output import open_output
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import detect_format, line_of_word, read_corpus

GOLD = [
    [("The", "DET"), ("dog", "NOUN"), ("said", "VERB"), ('"', "PUNCT"), ("woof", "INTJ"), (".", "PUNCT")],
    [("Birds", "NOUN"), (",", "PUNCT"), ("#", "SYM"), ("1/2", "NUM"), ("&", "CCONJ"), ("a_b", "X")],
    [("We", "PRON"), ("saw", "VERB"), ("<", "SYM"), ("the", "DET"), ("café", "NOUN"), (";", "PUNCT")],
]


def rows(gold, row, gap="\n", head=""):
    """``row`` may use the sentence's number ``s``, the word's ``n``, ``word``, ``lemma`` and ``tag``."""
    return head + "".join(
        "".join(
            row.format(s=s, n=n, word=word, lemma=word.lower(), tag=tag, low=tag.lower()) + "\n"
            for n, (word, tag) in enumerate(sentence, 1)
        )
        + gap
        for s, sentence in enumerate(gold, 1)
    )


def sheet(text, separator, quoting=csv.QUOTE_MINIMAL):
    """Tab-separated text as a spreadsheet saves it: quoted, padded, with CRLF."""
    cells, out = [line.split("\t") for line in text.split("\n")[:-1]], io.StringIO()
    width = max(map(len, cells))
    csv.writer(out, delimiter=separator, quoting=quoting).writerows(
        r + [""] * (width - len(r)) for r in cells
    )
    return out.getvalue()


def cwb(gold, row="{word}\t{tag}\t{lemma}"):
    escaped = [[(word.replace("&", "&amp;").replace("<", "&lt;"), tag) for word, tag in s] for s in gold]
    body = "".join(f'<s n="1">\n{rows([sentence], row, "")}<g/>\n</s>\n' for sentence in escaped)
    return f'<doc title="A, b; c">\n{body}</doc>\n'


def inline(gold, item):
    return "".join("\t" + " ".join(item.format(w, t, t.lower()) for w, t in s) + "\n\n" for s in gold)


CONLLU_ROW = "{n}\t{word}\t_\t{tag}" + "\t_" * 6
SHAPES = {
    "spaces": lambda gold: rows(gold, "{word} {tag}"),
    "aligned": lambda gold: rows(gold, "{word:20} {tag}  "),
    "tabs and spaces": lambda gold: rows(gold, "{word}\t{tag}").replace("\tNOUN", " NOUN"),
    "conll2003": lambda gold: rows(gold, "{word} {tag} I-NP O", head="-DOCSTART- -X- -X- O\n\n"),
    "header": lambda gold: rows(gold, "{word}\t{tag}", head="Word\tPOS\n"),
    "title": lambda gold: rows(gold, "{tag}\t{word}", head="My gold\n\nTag\tToken\n"),
    "language as header": lambda gold: rows(gold, "{word}\t{tag}", head="Wolof\tPOS\n"),
    "lemma between": lambda gold: rows(gold, "{word}\t{lemma}\t{tag}"),
    "lemma after": lambda gold: rows(gold, "{word}\t{tag}\t{lemma}"),
    "ids": lambda gold: rows(gold, "{n}\t{word}\t{tag}"),
    "ids, no gaps": lambda gold: rows(gold, "{n}\t{word}\t{lemma}\t{tag}", gap=""),
    "sentence ids": lambda gold: sheet(rows(gold, "s{s}\t{word}\t{tag}", "", "sentence\tword\ttag\n"), ","),
    "tag first": lambda gold: rows(gold, "{tag}\t{word}"),
    "lower case": lambda gold: rows(gold, "{word}\t{low}"),
    "one in lower case": lambda gold: rows(gold, "{word}\t{tag}").replace("NOUN", "noun", 1),
    "quoted": lambda gold: sheet(rows(gold, "{word}\t{tag}"), "\t", csv.QUOTE_ALL),
    "csv": lambda gold: sheet(rows(gold, "{word}\t{tag}", head="word\ttag\n"), ","),
    "semicolons": lambda gold: sheet(rows(gold, "{word}\t{tag}"), ";"),
    "underscore": lambda gold: inline(gold, "{0}_{1}"),
    "brown": lambda gold: inline(gold, "{0}/{2}"),
    "cwb": cwb,
    "cwb with spaces": lambda gold: cwb(gold, "{word} {tag}"),
    "cwb from a sheet": lambda gold: sheet(cwb(gold), "\t"),
    "plus": lambda gold: rows(gold, "{tag}\tO\t{word}", head="# global.columns = UPOS MY:NER FORM\n"),
    "plus from a sheet": lambda gold: sheet(
        rows(gold, "{n}\t{word}\t{tag}", head="# global.columns = ID FORM UPOS\n"), "\t"
    ),
    "conllu from a sheet": lambda gold: sheet(rows(gold, CONLLU_ROW, head='# text = a, "b"\n'), "\t"),
    "conllu as csv": lambda gold: sheet(rows(gold, CONLLU_ROW), ";"),
}


def pairs(corpus):
    tags = iter(corpus.tags.names[tag] if tag >= 0 else None for tag in corpus.gold())
    return [[(word, next(tags)) for word in sentence] for sentence in corpus.sentences()]


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_is_the_same_corpus(saved, shape, caplog):
    text = SHAPES[shape](GOLD)
    assert pairs(read_corpus(saved(text))) == GOLD
    windows = text.replace("\r\n", "\n").replace("\n", "\r\n")
    for encoding in "utf-8-sig", "utf-16", "cp1252":
        assert pairs(read_corpus(saved(windows.encode(encoding)), ReadOptions(None, "cp1252"))) == GOLD
    assert pairs(read_corpus(saved(text), ReadOptions(detect_format(saved(text))))) == GOLD
    assert not caplog.text


@pytest.mark.parametrize("shape", SHAPES)
def test_blocks_may_end_anywhere(saved, shape, monkeypatch):
    monkeypatch.setattr(files, "BLOCK_BYTES", 997)
    assert pairs(read_corpus(saved(SHAPES[shape](GOLD * 230)))) == GOLD * 230


def test_every_shape_trains_the_same_model(saved):
    def model(path):
        return train_model(path, method="perceptron", iterations=1, jobs=1).to_bytes()

    clean = model(saved(rows(GOLD, "{word}\t{tag}")))
    assert [shape for shape, write in SHAPES.items() if model(saved(write(GOLD))) != clean] == []


@pytest.mark.parametrize("name", ["gold.xlsx", "gold.ods"])
@pytest.mark.parametrize("shape", ["header", "ids", "cwb", "plus"])
def test_a_workbook_is_a_table(tmp_path, name, shape):
    with open_output(tmp_path / name) as out:
        out.write(SHAPES[shape](GOLD).encode())
    assert (tmp_path / name).read_bytes().startswith(b"PK")
    assert pairs(read_corpus(tmp_path / name)) == GOLD


def test_real_gold_in_every_shape(real_data, saved):
    for path in sorted(real_data.glob("*/*/gold1000.conllu"))[::5]:
        gold = [s for s in pairs(read_corpus(path).head(150)) if all(t and " " not in w for w, t in s)]
        if len(gold) > 2:
            wrong = [
                shape for shape, write in SHAPES.items() if pairs(read_corpus(saved(write(gold)))) != gold
            ]
            assert wrong == [], path


PENN = [[("The", "DT"), ("dogs", "NNS"), ("sleep", "VBP"), (".", ".")]] * 2


@pytest.mark.parametrize("shape", ["spaces", "conll2003", "lemma between", "ids", "underscore", "cwb", "csv"])
def test_a_tagset_of_ones_own_is_found_and_kept(saved, shape):
    assert pairs(read_corpus(saved(SHAPES[shape](PENN)))) == PENN


def test_browns_tags_stay_in_lower_case(saved):
    assert pairs(read_corpus(saved("\tThe/at 1/2/cd ./.\n"))) == [[("The", "at"), ("1/2", "cd"), (".", ".")]]


def test_the_option_names_the_columns_and_a_header_may_offer_two_tagsets(saved):
    text = "house\tkasa\tN\tNOUN\neat\tkomer\tV\tVERB\n"
    named = ReadOptions(columns="gloss,word,_,tag")
    assert pairs(read_corpus(saved(text), named)) == [[("kasa", "NOUN"), ("komer", "VERB")]]
    path = saved("gloss\tform\txpos\tupos\n" + text)
    assert pairs(read_corpus(path)) == [[("kasa", "NOUN"), ("komer", "VERB")]]
    assert pairs(read_corpus(path, column="xpos")) == [[("kasa", "N"), ("komer", "V")]]
    with pytest.raises(InputError, match=r"list\.tsv: --columns has the words in column 3, but there are 2"):
        read_corpus(saved("a\tX\nb\tX\n"), ReadOptions(columns="_,_,word"))


def test_the_option_leaves_other_formats_alone(saved):
    named = ReadOptions(columns="word,tag")
    assert pairs(read_corpus(saved(rows(GOLD, CONLLU_ROW)), named)) == GOLD
    assert detect_format(saved("Well then, we go home.\nIf so, we stay here.\n"), named) == "text"


def test_lemmas_and_glosses_are_not_taken_for_tags(saved):
    assert not read_corpus(saved(rows(GOLD, "{word}\t{lemma}"))).tags.names
    words = [f"{a}{b}o" for a in "bcdfghjkl" for b in "aeiouyrn"]
    assert not read_corpus(saved("".join(f"{word}\t{word[::-1]}\n" for word in words))).tags.names


def test_a_mistyped_tag_is_named_with_its_line(saved, caplog):
    text = cwb(GOLD * 2).replace("INTJ", "ITNJ", 1)
    assert "ITNJ" in read_corpus(saved(text)).tags
    assert "list.tsv:7: nearly all tags are universal ones, but not 'ITNJ'" in caplog.text


def test_a_word_keeps_its_line_among_structure_lines(saved):
    assert [line_of_word(saved(cwb(GOLD)), word) for word in (0, 5, 6)] == [3, 8, 12]


def test_a_word_in_angle_brackets_is_no_structure(saved):
    assert list(read_corpus(saved("a\n<unk>\nb\n.\n")).sentences()) == [["a", "<unk>", "b", "."]]


def test_the_only_word_of_a_spaced_row_may_hold_spaces(saved):
    text = rows(GOLD, "{word} {tag}") + "20 000 NUM\n"
    assert pairs(read_corpus(saved(text)))[-1] == [("20 000", "NUM")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (rows(GOLD, "{word} {tag} O") + "20 000 NUM O\n", ":22: other rows have 3 cells, but this has 4"),
        (rows(GOLD, "{n}\t{word}\t{tag}") + "1\t\tX\n", ":22: the word is missing from column 2"),
        (inline(GOLD * 2, "{0}_{1}") + "oops\n", ":13: 'oops' is not word_TAG"),
        (inline(GOLD * 2, "{0}/{1}") + "oops\n", ":13: 'oops' is not word/TAG"),
        (
            "# global.columns = ID FORM UPOS\n1\ta\n",
            ":2: global.columns names 3 columns, but this line has 2",
        ),
        ("# global.columns = ID UPOS\n1\tX\n", ":1: global.columns must name FORM"),
        ("# global.columns = ID FORM\n1\ta\n3\tb\n", ":3: the ID is '3'"),
    ],
    ids=range(7),
)
def test_a_faulty_row_is_refused_with_its_line(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_corpus(saved(text))


def test_sentences_read_as_single_words_get_a_warning(saved, caplog):
    read_corpus(saved("The dog sleeps here.\nWe saw a fox.\n"), ReadOptions("vertical"))
    assert (
        "whole sentences are read as single words; for running text, give --input-format text" in caplog.text
    )
