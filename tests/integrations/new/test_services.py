"""Where the services differ from what their addresses and codes suggest."""

import gzip
import json

import pytest

from weaktag_cli import (
    FetchSettings,
    InputError,
    UsageError,
    build_dictionary,
    fetch_bible,
    fetch_bitext,
    fetch_ntrex,
    fetch_unimorph,
    fetch_wiktionary,
)


def words_in(path):
    return [json.loads(line)["word"] for line in gzip.decompress(path.read_bytes()).splitlines()]


@pytest.mark.parametrize(
    ("asked", "name"),
    [("ga", "Irish"), ("hr", "Serbo-Croatian"), ("Croatian", "Serbo-Croatian"), ("swh", "Swahili"),
     ("sna", "Shona"), ("kin", "Kinyarwanda"), ("cmn", "Chinese"), ("pes", "Persian"), ("fil", "Tagalog"),
     ("no", "Norwegian Bokmål"), ("ku", "Northern Kurdish")],
)  # fmt: skip
def test_a_code_finds_wiktionarys_own_name(services, entries, asked, name):
    services.add_wiktionary(name, entries[:1])
    assert words_in(fetch_wiktionary(asked)) == ["perro"]


def test_the_whole_edition_serves_once_the_single_languages_are_gone(services, entries):
    services.add_wiktionary(None, entries)
    with pytest.raises(InputError, match="not found"):
        fetch_wiktionary("Spanish")
    del services.files["/wiktionary/English/kaikki.org-dictionary-English.jsonl"]
    assert words_in(fetch_wiktionary("Spanish")) == ["perro", "comer"]
    assert words_in(fetch_wiktionary("bs")) == ["kuća"]
    assert list(build_dictionary(fetch_wiktionary("en"), lang="hr").dictionary.entries) == ["kuća"]
    with pytest.raises(InputError, match="no entries for Wolof"):
        fetch_wiktionary("Wolof")


@pytest.mark.parametrize(
    ("asked", "code"), [("gle", "ga"), ("sw", "swh"), ("pt_BR", "pt_br"), ("zh", "zh_TW")]
)
def test_opus_is_asked_under_every_code(services, asked, code):
    services.add_opus("Tatoeba", code, [("one", "other")])
    assert [path.read_text() for path in fetch_bitext(f"Tatoeba/{asked}-en")] == ["other\n", "one\n"]


def test_a_pair_alone_gets_a_table(services, weaktag):
    for corpus, n_pairs in ("NLLB", 800_000), ("Tatoeba", 9), ("bible-uedin", 15_833):
        services.add_opus(corpus, "wo", [], alignment_pairs=n_pairs)
    rows = [line.split() for line in weaktag("fetch", "bitext", "en-wol", code=2).stderr.splitlines()]
    assert [(row[0], row[2], row[-1]) for row in rows[1:4]] == [
        ("bible-uedin/en-wo", "15,833", "Bible"), ("Tatoeba/en-wo", "9", "translated"),
        ("NLLB/en-wo", "800,000", "mined"),
    ]  # fmt: skip


def test_opus_archives_are_found_while_its_api_is_down(services):
    services.add_opus("bible-uedin", "wo", [("verse", "aaya")])
    services.add_opus("Rare", "wo", [("rare", "other")], version="v7")
    services.down, settings = {"/bitext"}, FetchSettings(retries=0)
    assert fetch_bitext("bible-uedin/en-wo", settings)[1].read_text() == "aaya\n"
    assert fetch_bitext("Rare/en-wo", settings, release="v7")[0].read_text() == "rare\n"
    with pytest.raises(InputError, match="With --release"):
        fetch_bitext("Rare/en-wo", settings)


def test_a_split_in_parts_is_one_path(services, weaktag):
    services.add_treebank("Czech-Big", {"train-a": b"a\n\n", "train-b": b"b\n", "test": b"c\n\n"})
    with open(weaktag("fetch", "treebank", "Czech-Big", "--split", "train").stdout.strip()) as file:
        assert file.read() == "a\n\nb\n\n"


@pytest.mark.parametrize(
    ("files", "names"),
    [
        ({"fin.1": "a", "fin.2": "b", "fin.derivations": "c", "fin.segmentations": "d"}, ["fin.1", "fin.2"]),
        (
            {"latn/fin-latn.tsv": "a", "latn/fin-latn.dev": "b", "fin-context-complete.tsv": "c"},
            ["fin-latn.tsv"],
        ),
        ({"fin.xz": "version https://git-lfs.github.com/spec/v1\n"}, ["fin.xz"]),
    ],
)
def test_unimorphs_layouts(services, files, names):
    services.add_unimorph("fin", files)
    services.files["/unimorph/fin/raw/master/fin.xz"] = b"a"
    paths = fetch_unimorph("Finnish")
    assert ([path.name for path in paths], paths[0].read_text()) == (names, "a")


def test_bibles_and_ntrex_by_name_code_or_script(services):
    services.add_bible("cmn", "cmn-short", [("one", "短")])
    services.add_bible("cmn", "cmn-long", [("one", "長"), ("two", "二")])
    assert fetch_bible("Chinese")[1].read_text("utf-8").split() == ["長", "二"]
    assert fetch_bible("cmn-short")[1].read_text("utf-8").split() == ["短"]
    for code in "srp-Cyrl", "srp-Latn":
        services.add_ntrex(code, [("news", code)])
    assert [path.read_text().strip() for path in fetch_ntrex("sr-Latn")] == ["news", "srp-Latn"]
    with pytest.raises(UsageError, match="srp-Cyrl and srp-Latn"):
        fetch_ntrex("Serbian")
    with pytest.raises(UsageError, match="no Bible"):
        fetch_bible("Wolof")
