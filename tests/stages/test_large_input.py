"""Bitexts in parts, and ``bootstrap``'s budget. The parts and the budget are made small."""

import logging
import shutil

import pytest

from weaktag_cli import InputError, align, bootstrap, project, tag_files
from weaktag_cli.fileio import files
from weaktag_cli.formats import bitext_files
from weaktag_cli.formats.bitext_files import read_sides, stream_sides
from weaktag_cli.rawtext.selection import Reservoir, choose, sound_pairs


@pytest.fixture
def small_parts(monkeypatch):
    def shrink():
        monkeypatch.setattr(files, "BLOCK_BYTES", 512)
        monkeypatch.setattr(bitext_files, "PART_CHARACTERS", 5000)

    return shrink


@pytest.fixture
def pairs(samples):
    return list(
        zip(*((samples / f"bitext.{s}").read_text("utf-8").splitlines() for s in ("en", "es")), strict=True)
    )


def sentences(side):
    return side.content if isinstance(side.content, list) else list(side.content.sentences())


@pytest.mark.parametrize("shape", ["two files", "conllu", "tsv", "csv", "tmx"])
def test_the_parts_add_up_to_the_whole(shape, pairs, translation, saved, small_parts, tmp_path):
    paths = [translation["source"], translation["target"]]
    if shape == "conllu":
        tagged = tmp_path / "en.conllu"
        tag_files(
            paths[0], tagged, model=translation["source_model"], input_format="tokens", output_format="conllu"
        )
        paths[0] = tagged
    elif shape == "tsv":
        paths = [saved("es\ten\n" + "".join(f"{b}\t{a}\n" for a, b in pairs))]
    elif shape == "csv":
        cells = [[text.replace('"', "").replace(" la ", "\nla ") for text in pair] for pair in pairs]
        paths = [saved("".join(f'"{a}","{b}"\n' for a, b in cells), "pairs.csv")]
    elif shape == "tmx":
        unit = '<tu><tuv xml:lang="en"><seg>{}</seg></tuv><tuv xml:lang="es"><seg>{}</seg></tuv></tu>\n'
        paths = [
            saved(
                f'<tmx version="1.4"><body>\n{"".join(unit.format(*p) for p in pairs)}</body></tmx>', "a.tmx"
            )
        ]
    whole = read_sides(*paths, source_lang="en", lang="es")
    small_parts()
    parts = list(stream_sides(*paths, source_lang="en", lang="es"))
    assert len(parts) > 1
    assert [part[1].n_before for part in parts[:2]] == [0, len(parts[0][0])]
    for side in 0, 1:
        assert [item for part in parts for item in sentences(part[side])] == sentences(whole[side])


@pytest.mark.parametrize(
    ("extra", "cause"), [((1, 0), "has 320 lines, but .* has 319"), ((0, 900), "has 1,219 lines")]
)
def test_sides_of_unequal_length_are_counted_to_their_ends(extra, cause, pairs, saved, small_parts):
    small_parts()
    paths = [
        saved("".join(f"{p[k]}\n" for p in pairs) + "one more line\n" * extra[k], str(k)) for k in (0, 1)
    ]
    with pytest.raises(InputError, match=cause):
        list(stream_sides(*paths))


def test_links_and_projections_in_parts(translation, small_parts, tmp_path):
    links, whole, in_parts = (tmp_path / name for name in ("links", "whole.conllu", "parts.conllu"))
    align(**translation, output=links)
    expected = project(**translation, alignments=links, output=whole)
    small_parts()
    found = project(**translation, alignments=links, output=in_parts)
    assert in_parts.read_bytes() == whole.read_bytes()
    assert found.statistics.report() == expected.statistics.report()
    assert list(found.corpus.sentences()) == list(expected.corpus.sentences())
    align(**translation, output=links)
    lines = links.read_text().splitlines()
    assert (len(lines), sum(map(bool, lines)) > 300) == (319, True)
    links.write_text("\n".join([*lines[:300], "90-0", *lines[301:]]) + "\n")
    with pytest.raises(InputError, match="links:301: 1 link points past"):
        project(**translation, alignments=links)


def test_the_pool_is_bounded_and_does_not_depend_on_order_or_repeats():
    texts = [f"line number {k}" for k in range(3000)]
    pools = Reservoir(100, seed=0), Reservoir(100, seed=0)
    for pool, given in zip(pools, (texts, 2 * texts[::-1]), strict=True):
        for first in range(0, len(given), 700):
            pool.add(run := given[first : first + 700], lambda chosen, run=run: [run[k] for k in chosen])
    assert pools[0].texts == pools[1].texts == pools[1].items
    assert len(pools[0].texts) == 100


def test_words_that_are_not_yet_covered_are_chosen_and_false_pairs_are_not():
    texts = ["a b c d"] * 400 + ["w x y z"] * 3
    chosen = [texts[k] for k in choose(texts, 400)]
    assert (len(chosen), "w x y z" in chosen) == (100, True)
    pairs = [("a fine day", "un buen día")] * 5 + [("same", "same"), ("yes", "no " * 40), (" ", "nada")]
    assert sound_pairs(*zip(*pairs, strict=True)).tolist() == [True] * 5 + [False] * 3


@pytest.mark.parametrize("is_tagged", [False, True])
def test_bootstrap_keeps_to_its_budget_and_says_so(is_tagged, translation, samples, tmp_path, caplog):
    caplog.set_level(logging.INFO, "weaktag")
    given = {**translation, "raw": samples / "bitext.es", "budget": 600, "work_dir": tmp_path / "work"}
    if is_tagged:
        source, model = tmp_path / "en.conllu", given.pop("source_model")
        tag_files(given["source"], source, model=model, input_format="tokens", output_format="conllu")
        given["source"] = source
    first = bootstrap("es", **given, jobs=1)
    assert "of the 319 pairs" in caplog.text
    assert "of the 319 lines of raw text" in caplog.text
    assert 550 < first.account.translated_words < 800  # punctuation is counted only here
    assert first.account.text_words < 3000
    assert bootstrap("es", **given).model.to_bytes() == first.model.to_bytes()
    assert "choice of pairs 1: unchanged" in caplog.text
    shutil.rmtree(tmp_path / "work")
    assert bootstrap("es", **given, jobs=2).model.to_bytes() == first.model.to_bytes()
