"""A bitext in every shape gives the same pairs."""

import pytest

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.output import open_output
from weaktag_cli.formats.bitext_files import read_sides
from weaktag_cli.formats.options import ReadOptions

EN = ["The house is old.", "Yes, bread & wine.", "Where is it?"]
ES = ["La casa es vieja.", "Sí, pan y vino.", "¿Dónde está?"]
PAIRS = list(zip(EN, ES, strict=True))


def lines(line, head=""):
    return head + "".join(line.format(n=n, en=en, es=es) + "\n" for n, (en, es) in enumerate(PAIRS, 1))


def tmx(unit, source="en"):
    body = lines(f"<tu>{unit}</tu>").replace(" & ", " &amp; ")
    head = f'<?xml version="1.0"?>\n<!DOCTYPE tmx SYSTEM "tmx14.dtd">\n<tmx><header srclang="{source}"/>'
    return f"{head}<body>\n{body}</body></tmx>\n"


def variant(lang, segment):
    return f'<tuv xml:lang="{lang}"><note>no text</note><seg>{segment}</seg></tuv>'


TWO = variant("ES-mx", "{es}") + variant("en-US", '<bpt i="1">&lt;b&gt;</bpt><hi>{en}</hi><ept i="1">x</ept>')
THREE = variant("fr", "Non") + TWO
SHAPES = {
    "tmx": [tmx(TWO)],
    "tmx with three": [tmx(THREE, "*all*").replace("<body>", f"<body><tu>{variant('fr', 'Seul')}</tu>")],
    "anki": [lines("{en}\t{es}\tCC-BY 2.0 (France) Attribution: tatoeba.org #{n}")],
    "anki with more": [lines("{en}\t{es}\tCC-BY 2.0\t5\t0")],
    "tatoeba": [lines("{n}\t{en}\t9{n}\t{es}")],
    "ids and two": [lines("GEN 1:{n}\t{en}\t{es}")],
    "header": [lines("{n}\t{es}\tNon\t{en}", "id\tSpanish\tfr\tEnglish\n")],
    "roles": [lines("{es}\t{en}", "target\tsource\n")],
    "csv": [lines('"{en}","{es}"', "en,es\n")],
    "csv with ids": [lines('{n},"{en}","{es}"', "id,en,es\n")],
    "semicolons": [lines("{en};{es}")],
    "verses": [lines("GEN 1:{n}\t{en}"), lines("GEN 1:{n} {es}")],
    "other order": ["".join(reversed(lines("ntrex:{n}\t{en}").splitlines(True))), lines("ntrex:{n}\t{es}")],
    "more in the source": [lines("ot:GEN.1.{n}\t{en}", "ot:GEN.9.9\tMore.\n"), lines("Gen 1:{n}\t{es}")],
    "books translated": [lines("John 1:{n}\t{en}"), lines("Juan 1:{n}\t{es}")],
    "ids on one side": [lines("{n}\t{en}"), lines("{es}")],
    "usfm": [lines("\\s Title\n\\p\n\\v {n} {en}", "\\id GEN\n\\c 1\n"), lines("GEN 1:{n}\t{es}")],
    "xml": [lines("<s>{en}</s>").replace("&", "&amp;"), lines("{es}")],
}


@pytest.fixture
def read(saved):
    def pairs(*contents, reading=None, **languages):
        paths = [saved(content, name) for content, name in zip(contents, ["one", "two"], strict=False)]
        source, target = read_sides(*paths, reading=reading or ReadOptions(), **languages)
        return list(zip(source.content, target.content, strict=True))

    return pairs


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_pairs(read, shape, encoding, caplog):
    contents = [
        text.replace("\n", "\n" if encoding == "utf-8" else "\r\n").encode(encoding) for text in SHAPES[shape]
    ]
    assert read(*contents, reading=ReadOptions(None, "cp1252"), source_lang="en", lang="es") == PAIRS
    assert "WARNING" not in caplog.text


def test_a_workbook(tmp_path):
    with open_output(tmp_path / "pairs.xlsx") as out:
        out.write(SHAPES["header"][0].encode())
    sides = read_sides(tmp_path / "pairs.xlsx", source_lang="en", lang="es")
    assert [side.content for side in sides] == [EN, ES]


def test_the_languages_of_tmx_may_be_left_to_the_file(read):
    assert read(tmx(TWO)) == read(tmx(TWO, "*all*"), lang="es") == read(tmx(THREE), lang="es") == PAIRS
    assert read(tmx(TWO), lang="en") == read(tmx(TWO), source_lang="es") == [pair[::-1] for pair in PAIRS]


def test_a_verse_that_a_side_lacks_leaves_the_others_paired(read):
    source, target = (
        "GEN 1:1\tOne a.\nGEN 1:2\tTwo a.\nGEN 1:3\tThree a.\n",
        "GEN 1:1\tUno.\nGEN 1:3\tTres.\n",
    )
    expected = [("One a.", "Uno."), ("Three a.", "Tres."), ("", "Cuatro.")]
    assert read(source, target + "GEN 1:4\tCuatro.\n") == expected


@pytest.mark.parametrize(
    "contents",
    [
        ["A a.\nB b.\n<range>\nD d.\n", "E e.\n<range>\nG g.\nH h.\n"],
        ["A a.\tE e.\nB b.\t<range>\n<range>\tG g.\nD d.\tH h.\n"],
        [
            "X 1:1\tA a.\nX 1:2-3\tB b.\nX 1:4\tD d.\n",
            "X 1:1\tE e.\nX 1:2\t<range>\nX 1:3\tG g.\nX 1:4\tH h.\n",
        ],
        [
            "\\id JUD\n\\v 1a A a.\n\\v 1b-3 B b.\n\\v 4 D d.\n",
            "\\id JUD\n\\v 1-2 E e.\n\\v 3 G g.\n\\v 4 H h.\n",
        ],
    ],
)
def test_merged_verses_are_joined_on_both_sides(read, contents):
    assert read(*contents) == [("A a. B b.", "E e. G g."), ("D d.", "H h.")]


@pytest.mark.parametrize(
    ("contents", "languages", "message"),
    [
        (
            [tmx(THREE)],
            {},
            "name two of its languages with --source-lang and --lang; it has fr, es-mx, en-us",
        ),
        ([tmx(TWO)], {"lang": "ga"}, "it has no text in ga; for --lang, it has es-mx, en-us"),
        (['<!DOCTYPE tmx [<!ENTITY a "b">]>\n<tmx>&a;</tmx>\n'], {}, "declares the entity"),
        (SHAPES["header"], {}, "one:1: name two of its languages"),
        ([lines("{en}\t{es}\tNon merci.")], {}, "one:1: expected 2 columns"),
        ([lines("GEN 1:{n}\t{en}")], {}, "this is one text, in the keyed format; give its translation"),
        ([lines("GEN 1:{n}\t{en}"), lines("EXO 1:{n}\t{es}")], {}, "two: 0 of its 3 ids"),
        ([lines("{n}\t{en}") + "1\tOnce more.\n", lines("{n}\t{es}")], {}, "one:4: the id '1' is on line 1"),
        ([lines("{n}\t{en}") + "No id here.\n", lines("{n}\t{es}")], {}, "one:4: this line has no id"),
        ([lines("{n}\t{en}"), "Uno dos.\n"], {}, "must be in step, or both have ids"),
    ],
    ids=range(10),
)
def test_what_cannot_be_paired_is_refused(read, contents, languages, message):
    with pytest.raises(InputError, match=message):
        read(*contents, **languages)
