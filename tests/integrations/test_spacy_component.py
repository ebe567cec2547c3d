import shutil
import subprocess
import sys

import pytest
import spacy
from spacy.tokens import Doc

from weaktag_cli import InputError, Tagger

TEXT = "The dog doesn't bark.  She reads a book."


def pipeline(lang, model):
    nlp = spacy.blank(lang)
    nlp.add_pipe("weaktag", config={"model": str(model)})
    return nlp


def tags_of(doc):
    return [(token.text, token.pos_, token.tag_) for token in doc]


def test_tokens_get_the_taggers_tags_and_spaces_get_spacys(sample_models):
    doc = pipeline("en", sample_models("en"))(TEXT)
    tokens = [token for sentence in Tagger.load(sample_models("en")).tag_text(TEXT) for token in sentence]
    expected = [(token.word, token.tag, token.tag) for token in tokens]
    assert tags_of(doc) == [*expected[:6], (" ", "SPACE", "_SP"), *expected[6:]]
    assert not doc.has_annotation("SENT_START")


@pytest.mark.parametrize(
    ("starts", "expected"),
    [(None, [["He", "left", "."], ["We", "stay"]]), ([1, 0, 1, 0, 0], [["He", "left"], [".", "We", "stay"]])],
)
def test_marked_sentences_are_kept_and_others_are_found(sample_models, monkeypatch, starts, expected):
    nlp, seen, analyse = pipeline("en", sample_models("en")), [], Tagger.analyse_sents
    monkeypatch.setattr(
        Tagger, "analyse_sents", lambda self, given: seen.extend(given) or analyse(self, seen)
    )
    nlp(Doc(nlp.vocab, ["He", "left", ".", "We", "stay"], sent_starts=starts and list(map(bool, starts))))
    assert [words for words in seen if words] == expected


def test_a_contraction_that_spacy_leaves_whole_has_its_first_words_tag(sample_models):
    nlp = pipeline("es", sample_models("es"))
    assert tags_of(nlp("Vengo del mercado."))[1:3] == [("del", "ADP", "ADP"), ("mercado", "NOUN", "NOUN")]
    assert tags_of(nlp("")) == []


@pytest.mark.parametrize("order", [1, -1])
def test_a_fine_and_a_coarse_model_fill_their_own_attributes(sample_models, order):
    nlp = spacy.blank("en")
    for name, options in [("fine", {"column": "xpos"}), ("coarse", {"tagset": "universal"})][::order]:
        nlp.add_pipe("weaktag", name, config={"model": str(sample_models("en", **options))})
    assert tags_of(nlp("Dogs and the cat."))[1:] == [
        ("and", "CCONJ", "CC"), ("the", "DET", "DT"), ("cat", "NOUN", "NN"), (".", "PUNCT", ".")
    ]  # fmt: skip


def test_a_saved_pipeline_needs_neither_the_model_file_nor_an_import(sample_models, tmp_path):
    nlp = pipeline("en", shutil.copy(sample_models("en"), tmp_path / "model"))
    nlp.to_disk(tmp_path / "saved")
    (tmp_path / "model").unlink()
    code = "import spacy, sys; print(*(token.pos_ for token in spacy.load(sys.argv[1])(sys.argv[2])))"
    found = subprocess.check_output([sys.executable, "-c", code, tmp_path / "saved", TEXT], text=True)
    assert found.split() == [token.pos_ for token in nlp(TEXT)]
    assert tags_of(pipeline("en", "elsewhere").from_bytes(nlp.to_bytes())(TEXT)) == tags_of(nlp(TEXT))


@pytest.mark.filterwarnings("ignore:.*fork")
def test_several_processes(sample_models):
    nlp, texts = pipeline("en", sample_models("en")), [TEXT, "It rains.", "", "We don't."]
    found = list(nlp.pipe(texts, n_process=2, batch_size=1))
    assert list(map(tags_of, found)) == [tags_of(nlp(text)) for text in texts]


def test_a_missing_model_is_named(tmp_path):
    with pytest.raises(InputError, match="absent: cannot read the model"):
        pipeline("en", tmp_path / "absent")("A dog.")


def test_a_line_break_is_white_space_and_a_blank_line_ends_a_sentence(sample_models, monkeypatch):
    nlp, seen, analyse = pipeline("en", sample_models("en")), [], Tagger.analyse_sents
    monkeypatch.setattr(
        Tagger, "analyse_sents", lambda self, given: seen.extend(given) or analyse(self, seen)
    )
    nlp("The dog\r\n  runs\n \nWe stay")
    assert [words for words in seen if words] == [["The", "dog", "runs"], ["We", "stay"]]
