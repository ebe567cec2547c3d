import os
import threading

import pytest

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.stages.project import align, project
from weaktag_cli.stages.train import train_model
from weaktag_cli.tagset import UNIVERSAL


@pytest.fixture(scope="module")
def english(samples, tmp_path_factory):
    path = tmp_path_factory.mktemp("transfer") / "en.wtag"
    train_model(samples / "en-train.conllu", path, method="perceptron", lang="en")
    return path


@pytest.fixture
def sides(samples):
    return samples / "bitext.en", samples / "bitext.es"


@pytest.fixture
def options(samples, english):
    return {"source_model": english, "dictionary": samples / "wordlist.es.tsv", "lang": "es"}


@pytest.fixture
def tagged_sides(samples, tmp_path):
    """The English treebank, and the translations of its sentences."""
    lines = (samples / "bitext.es").read_bytes().splitlines(keepends=True)
    (tmp_path / "es").write_bytes(b"".join(lines[:219]))
    return samples / "en-train.conllu", tmp_path / "es"


def labelled(corpus):
    return [
        (corpus.vocab[word], [corpus.tags.names[tag] for tag in corpus.sets[set_id]])
        for word, set_id in zip(corpus.words, corpus.candidates, strict=True)
    ]


def test_the_file_holds_the_projection_with_contractions_split(sides, options, tmp_path):
    projection = project(*sides, output=tmp_path / "out", **options)
    written = read_corpus(tmp_path / "out")
    assert labelled(written) == labelled(projection.corpus)
    assert labelled(written)[:3] == [("La", ["DET"]), ("casa", ["NOUN"]), ("vieja", ["ADJ"])]
    assert (2, "del") in written.multiwords.values()


def test_align_then_project_is_project(sides, options, tmp_path, caplog):
    align(*sides, output=tmp_path / "links", **options)
    in_two_steps = project(*sides, alignments=tmp_path / "links", **options)
    assert labelled(in_two_steps.corpus) == labelled(project(*sides, **options).corpus)
    assert "fits the" not in caplog.text


def test_written_tokens_are_those_that_project_counts(sides, options, tmp_path):
    tokens = {"source_tokens": tmp_path / "en", "target_tokens": tmp_path / "es"}
    align(*sides, output=None, **tokens, **options)
    align(*tokens.values(), output=tmp_path / "links", input_format="tokens")
    outside = project(*sides, alignments=tmp_path / "links", **options)
    assert labelled(outside.corpus) == labelled(project(*sides, **options).corpus)


@pytest.mark.parametrize(
    ("links", "how"),
    [("0-0 1-1 2-2 4-3 5-4", "tokenised without a language"), ("0-0 1-1 2-2 4-3", "split at spaces")],
)
def test_links_made_on_other_tokens_are_carried_over(english, tmp_path, caplog, links, how):
    for name, line in {
        "en": "We go to the market.",
        "es": "Nosotros vamos al mercado.",
        "links": links,
    }.items():
        (tmp_path / name).write_text(f"{line}\n" * 3)
    found = project(
        tmp_path / "en", tmp_path / "es", alignments=tmp_path / "links", source_model=english, lang="es"
    )
    assert labelled(found.corpus)[1:5] == [("vamos", ["VERB"]), ("a", []), ("el", []), ("mercado", ["NOUN"])]
    assert f"fits the target {how}" in caplog.text


def test_splits_of_the_users_own(sides, options, tmp_path):
    (tmp_path / "splits").write_text("del\ncasa\tca sa\n")
    corpus = project(*sides, splits=tmp_path / "splits", **options).corpus
    assert corpus.sentence(0)[:3] == ["La", "ca", "sa"]
    assert "del" in corpus.vocab


def test_a_tagged_source_needs_no_model_and_may_come_through_a_pipe(tagged_sides, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[tagged_sides[0].read_bytes()], daemon=True).start()
    assert ("casa", ["NOUN"]) in labelled(project(pipe, tagged_sides[1], lang="es").corpus)


def test_the_twelve_tags(sides, options, samples):
    extras = {"override": samples / "override.es.tsv", "dev": samples / "es-dev.conllu"}
    projection = project(*sides, tagset="universal", **extras, **options)
    assert projection.corpus.tags == UNIVERSAL
    assert {tuple(tags) for word, tags in labelled(projection.corpus) if word in ".y"} == {(".",), ("CONJ",)}
    assert projection.statistics.correctly_covered > 0.9


def test_other_tags_are_projected_as_they_are_or_through_a_map(tagged_sides, samples, tmp_path):
    project(*tagged_sides, column="xpos", output=tmp_path / "out")
    assert ("casa", ["NN"]) in labelled(read_corpus(tmp_path / "out", column="xpos"))
    with pytest.raises(InputError, match="--tag-map can convert them"):
        project(*tagged_sides, column="xpos", tagset="upos")
    with pytest.raises(InputError, match="none of the source's tags"):
        project(*tagged_sides, column="xpos", dictionary=samples / "wordlist.es.tsv")
    penn = read_corpus(tagged_sides[0], column="xpos").tags
    (tmp_path / "map").write_text("".join(f"{tag}\t{'NOUN' if tag[0] == 'N' else 'X'}\n" for tag in penn))
    assert ("casa", ["NOUN"]) in labelled(
        project(*tagged_sides, column="xpos", tag_map=tmp_path / "map").corpus
    )


def test_a_pair_with_an_empty_side_is_left_out(english, tmp_path):
    (tmp_path / "both").write_text("the house ||| la casa\n ||| nada\nthe dog ||| el perro\n")
    corpus = project(tmp_path / "both", source_model=english).corpus
    assert list(corpus.sentences()) == [["la", "casa"], ["el", "perro"]]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "has no tags; give --source-model"),
        ({"type_constraints": "dictionary"}, "needs --dict"),
        ({"type_constraints": "some"}, "choose from"),
        ({"tagset": "penn"}, "choose from"),
        ({"alignments": "links", "symmetrise": "union"}, "our own aligner"),
        ({"alignments": "-", "dictionary": "-"}, "only one input"),
    ],
)
def test_options_that_do_not_go_together(sides, given, message):
    with pytest.raises(UsageError, match=message):
        project(*sides, **given)


def test_an_input_is_never_overwritten(tagged_sides):
    with pytest.raises(InputError, match="also the output"):
        align(*tagged_sides, output=tagged_sides[1])
