import io
import json
import re
import zlib
from dataclasses import replace

import conllu
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from udtools import Validator

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.fileio import files
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.model import Model
from weaktag_cli.tagging import worker
from weaktag_cli.tagging.stream import OUTPUT_FORMATS, tag_stream
from weaktag_cli.tagging.worker import Pipeline
from weaktag_cli.tagset import UPOS, Tagset
from weaktag_cli.tokeniser.build import build_tokeniser


class Engine:
    """A word's tag depends on its spelling and its place in the sentence, so a wrong id or cut shows."""

    has_posteriors = True

    def __init__(self, n_tags):
        self.n_tags, self.keys, self.decoders = n_tags, [], []

    def for_threads(self):
        return self

    def decoder(self):
        self.decoders.append(Engine(self.n_tags))
        return self.decoders[-1]

    def add_words(self, words):
        self.keys += [zlib.crc32(word.encode()) for word in words]

    def decode(self, words, offsets, allowed=None):
        places = np.arange(len(words)) - np.repeat(offsets[:-1], np.diff(offsets))
        tags = (np.array(self.keys)[words] + places) % self.n_tags
        for i, set_id in enumerate(allowed.candidates if allowed else ()):
            tags[i] = allowed.sets[set_id][0] if set_id else tags[i]
        return tags.astype(np.int32)

    def posteriors(self, words, offsets, allowed=None):
        return np.eye(self.n_tags, dtype=np.float32)[self.decode(words, offsets, allowed)] * 0.75


def pipeline(tags=UPOS, column="upos"):
    model = Model("fake", Tagset(tags), {}, Arrays(), column=column)
    return Pipeline(model, Engine(len(model.tags)), build_tokeniser("es"))


