"""The library's reader and the compiled scanner agree, on good files and on bad."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from weaktag_cli import InputError, build_dictionary, evaluate
from weaktag_cli.fileio.files import numbered_blocks
from weaktag_cli.formats.conllu import read_sentences, text_of, words_of
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import read_corpus


def row(number, form, tag="X", misc="_"):
    return f"{number}\t{form}\t_\t{tag}\t_\t_\t_\t_\t_\t{misc}\n"


def by_library(path):
    sentences = map(words_of, read_sentences(numbered_blocks(path), path))
    return [[(word["form"], word["upos"].strip("_")) for word in words] for words in sentences if words]


def by_scanner(path):
    corpus = read_corpus(path, ReadOptions("conllu"))
    tags = iter(corpus.tags.names[tag] if tag >= 0 else "" for tag in corpus.gold())
    return [[(word, next(tags)) for word in words] for words in corpus.sentences()]


def outcome(read, path):
    try:
        return read(path)
    except InputError as error:
        return str(error)


IDS = ["1", "1", "2", "2", "3", "01", "1-2", "2-1", "1-1", "1.1", "0.1", "x", ""]
FORMS = ["a", "a  b", " a ", "_", "#", "\xa0", "a\u2028b", ""]
ROWS = st.builds(row, st.sampled_from(IDS), st.sampled_from(FORMS), st.sampled_from(["X", "_", " X", ""]))
OTHER_LINES = st.sampled_from(
    ["\n", " \t\n", "# text = a\n", "#\n", "# =\n", "1\ta\n", "1 a _ X _ _ _ _ _ _\n"]
)


@given(st.lists(ROWS | ROWS | OTHER_LINES, max_size=4))
def test_both_give_the_same_words_or_the_same_error(tmp_path_factory, lines):
    path = tmp_path_factory.getbasetemp() / "either.conllu"
    path.write_text("".join(lines), encoding="utf-8")
    assert outcome(by_library, path) == outcome(by_scanner, path)


@pytest.mark.parametrize("form", [form for form in FORMS if form])
def test_odd_forms_are_read_alike(tmp_path, form):
    (tmp_path / "in").write_text(row(1, form) + row(2, "b"), encoding="utf-8")
    assert (
        by_library(tmp_path / "in") == by_scanner(tmp_path / "in") == [[(form.strip(" "), "X"), ("b", "X")]]
    )


@pytest.mark.parametrize("fault", [row("3-2", "b"), row("2-9", "b"), row(3, "b"), row(2, ""), "2\tb\n"])
def test_every_command_refuses_a_fault_in_the_same_words(tmp_path, fault):
    path = tmp_path / "in.conllu"
    path.write_text(row(1, "a") + fault)
    message = outcome(by_scanner, path)
    assert message.startswith(f"{path}:2: ")
    assert outcome(build_dictionary, path) == outcome(lambda path: evaluate(path, path), path) == message


def test_the_text_has_multiword_tokens_and_no_empty_nodes(tmp_path):
    rows = (
        row("1-2", "del", misc="A=b|SpaceAfter=No"),
        row(1, "de"),
        row(2, "el"),
        row("2.1", "x"),
        row(3, "."),
    )
    (tmp_path / "in").write_text("".join(rows))
    assert list(map(text_of, read_sentences(numbered_blocks(tmp_path / "in"), "in"))) == ["del. "]
