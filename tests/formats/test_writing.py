import io

import conllu
import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.formats.writing import write_conllu


def written(corpus, column):
    out = io.BytesIO()
    write_conllu(corpus, out, column)
    return out.getvalue().decode()


def token(number, form, **cells):
    return conllu.Token(dict.fromkeys(conllu.parser.DEFAULT_FIELDS) | {"id": number, "form": form} | cells)


def serialised(number, text, tokens):
    return conllu.TokenList(tokens, conllu.Metadata(sent_id=str(number), text=text)).serialize()


@pytest.mark.parametrize(("name", "column"), [("es-dev.conllu", "upos"), ("en-train.conllu", "xpos")])
def test_a_treebank_is_written_as_the_conllu_package_writes_it(samples, name, column):
    expected = []
    for number, sentence in enumerate(conllu.parse((samples / name).read_text("utf-8")), 1):
        tokens = [token(row["id"], row["form"], **{column: row[column]}) for row in sentence]
        ranges = [row["id"] for row in sentence if isinstance(row["id"], tuple)]
        inside = {word for first, _, last in ranges for word in range(first, last + 1)}
        text = " ".join(row["form"] for row in sentence if row["id"] not in inside)
        expected.append(serialised(number, text, tokens))
    assert written(read_corpus(samples / name, column=column), column) == "".join(expected)


@pytest.mark.parametrize(("column", "key"), [("upos", "Candidates"), ("xpos", "XposCandidates")])
def test_candidates_are_written_as_the_conllu_package_writes_them(column, key):
    corpus = Corpus.from_tagged([[("20 000", ["NUM"]), ("de", ["ADP", "X|Y"]), ("el", [])]])
    corpus.multiwords[1] = 2, "del"
    tokens = [
        token(1, "20 000", **{column: "NUM"}),
        token((2, "-", 3), "del"),
        token(2, "de", misc={key: "ADP,X%7CY"}),
        token(3, "el"),
    ]
    assert written(corpus, column) == serialised(1, "20 000 del", tokens)