def tags_of(words):
    return [UPOS.names[(zlib.crc32(word.encode()) + place) % len(UPOS)] for place, word in enumerate(words)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("stream")


@pytest.fixture(scope="module")
def tag(folder):
    def run(text, using=None, input_format=None, **options):
        (folder / "in").write_bytes(text.encode())
        out = io.BytesIO()
        tag_stream(using or pipeline(), [folder / "in"], out, ReadOptions(input_format), **options)
        return out.getvalue().decode()

    return run


def rows(words):
    return "".join(f"{i}\t{word}" + "\t_" * 8 + "\n" for i, word in enumerate(words, 1)) + "\n"


SENTENCES = [["Sale", "de", "el", '"', "1/2", '"', "."], ["Ñu", "\\", "."]]
INPUTS = {
    "text": 'Sale del "1/2". Ñu \\.\n',
    "tokens": "".join(" ".join(words) + "\n" for words in SENTENCES),
    "inline": "".join(" ".join(word + "/X" for word in words) + "\n" for words in SENTENCES),
    "vertical": "\n\n".join("\n".join(words) for words in SENTENCES),
    "conllu": "".join(map(rows, SENTENCES)),
}


@pytest.mark.parametrize("confidence", [False, True])
@pytest.mark.parametrize("output_format", OUTPUT_FORMATS)
@pytest.mark.parametrize("input_format", INPUTS)
def test_every_input_goes_to_every_output(tag, folder, input_format, output_format, confidence):
    output = tag(INPUTS[input_format], output_format=output_format, confidence=confidence)
    if output_format == "jsonl":
        records = [json.loads(line) for line in output.splitlines()]
        found = [pair for record in records for pair in zip(record["words"], record["tags"], strict=True)]
    else:
        (folder / "out").write_text(output, "utf-8")
        corpus = read_corpus(folder / "out")
        found = [
            (corpus.vocab[w], corpus.tags.names[t]) for w, t in zip(corpus.words, corpus.gold(), strict=True)
        ]
    assert found == [pair for words in SENTENCES for pair in zip(words, tags_of(words), strict=True)]
    assert output.count("0.7500") == (len(found) if confidence else 0)


def test_the_default_output_is_inline_or_the_inputs_own(tag):
    for name, text in INPUTS.items():
        assert tag(text) == tag(text, output_format="inline" if name in ("text", "tokens") else name)


def test_there_are_as_many_lines_out_as_in(tag):
    text = "a . b . c .\n\n  \nd\u2028e\f , f \n"
    assert tag(text, pipeline(["T"])) == "a/T ./T b/T ./T c/T ./T\n\n\nd/T e/T ,/T f/T\n"
    assert tag("Sí. No.\n\nYa", pipeline(["T"])) == "Sí/T ./T No/T ./T\n\nYa/T\n"
    assert len(tag(text, output_format="jsonl").splitlines()) == 4
    assert tag("") == ""


def test_spelling_variants_get_the_same_tags_and_keep_their_characters(tag):
    plain, variant = tag("café d'or\n"), tag("cafe\u0301 d’or\n")
    assert variant == plain.replace("é", "e\u0301").replace("'", "’")


def test_odd_words_and_tags_survive(tag):
    assert (
        tag("20 000\nb\n", pipeline(["A/B C"]), output_format="inline") == "20\xa0000/A%2FB%20C b/A%2FB%20C\n"
    )
    record = tag("a\x01\u2028b\nc\n", pipeline(['"']), output_format="jsonl", input_format="vertical")
    assert [json.loads(line) for line in record.splitlines()] == [
        {"words": ["a\x01\u2028b", "c"], "tags": ['"', '"']}
    ]


def without_column(text, column):
    cells = [line.split("\t") for line in text.split("\n")]
    return [row[:column] + row[column + 1 :] if row[0].isdigit() else row for row in cells]


@pytest.mark.parametrize(("column", "place"), [("upos", 3), ("xpos", 4)])
def test_conllu_changes_only_in_the_tag_column(tag, samples, column, place):
    text = "# odd  comment \n1\t_\ta\tb\tc\td\te\tf\tg\th\n1.1" + "\tz" * 9 + "\n\n"
    text += (samples / "es-dev.conllu").read_text("utf-8")
    output = tag(text, pipeline(["T"], column))
    assert without_column(output, place) == without_column(text, place)
    assert {line.split("\t")[place] for line in output.split("\n") if re.match(r"\d+\t", line)} == {"T"}


@pytest.mark.parametrize("column", ["upos", "xpos"])
def test_tags_are_spliced_in_as_the_conllu_package_would_set_them(tag, samples, column):
    text = (samples / "es-dev.conllu").read_text("utf-8")
    sentences = conllu.parse(text)
    for sentence in sentences:
        words = [token for token in sentence if isinstance(token["id"], int)]
        for word, name in zip(words, tags_of([word["form"] for word in words]), strict=True):
            word[column] = name
    assert tag(text, pipeline(column=column)) == "".join(sentence.serialize() for sentence in sentences)


def test_conllu_from_text_is_what_the_conllu_package_writes(tag, samples):
    output = tag((samples / "bitext.es").read_text("utf-8"), output_format="conllu", confidence=True)
    assert "Confidence=0.7500|SpaceAfter=No" in output
    assert "".join(sentence.serialize() for sentence in conllu.parse(output)) == output


def test_confidence_joins_misc_and_replaces_an_older_one(tag):
    text = rows(["a"]).replace("_\n", "Confidence=0.1|SpaceAfter=No\n") + rows(["b"])
    misc = [line.split("\t")[9] for line in tag(text, confidence=True).split("\n") if line]
    assert misc == ["SpaceAfter=No|Confidence=0.7500", "Confidence=0.7500"]


def test_scores_that_are_not_probabilities_are_refused(tag):
    using = pipeline()
    using.engine.has_posteriors = False
    with pytest.raises(UsageError, match="not probabilities"):
        tag("a\n", using, confidence=True)


def test_conllu_from_text_is_valid_and_spells_the_text(tag, folder, samples):
    text = (samples / "bitext.es").read_text("utf-8") + '\n(Al)  "del",\t20\xa0000 #a _ 👍🏽.Ya\n'
    output = tag(text, output_format="conllu")
    (folder / "out.conllu").write_text(output, "utf-8")
    assert Validator(lang="ud", level=1, output=None).validate_files([str(folder / "out.conllu")]).passed()
    sentences = conllu.parse(output)
    assert [int(sentence.metadata["sent_id"]) for sentence in sentences] == [*range(1, len(sentences) + 1)]
    assert sentences[-1].metadata["text"] == "Ya"
    assert sentences[-2].metadata["text"] == '(Al) "del", 20\xa0000 #a _ 👍🏽.'
    assert [(token["form"], token["misc"]) for token in sentences[-2][:4]] == [
        ("(", {"SpaceAfter": "No"}),
        ("Al", {"SpaceAfter": "No"}),
        ("A", None),
        ("el", None),
    ]


def test_the_validators_valid_files_change_only_in_the_tag_column(tag, real_data):
    paths = sorted((real_data / "conllu-cases" / "valid").iterdir())
    assert paths
    for path in paths:
        text = path.read_bytes().decode()
        assert without_column(tag(text), 3) == without_column(text, 3), path.name


def test_the_validators_invalid_files_lose_no_word_or_are_refused(tag, real_data):
    outcomes = []
    for path in sorted((real_data / "conllu-cases" / "invalid-level1").iterdir()):
        text = path.read_bytes().decode()
        try:
            output = tag(text, output_format="vertical")
        except InputError as error:
            outcomes.append(error.line)
        else:
            words = [line.split("\t")[0] for line in output.split("\n") if line]
            assert words == re.findall(r"(?m)^\d+\t([^\t]*)", text), path.name
    assert outcomes
    assert all(outcomes)


def test_a_dictionary_holds_words_to_the_tags_that_the_model_has(tag):
    dictionary = Dictionary.from_pairs([("a", "X"), ("a", "unknown"), ("b", "unknown")])
    assert tag("A b\n", replace(pipeline(), dictionary=dictionary)) == f"A/X b/{tags_of('Ab')[1]}\n"


WORDS = st.sampled_from(["a", "del", "Ñu", ".", "Sr.", "hacerlo", "😀", "x" * 40])


@settings(derandomize=True, database=None, deadline=None, max_examples=80)
@given(
    st.lists(st.lists(WORDS, max_size=6), max_size=8),
    st.sampled_from(["text", "tokens", "vertical", "conllu"]),
    st.sampled_from(OUTPUT_FORMATS),
    st.integers(1, 60),
    st.integers(1, 3),
)
def test_output_does_not_depend_on_chunks_threads_or_the_cache(tag, sentences, source, target, size, jobs):
    spell = {"vertical": lambda words: "\n".join([*words, " \n"]), "conllu": rows}
    text = "".join(map(spell.get(source, lambda words: " ".join(words) + "\r\n"), sentences))
    expected = tag(text, input_format=source, output_format=target)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(files, "BLOCK_BYTES", size)
        patch.setattr(worker, "MAX_TYPES", 3)
        assert tag(text, input_format=source, output_format=target, jobs=jobs) == expected


def test_a_word_list_is_tagged_in_bounded_parts(tag, monkeypatch):
    text, using = "".join(f"w{number}\n" for number in range(330_000)), pipeline()
    output = tag(text, using)
    assert output.count("\n") == 330_001
    assert max(len(decoder.keys) for decoder in using.engine.decoders) <= 200_000
    monkeypatch.setattr(files, "BLOCK_BYTES", 100_003)
    assert tag(text) == output


def test_very_long_lines_and_words(tag, monkeypatch):
    monkeypatch.setattr(worker, "_POSTERIOR_CELLS", 1000)
    output = tag("a " * 100_000 + "\n" + "é" * 100_000 + "\n", confidence=True)
    assert [line.count("|0.7500") for line in output.splitlines()] == [100_000, 1]


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.parametrize("fault", [b"2\tb" + b"\t_" * 8, b"\xff"])
def test_the_first_error_is_the_one_reported(folder, monkeypatch, jobs, fault):
    monkeypatch.setattr(files, "BLOCK_BYTES", 64)
    (folder / "bad").write_bytes((rows(["a"]).encode() * 50 + fault + b"\n\n") * 5)
    with pytest.raises(InputError, match="bad:101: "):
        tag_stream(pipeline(), [folder / "bad"], io.BytesIO(), jobs=jobs)


def test_several_files_keep_their_sentences_apart(folder):
    (folder / "one").write_text("Hola")
    (folder / "two").write_text("a\nb")
    out = io.BytesIO()
    tag_stream(pipeline(), [folder / "one", folder / "two", folder / "two"], out, output_format="conllu")
    ids = [int(sentence.metadata["sent_id"]) for sentence in conllu.parse(out.getvalue().decode())]
    assert ids == [1, 2, 3]
