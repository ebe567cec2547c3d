import gzip
import json
import stat
import zipfile
from urllib.parse import parse_qsl, urlsplit

import pytest

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.fileio.http_client import check_url
from weaktag_cli.integrations.fetch import FetchSettings, fetch_bitext, fetch_treebank, fetch_wiktionary

ENTRY = b'{"word": "ndox", "pos": "noun", "lang_code": "wo"}\n'
LATEST = "/treebank/UD_Toy-Small/archive/refs/heads/master.zip"
TREEBANK = {
    "UD_Toy-Small-master/README.md": "# Summary\n\n=== Machine-readable metadata\nLicense: CC BY-NC-SA 4.0\n",
    "UD_Toy-Small-master/LICENSE.txt": "terms",
    **{f"UD_Toy-Small-master/xx_small-ud-{s}.conllu": s for s in ("dev", "test", "train-a", "train-b")},
    "UD_Toy-Small-master/not-to-release/xx_small-ud-train.conllu": "draft",
}


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("de", "downloads/de/de-extract.jsonl.gz"),
        ("wolof", "Wolof/kaikki.org-dictionary-Wolof.jsonl.gz"),
        ("Ancient Greek", "Ancient%20Greek/kaikki.org-dictionary-AncientGreek.jsonl"),
    ],
)
def test_wiktionary_addresses(server, name, place):
    body = gzip.compress(ENTRY) if place.endswith(".gz") else ENTRY
    server.serve(f"/wiktionary/{place}", body)
    path = fetch_wiktionary(name)
    assert (path.name, path.read_bytes()) == (place.split("/")[-1], body)


def test_a_language_code_that_is_no_edition_gets_the_remedy():
    with pytest.raises(InputError, match="The edition en holds every language"):
        fetch_wiktionary("wo")


def test_a_treebank_comes_in_split_order_with_its_licence(server, zipped, weaktag, tmp_path):
    server.serve(LATEST, zipped(TREEBANK), framing="chunked")
    done = weaktag("fetch", "treebank", "Toy-Small")
    paths = fetch_treebank("UD_Toy-Small")
    assert done.stdout.splitlines() == list(map(str, paths))
    assert [path.read_text() for path in paths] == ["train-a", "train-b", "dev", "test"]
    assert "licence: CC BY-NC-SA 4.0" in done.stderr
    assert (paths[0].parent / "LICENSE.txt").read_text() == "terms"
    assert fetch_treebank("Toy-Small", split="train") == paths[:2]
    assert len(server.requests) == 1


def test_a_release_is_a_tag_and_is_kept_apart(server, zipped):
    server.serve(LATEST, zipped(TREEBANK))
    server.serve(LATEST.replace("heads/master", "tags/r2.9"), zipped({"r/xx_small-ud-test.conllu": "old"}))
    fetch_treebank("Toy-Small")
    assert [path.read_text() for path in fetch_treebank("Toy-Small", release="2.9")] == ["old"]
    with pytest.raises(InputError, match="no dev split"):
        fetch_treebank("Toy-Small", release="r2.9", split="dev")
    with pytest.raises(InputError, match="no such treebank or release"):
        fetch_treebank("Toy-Small", release="2.8")


def link(name):
    member = zipfile.ZipInfo(name)
    member.external_attr = (stat.S_IFLNK | 0o777) << 16
    return member


@pytest.mark.parametrize(
    ("member", "cause"),
    [
        ("../xx-ud-dev.conllu", "points outside"),
        ("top\\..\\..\\xx-ud-dev.conllu", "points outside"),
        ("{outside}/xx-ud-dev.conllu", "points outside"),
        (link("top/xx-ud-dev.conllu"), "is a link"),
        ("top/two\nlines-ud-dev.conllu", "oddly named"),
        ("other/xx_small-ud-dev.conllu", "repeated"),
    ],
)
def test_an_archive_writes_only_plain_files_into_the_cache(server, zipped, tmp_path, member, cause):
    member = member.format(outside=tmp_path) if isinstance(member, str) else member
    server.serve(LATEST, zipped({**TREEBANK, member: str(tmp_path)}))
    with pytest.raises(InputError, match=cause):
        fetch_treebank("Toy-Small")
    assert not list(tmp_path.rglob("*.conllu"))


def test_a_link_among_the_other_members_is_passed_over(server, zipped, tmp_path):
    server.serve(LATEST, zipped({link("top/sources"): str(tmp_path), "top/sources/note": "", **TREEBANK}))
    assert len(fetch_treebank("Toy-Small")) == 4
    assert not [path for path in tmp_path.rglob("*") if path.is_symlink() or path.name == "note"]


