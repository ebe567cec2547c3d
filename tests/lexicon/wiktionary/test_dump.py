import bz2
from xml.sax.saxutils import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from weaktag_cli.errors import InputError
from weaktag_cli.lexicon.listing import SourceReport
from weaktag_cli.lexicon.tagmaps import default_headings
from weaktag_cli.lexicon.wiktionary.entries import EntryCollector
from weaktag_cli.lexicon.wiktionary.wikitext import read_page
from weaktag_cli.stages.build_dict import build_dictionary


def dump(pages, edition="en"):
    body = "".join(
        f"<page><title>{title}</title><ns>{int(':' in title)}</ns>\n"
        f"<revision><text>{escape(text)}</text></revision></page>\n"
        for title, text in pages.items()
    )
    return f"<mediawiki>\n<siteinfo><dbname>{edition}wiktionary</dbname></siteinfo>\n{body}</mediawiki>\n"


def entries(built):
    return {word: " ".join(tags) for word, tags in built.dictionary.entries.items()}


ENGLISH = dump(
    {
        "sal": "==English==\n===Noun===\n# salt\n\n==Spanish==\n===Etymology 1===\n====Noun====\n"
        "{{head|es|noun|plural|sales|diminutive|salita}}\n# salt\n===Etymology 2===\n====Verb====\n"
        "# {{inflection of|es|salir||imp}}\n<!--\n===Adverb===\n# no\n-->\n===Gismu===\n# x\n"
        "==Ladino==\n===Adjective===\n{{head|lad|adjective}}\n# salty\n",
        "Talk:sal": "==Spanish==\n===Noun===\n# no\n",
        "ONU": "==Spanish==\n===Initialism===\n# UN\n",
        "del": "==Spanish==\n===Contraction===\n# {{contraction of|es|[[de]] [[el]]||of the}}\n",
        "al": "==Spanish==\n===Contraction===\n# contraction of {{l|es|a}} + {{m|es|el||the}}\n",
        "pal": "==Spanish==\n===Contraction===\n# {{contraction of|[[para]] [[el]]|lang=es}}\n",
        "do": "==Spanish==\n===Adverb===\n# {{lb|es|obsolete}} where\n",
    }
)


def test_the_english_edition(saved):
    built = build_dictionary(saved(ENGLISH), lang="es", lemmas=True)
    assert entries(built) == {"sal": "AUX NOUN VERB", "sales": "NOUN", "do": "ADV"}
    assert built.dictionary.lemmas["sal", "VERB"] == "salir"
    assert built.contractions == {"del": ("de", "el"), "al": ("a", "el"), "pal": ("para", "el")}
    assert built.reports[0].dropped == {"initialism": 1, "contraction": 3}
    assert built.reports[0].unmapped == {"gismu": 1}
    assert "do" not in entries(build_dictionary(saved(ENGLISH), lang="es", skip_labels=["obsolete"]))


@pytest.mark.parametrize("lang", ["lad", "Ladino"])
def test_a_language_outside_our_table_is_found_by_code_or_name(saved, lang):
    assert entries(build_dictionary(saved(ENGLISH), lang=lang)) == {"sal": "ADJ"}


def test_an_unknown_language_lists_those_held(saved):
    with pytest.raises(InputError, match=r"its languages are es 6, en 1, lad 1$"):
        build_dictionary(saved(ENGLISH), lang="fi")


def test_the_german_edition(saved):
    def page(classes, body=""):
        heading = ", ".join(f"{{{{Wortart|{name}|Deutsch}}}}" for name in classes.split(","))
        return f"== x ({{{{Sprache|Deutsch}}}}) ==\n=== {heading}, {{{{n}}}} ===\n{body}\n"

    pages = {
        "gehen": page(
            "Verb", "{{Deutsch Verb Übersicht\n|Präsens_ich=gehe\n|Hilfsverb=sein\n|Bild=a.jpg\n}}"
        ),
        "Ulm": page("Substantiv,Toponym"),
        "Tore": page("Deklinierte Form", "*Nominativ Plural des Substantivs '''[[Tor]]'''"),
    }
    assert entries(build_dictionary(saved(dump(pages, "de")), lang="de")) == {
        "gehen": "AUX VERB",
        "gehe": "AUX VERB",
        "Ulm": "PROPN",
        "Tore": "NOUN",
    }


def test_the_spanish_edition(saved):
    pages = {
        "ama": "== {{lengua|es}} ==\n=== {{sustantivo femenino|es}} ===\n;1: x\n=== Forma flexiva ===\n"
        "==== Forma verbal ====\n;1: {{forma verbo|amar}}\n"
        "== {{lengua|eu}} ==\n=== {{adverbio|eu}} ===\n;1: y\n",
        "Lima": "== {{lengua|es}} ==\n=== {{sustantivo propio|es}} ===\n;1: x\n== Referencias y notas ==\n",
    }
    built = build_dictionary(saved(dump(pages, "es")), lang="es")
    assert entries(built) == {"ama": "AUX NOUN VERB", "Lima": "PROPN"}


def test_the_french_edition_as_saved_pages(saved, tmp_path):
    saved(
        "== {{langue|fr}} ==\n=== {{S|étymologie}} ===\n=== {{S|adjectif possessif|fr}} ===\n# x\n",
        "mon.wiki",
    )
    saved("== {{langue|fr}} ==\n=== {{S|nom|fr|flexion}} ===\n# ''Pluriel de'' [[œil]].\n", "yeux.wiki")
    built = build_dictionary(tmp_path, lang="fr", lemmas=True)
    assert built.dictionary.lemmas == {("mon", "DET"): "mon", ("yeux", "NOUN"): "œil"}


def test_multistream_is_read_whole_and_a_missing_stream_is_noticed(saved):
    streams = [bz2.compress(piece.encode()) for piece in ENGLISH.replace("<page>", "\0<page>").split("\0")]
    assert "do" in entries(build_dictionary(saved(b"".join(streams)), lang="es"))
    for cut in b"".join(streams[:-1]), b"".join(streams)[:-20], ENGLISH[:-30]:
        with pytest.raises(InputError, match="truncated"):
            build_dictionary(saved(cut), lang="es")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE mediawiki [<!ENTITY a "aa">]>\n<mediawiki>&a;</mediawiki>', ":1: .*entities"),
        ("<?xml version='1.0'?>\n<corpus/>", ":2: this is not a MediaWiki dump"),
        (dump({}, "it"), "the it edition"),
        ("<mediawiki>" + "<a>" * 100, "nested"),
    ],
)
def test_other_xml_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        build_dictionary(saved(text), lang="es")


PIECES = [
    "\n== {{langue|es}} ==\n", "\n== {{lengua|es}} ==\n", "\n== {{Sprache|Spanisch}} ==\n", "\n=== ",
    "\n===Noun===\n", "\n# ", "\n;1: ", "{{", "}}", "|", "[[", "]]", "=", "head", "S", "Wortart", "forma ",
    "contraction of", "plural of", "a", " ===\n",
]  # fmt: skip


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(PIECES), max_size=40))
def test_any_markup_gives_only_whole_words(pieces):
    collector = EntryCollector(SourceReport("", ""), "es")
    read_page("w", "==Spanish==\n===Noun===\n# x\n" + "".join(pieces), collector, default_headings())
    words = collector.listing(default_headings()).words
    assert "w" in words
    assert all(word.isalpha() for word in words)
