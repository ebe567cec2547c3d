"""What is not a word passes through ``tag``: structure lines, other columns, markup and ids."""

import io

import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import UsageError
from weaktag_cli.fileio import files
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.training import train
from weaktag_cli.stages.tag import load_pipeline
from weaktag_cli.tagging.stream import tag_stream

TAGS = {"The": "DET", "dog": "NOUN", "sleeps": "VERB", ".": "PUNCT", "&": "CCONJ", "'t": "PART"}


@pytest.fixture(scope="module")
def pipeline():
    gold = [list(TAGS.items()), *([pair] for pair in TAGS.items())] * 20
    return load_pipeline(train("crf", Corpus.from_tagged(gold), iterations=10, jobs=1))


@pytest.fixture
def tag(pipeline, saved):
    def run(text, input_format=None, **options):
        out = io.BytesIO()
        tag_stream(pipeline, [saved(text)], out, ReadOptions(input_format), **options)
        return out.getvalue().decode()

    return run


CWB = '<doc id="a b">\n<s>\nThe{}\ndog{}\n<g/>\n&amp;{}\n</s>\n<!-- c -->\n<s>\nsleeps{}\n</s>\n</doc>\n'
CWB_TAGS = ["\tDET", "\tNOUN", "\tCCONJ", "\tVERB"]


@pytest.mark.parametrize("input_format", [None, "vertical", "cwb"])
def test_structure_lines_are_copied(tag, input_format):
    assert tag(CWB.format(*[""] * 4), input_format) == CWB.format(*CWB_TAGS)
    assert tag(CWB.format(*[""] * 4), input_format, output_format="inline") == (
        "The/DET dog/NOUN &/CCONJ\nsleeps/VERB\n"
    )


@pytest.mark.parametrize("jobs", [1, 3])
def test_blocks_may_end_anywhere(tag, monkeypatch, jobs):
    monkeypatch.setattr(files, "BLOCK_BYTES", 101)
    assert tag(CWB.format(*["\tX\tz"] * 4).replace("X", "DET") * 500, jobs=jobs) == (
        CWB.format(*(f"{name}\tz" for name in CWB_TAGS)) * 500
    )
    paragraph = "<p>\nThe\tDET\n<b>\ndog\tNOUN\n</b>\n</p>\n\n"
    assert tag("<p>The\n<b>dog</b></p>\n" * 2000, jobs=jobs, output_format="vertical") == paragraph * 2000


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("The\tNN\tthe\t\ndog\t_\t\tx y\n\n", "The\tDET\tthe\t\ndog\tNOUN\t\tx y\n\n"),
        ("The\tX\t0.5000\ndog\tX\t0.9000\n\n", "The\tDET\ndog\tNOUN\n\n"),
        ("1\tThe\tthe\tNOUN\n2\tdog\tdog\tDET\n", "1\tThe\tthe\tDET\n2\tdog\tdog\tNOUN\n"),
        ("The\tthe\ndog\tdog\nsleeps\tsleep\n", "The\tthe\tDET\ndog\tdog\tNOUN\nsleeps\tsleep\tVERB\n"),
        ("<s>\nThe\tDT\ndog\tNN\n</s>\n", "<s>\nThe\tDT\tDET\ndog\tNN\tNOUN\n</s>\n"),
        ("id,word\n1,The\n2,dog\n", "id\tword\tUPOS\n1\tThe\tDET\n2\tdog\tNOUN\n"),
        (
            "# global.columns = FORM UPOS A:B\n# c\nThe\t_\t1\ndog\tX\t*\n\n",
            "# global.columns = FORM UPOS A:B\n# c\nThe\tDET\t1\ndog\tNOUN\t*\n\n",
        ),
        (
            "# global.columns = ID FORM\n1-2\tThedog\n1\tThe\n2\tdog\n",
            "# global.columns = ID FORM UPOS\n1-2\tThedog\t_\n1\tThe\tDET\n2\tdog\tNOUN\n\n",
        ),
        (
            "GEN 1:1\tThe dog.\n\nGEN 1:2\tdog sleeps\n",
            "GEN 1:1\tThe/DET dog/NOUN ./PUNCT\n\nGEN 1:2\tdog/NOUN sleeps/VERB\n",
        ),
        ("\\id MRK\n\\c 2\n\\s No\n\\v 1 The dog\n", "MRK 2:1\tThe/DET dog/NOUN\n"),
        ("dog &amp; &apos;t .\n", "dog/NOUN &amp;/CCONJ &apos;t/PART ./PUNCT\n"),
    ],
    ids=range(11),
)
def test_all_else_stays_and_the_output_reads_back(tag, saved, text, expected):
    assert tag(text) == expected
    assert read_corpus(saved(expected)).n_words == read_corpus(saved(text)).n_words + ("dog." in text)


def test_confidence_follows_the_files_own_columns(tag):
    word, name, lemma, confidence = (
        tag("The\tX\tthe\ndog\tX\tdog\n", confidence=True).split("\n")[0].split("\t")
    )
    assert (word, name, lemma, 0 < float(confidence) <= 1) == ("The", "DET", "the", True)
    plus = tag("# global.columns = FORM UPOS\nThe\t_\n", confidence=True)
    assert plus.startswith("# global.columns = FORM UPOS MISC\nThe\tDET\tConfidence=")


def test_xml_keeps_its_markup_as_structure_lines(tag):
    body = '<p n="1&amp;"><hi>T</hi>he dog<pb/> &amp; sleeps.</p><p>dog</p>'
    text = f"<TEI><teiHeader><a>x</a></teiHeader>{body}</TEI>"
    assert tag(text) == "The/DET dog/NOUN &/CCONJ sleeps/VERB ./PUNCT\ndog/NOUN\n"
    vertical = tag(text, output_format="vertical")
    assert vertical.split("\n") == [
        "<TEI>", "<teiHeader><a>x</a></teiHeader>", '<p n="1&amp;">', "<hi>", "The\tDET", "</hi>",
        "dog\tNOUN", "<pb/>", "&\tCCONJ", "sleeps\tVERB", ".\tPUNCT", "</p>", "",
        "<p>", "dog\tNOUN", "</p>", "</TEI>", "", "",
    ]  # fmt: skip
    assert tag(vertical) == vertical


def test_offsets_are_refused_where_the_text_is_rewritten(tag):
    with pytest.raises(UsageError, match="read as xml"):
        tag("<p>The dog</p>\n", offsets=True)