def test_unusable_archives_leave_nothing(server, zipped, tmp_path):
    sound = zipped(TREEBANK)
    content = sound.index(b"xx_small-ud-test.conllu") + len("xx_small-ud-test.conllu")
    for body, cause in [
        (sound[:-30], "not a sound zip"),
        (sound[:content] + b"\xff\xff" + sound[content + 2 :], "not a sound zip"),
        (zipped({"top/xx-ud-dev.conllu": " " * 2_000_000}), "times its size"),
        (zipped({"top/README.md": "soon"}), "no CoNLL-U file"),
    ]:
        server.serve(LATEST, body)
        with pytest.raises(InputError, match=cause):
            fetch_treebank("Toy-Small")
        assert not list(tmp_path.rglob("*.conllu"))


@pytest.fixture
def opus(server, zipped):
    """The rows of a catalogue that filters as the OPUS API does."""

    def row(corpus, version, latest, n_pairs, file="de-en.txt.zip"):
        place = f"/OPUS-{corpus}/{version}/moses/{file}"
        sides = {f"{corpus}.de-en.{side}": f"{side} {version} {file}" for side in ("de", "en", "ids")}
        server.serve(place, zipped({"README": "", "LICENSE": "", **sides}))
        return {
            "alignment_pairs": n_pairs, "corpus": corpus, "documents": "", "id": 1, "latest": str(latest),
            "preprocessing": "moses", "size": 328, "source": "de", "source_tokens": 9, "target": "en",
            "target_tokens": 9, "url": server.url + place, "version": version,
        }  # fmt: skip

    rows = [
        row("Tales", "v1", False, 10),
        row("Tales", "v2", True, 15, "de-en.strict.txt.zip"),
        row("Tales", "v2", True, 20),
        row("Laws", "v1", True, 5000),
        row("Uncounted", "v1", True, ""),
    ]

    def answer(path):
        query = dict(parse_qsl(urlsplit(path).query))
        if query.get("version") == "latest":
            del query["version"]
            query["latest"] = "True"
        return json.dumps({"corpora": [row for row in rows if query.items() <= row.items()]}).encode()

    server.resources["/bitext/"] = answer
    return rows


def test_a_bitext_comes_in_the_order_asked_for(server, opus, weaktag):
    done = weaktag("fetch", "bitext", "Tales/en-de")
    german, english = fetch_bitext("Tales/de-en")
    assert done.stdout == f"{english}\n{german}\n"
    assert (english.read_text(), german.read_text()) == ("en v2 de-en.txt.zip", "de v2 de-en.txt.zip")
    assert "20 pairs, 335.9 kB" in done.stderr
    assert "see LICENSE and README" in done.stderr
    assert "Tales is small, and Laws/en-de has 5,000 pairs" in done.stderr
    assert len(server.requests) == 2
    assert fetch_bitext("Tales/en-de", release="v1")[0].read_text() == "en v1 de-en.txt.zip"


def test_a_missing_corpus_gets_the_list_of_those_that_exist(opus):
    with pytest.raises(InputError, match=r"no tales .* OPUS has Laws \(v1, 5,000 pairs.*Tales.*Uncounted"):
        fetch_bitext("tales/en-de")
    with pytest.raises(UsageError, match="OPUS has Laws"):
        fetch_bitext("en-de")
    with pytest.raises(InputError, match="OPUS has nothing"):
        fetch_bitext("Tales/en-wo")


@pytest.mark.parametrize(
    "body", [b"<html>", b"[]", b'{"corpora": [1]}', b'{"corpora": [{}]}', b"[" * 9999], ids=len
)
def test_a_strange_catalogue_is_one_clear_error(server, body):
    server.serve("/bitext/", body)
    with pytest.raises(InputError, match="not a list of corpora"):
        fetch_bitext("Tales/en-de")


def test_the_catalogue_cannot_point_at_a_local_file(opus, tmp_path):
    opus[3]["url"] = (tmp_path / "de-en.txt.zip").as_uri()
    with pytest.raises(InputError, match="not an https or http address"):
        fetch_bitext("Laws/en-de")


def test_a_secure_address_cannot_lead_to_a_plain_one(server):
    with pytest.raises(InputError, match="not an https address"):
        check_url(server.url, referrer=server.url.replace("http", "https"))


@pytest.mark.parametrize("fetch", [fetch_wiktionary, fetch_treebank, fetch_bitext])
@pytest.mark.parametrize("name", ["", "..", "../en-de", "a/../b-c", "en?x=1"])
def test_a_name_is_never_a_path(server, tmp_path, fetch, name):
    with pytest.raises(UsageError):
        fetch(name)
    assert not server.requests
    assert not list(tmp_path.iterdir())


def test_an_unwritable_cache_is_refused_before_any_request(server, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="choose another --cache"):
        fetch_wiktionary("en", FetchSettings(cache=tmp_path / "file"))
    assert not server.requests
