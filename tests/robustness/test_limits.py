"""Going past a stated limit is refused clearly, under a memory cap, and without reading on to the end."""

import gzip
import json
import re
import struct
from importlib import import_module

import pytest
import xxhash

from fuzz.targets import ROOT
from tests.robustness.stages import STAGES
from weaktag_cli import InputError, Model, WeaktagError, build_dictionary, describe, train_model
from weaktag_cli.fileio import container
from weaktag_cli.fileio.files import MAX_LINE_BYTES
from weaktag_cli.rawtext.vector_files import read_vectors
from weaktag_cli.tagset import MAX_TAGS

pytestmark = pytest.mark.usefixtures("confined")

STATED = re.findall(
    r"(?m)^\|[^|]+\| ([\d,]+)( MiB)?[^|]*\|[^|]+\| `([\w.]+)\.(\w+)` \|$",
    (ROOT / "docs" / "limits.md").read_text("utf-8"),
)


def endless(piece, start=b""):
    """A small gzip file that unpacks to 4 GB, which is far past the memory cap."""
    return gzip.compress(start) + gzip.compress(piece * ((1 << 22) // len(piece))) * 1000


def sealed(kind, header, n_header=None, size=None):
    body = header + bytes(-(32 + len(header)) % 64)
    sizes = n_header or len(header), size or 32 + len(body)
    return struct.pack("<8sIIQQ", kind.magic, 1, *sizes, xxhash.xxh3_64_intdigest(body)) + body


def test_the_stated_limits_are_those_of_the_code():
    assert len(STATED) == (ROOT / "docs" / "limits.md").read_text("utf-8").count("` |\n")
    for number, in_mib, module, name in STATED:
        stated = int(number.replace(",", "")) << (20 if in_mib else 0)
        assert getattr(import_module(f"weaktag_cli.{module}"), name) == stated, name


@pytest.mark.parametrize(
    "place",
    [
        "tag.text",
        "tag.dictionary",
        "tag.splits",
        "align.source",
        "project-links.links",
        "train.gold",
        "train.tag_map",
        "train.features",
        "train-vectors.vectors",
        "eval.other",
        "embed.text",
        "index.text",
        "combine.other",
        "build-dict.dictionary",
        "info-corpus.gold",
    ],
)
def test_an_endless_line(place, tmp_path, sample_models):
    stage, name = place.split(".")
    files = STAGES[stage].inputs(tmp_path, **{name: endless(b"a")})
    with pytest.raises(InputError, match=r"limit|longer") as caught:
        STAGES[stage].run(files, tmp_path / "out", sample_models("es"))
    assert (caught.value.path, caught.value.line) == (str(files[name]), 1)


def test_an_endless_sentence(tmp_path):
    (path := tmp_path / "a.conllu").write_bytes(endless(b"# " + b"a" * 1021 + b"\n", b"# sent_id = 1\n"))
    with pytest.raises(InputError, match=f"{MAX_LINE_BYTES >> 20} MB"):
        train_model(path)


def tagged(path, n_tags):
    path.write_text("".join(f"w{tag}\tT{tag}\n\n" for tag in range(n_tags)))
    return path


def test_too_many_tags_for_any_command(tmp_path):
    path = tagged(tmp_path / "tags", MAX_TAGS + 1)
    for call in train_model, describe, lambda path: build_dictionary(path, tagset="keep"):
        with pytest.raises(WeaktagError, match=f"{MAX_TAGS:,}"):
            call(path)


@pytest.mark.parametrize("method", ["crf", "hmm", "shmm", "hmm-me", "shmm-me", "maxent"])
def test_too_many_tags_for_a_method(method, tmp_path):
    with pytest.raises(WeaktagError, match=f"{MAX_TAGS:,}"):
        train_model(tagged(tmp_path / "tags", MAX_TAGS), method=method)


@pytest.mark.parametrize("kind", container.KINDS, ids=lambda kind: kind.name)
def test_what_a_header_claims(kind, tmp_path):
    def with_array(*entry):
        return sealed(kind, json.dumps({"meta": {}, "arrays": {"a": entry}}).encode())

    for data, cause in [
        (sealed(kind, b"[" * 1_000_000), "nested too deeply"),
        (sealed(kind, b'{"meta":' + b"9" * 1_000_000 + b"}"), "not JSON"),
        (sealed(kind, b"{}", n_header=2**32 - 1), "claims 4,294,967,295 bytes"),
        (sealed(kind, b"{}", size=2**64 - 1), "truncated"),
        (with_array("<f8", [2**31 - 1], 0), "outside the file"),
        (with_array("<f8", [2**31 - 1] * 7 + [0], 0), "outside the file"),
        (with_array("|u1", [1] * 100, 0), "outside the file"),
        (with_array("|u1", [0], 2**70), "outside the file"),
    ]:
        (tmp_path / "file").write_bytes(data)
        with pytest.raises(InputError, match=cause):
            container.load(tmp_path / "file", kind)


@pytest.mark.parametrize("depth", [container.MAX_NESTING, 500, 900])
def test_nested_settings_are_refused_before_anything_copies_or_prints_them(depth, sample_models):
    meta = json.dumps({"arrays": {}, "meta": Model.load(sample_models("es")).meta() | {"settings": "HERE"}})
    header = meta.replace('"HERE"', '{"a":' * depth + "1" + "}" * depth)
    with pytest.raises(InputError, match="nested too deeply"):
        Model.from_bytes(sealed(container.MODEL, header.encode()))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            '{"word": "a", "pos": "noun", "lang_code": "es", "x": ' + "[" * 10**6 + "]" * 10**6 + "}\n",
            "nested",
        ),
        ("<mediawiki>" + "<page>\n" * 10**6, "nested"),
    ],
    ids=["json", "xml"],
)
def test_nesting_in_wiktionary_files(text, cause, tmp_path):
    (tmp_path / "deep").write_text(text)
    with pytest.raises(InputError, match=cause):
        build_dictionary(tmp_path / "deep", lang="es")


@pytest.mark.parametrize(
    ("header", "cause"),
    [("99999999999 300", "16,000,000"), ("2 999999999", "4,096"), ("16000000 4096", "16,000,000")],
)
def test_what_a_vector_file_claims(header, cause, tmp_path):
    for row in b"a" + b" 0.5" * 4096 + b"\n", b"a " + bytes(4 * 4096):
        (tmp_path / "vectors").write_bytes(header.encode() + b"\n" + row)
        with pytest.raises(InputError, match=cause):
            read_vectors(tmp_path / "vectors")
