"""Running text inside XML and USFM, after ids, or with escapes; and markup that is not read."""

import pytest

from weaktag_cli.errors import InputError
from weaktag_cli.fileio import files
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.passages import read_passages
from weaktag_cli.formats.reading import detect_format, line_of_word, read_corpus

TEI = """\
<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE TEI SYSTEM "tei_all.dtd">
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><title>Not text</title></teiHeader>
<text><body><head>A caf&eacute;</head>
<p><hi>T</hi>he <choice><sic>olde</sic><corr>old</corr></choice> dog
sleeps &amp; sno-
<lb break="no"/>res.<!-- really --></p>
<lg><l>One line</l><l>and more</l></lg>
<entry><orth>día</orth><def>day</def></entry>
</body></text></TEI>
"""
USFM = r"""\id MRK A translation
\h Mark
\mt1 The good news
\ip An introduction.
\c 1
\s1 A heading\f + \ft with a note\f*
\r (Matthew 3:1)
\p \v 1 The old \w house|strong="G3614"\w* has\x - \xo 1:1 \xt Gen 1\x* a \add \+w garden|lemma\+w*\add*.
\v 2-3 \va 4\va* \wj “Go\wj*,” he said,\f + \fr 1:2 \ft Or \fq went\f*
\s Inside a verse
\q1 \qt-s |who="X"\*and we~went \fig A map|src="a.png"\fig*
\q2 \zaln-s |x-strong="G1"\*\w home|x-n="1"\w*\zaln-e\*.
\c 2
\d A psalm.
\m
\v 1 A note\f + \ft never closed
\v 2 The
\s5
end.
"""


def text_of(path, **options):
    return b"".join(passage.data for passage in read_passages(path, ReadOptions(**options))).decode()


@pytest.mark.parametrize("block_bytes", [16, 1 << 18])
def test_tei_gives_a_line_for_each_paragraph(saved, monkeypatch, block_bytes):
    monkeypatch.setattr(files, "BLOCK_BYTES", block_bytes)
    monkeypatch.setattr("weaktag_cli.formats.detection.SAMPLE_BYTES", 100)
    path = saved(TEI.replace("\n", "\r\n").encode("latin-1"))
    lines = [" ".join(line.split()) for line in text_of(path).splitlines()]
    assert lines == ["A café", "The old dog sleeps & snores.", "One line and more", "día", "day"]
    assert line_of_word(path, 0) == 5


def test_xml_may_be_a_series_of_elements(saved):
    assert text_of(saved("<p>One <b>two</b>.</p>\n<p>Three&#33;</p>\n")) == "One two.\nThree!\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            '<!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;&b;">]>\n<a>&d;</a>\n',
            ":1: it declares the entity 'b'",
        ),
        ('<!DOCTYPE a [<!ENTITY b SYSTEM "other.txt">]>\n<a>&b;</a>\n', ":1: it declares the entity 'b'"),
        ('<?xml version="1.0"?>\n<a>&mine;</a>\n', ":2: the entity &mine;"),
        ('<?xml version="1.0"?>\n<a>\n<b>text</a>\n', ":3: the XML is broken"),
        ('<?xml version="1.0"?>\n<a>Some text\n', "truncated"),
        ('<?xml version="1.0"?>' + "<a>" * 999 + "text\n", "nested deeper"),
        ('<tmx version="1.4"><body/></tmx>\n', "give it as --bitext"),
    ],
    ids=range(7),
)
def test_xml_that_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_corpus(saved(text))


def test_usfm_gives_its_verses_alone(saved):
    verses = ["The old house has a garden.", "“Go,” he said, and we went home.", "A note", "The end."]
    assert text_of(saved(USFM)).splitlines() == verses
    assert text_of(saved(USFM.replace("\n", "\r\n").encode("utf-16"))).splitlines() == verses


@pytest.mark.parametrize(
    "line",
    ["GEN 1:{}\t{}", "1 Samuel 1:{}\t{}", "GEN 1:{} {}", "nt:MAT.1.{}\t{}", "4000100{}\t{}", "{}\teng\t{}",
     '"GEN 1:{}"\t"{}"', 'GEN 1:{},"{}"'],
)  # fmt: skip
def test_ids_are_not_words(saved, line):
    texts = ["Yes, he came.", "She stayed at 1:30.", "他们明天去上海"]
    assert (
        text_of(saved("".join(line.format(*row) + "\n" for row in enumerate(texts, 1)))).splitlines() == texts
    )


def test_a_merged_verse_is_not_a_word(saved):
    assert list(read_corpus(saved("We go home\n<range>\n")).sentences()) == [["We", "go", "home"]]


def test_the_escapes_of_moses(saved):
    text = "I don &apos;t see &quot; it &quot; &#91; well @-@ made &#93; &amp;lt;\n"
    words = ["I", "don", "'t", "see", '"', "it", '"', "[", "well", "-", "made", "]", "&lt;"]
    assert list(read_corpus(saved(text)).sentences()) == [words]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("1\n00:00:01,000 --> 00:00:03,000\nHello\n\n2\n00:00:04,000 --> 00:00:05,000\nYes\n", "SubRip"),
        ("WEBVTT\n\n00:01.000 --> 00:03.000\nHello\n", "WebVTT"),
        ("<!DOCTYPE html>\n<html><body><p>One<br>two</body>\n", "HTML"),
        ("{\\rtf1\\ansi Hello}\n", "RTF"),
        ("\\documentclass{article}\nHello\n", "LaTeX"),
        ("\\_sh v3.0 400 Text\n\\tx kasa\n", "Toolbox"),
        ("\\lx kasa\n\\ps n\n", "Toolbox lexicon, which serves as --dict"),
        ("^dogs/dog<n><pl>$ ^bark/bark<vblex>$\n", "Apertium's analyses, which serve as --dict"),
        ("dogs\tdog+N+Pl\t0.000000\n", "HFST's analyses, which serve as --dict"),
        ('{"text": "Hello there"}\n', "JSON"),
    ],
)
def test_other_markup_is_named_in_a_warning(saved, caplog, text, name):
    read_corpus(saved(text), ReadOptions("text"))
    assert not caplog.text
    assert read_corpus(saved(text)).n_words
    assert name in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "Contents\nPreface\nIndex\nNotes\nMethods\nThe dog sleeps here.\n",
        "Heading\n" * 300 + "The dog sleeps here.\n",
        "<i>Hello</i> there.\nAnd more.\n",
        "<3 you all\nreally\n",
        "Dogs bark\nBirds sing\nCats sleep\n",
        "Hello WORLD\n",
        "Yes, sir\nNo, madam\nWell, then\n",
        "and/or he/she his/her\n",
        "my_name your_name a_name\n",
        "At 10:30 we left.\nAt 11:15 we came back.\n",
        "1984, he said, was cold.\n1985, she said, was warm.\n",
        "\\o/ we won\n",
    ],
    ids=range(12),
)
def test_text_that_only_resembles_a_format_is_text(saved, caplog, text):
    assert detect_format(saved(text)) == "text"
    assert not caplog.text
