"""The stages cut the same text alike from the same inputs."""

import pytest

from weaktag_cli import Tagger, UsageError, align, bootstrap, embed_text, train_model
from weaktag_cli.tokeniser.tokeniser import Tokeniser

# Only the text shows that rumah can take a clitic, and only the dictionary that karunya is a word of its own.
TEXT = "Ini rumah saya, dan itu rumahku.\nKini bukunya ada di rumah, bukan karunya.\n" * 5
WORDS = {"ini": "DET", "itu": "DET", "saya": "PRON", "ada": "VERB", "buku": "NOUN", "karunya": "ADJ"}
CUT = "rumah ku karunya buku nya"


@pytest.fixture
def inputs(tmp_path):
    (tmp_path / "text").write_text(TEXT)
    (tmp_path / "dict").write_text("".join(f"{word}\t{tag}\n" for word, tag in WORDS.items()))
    return {"dictionary": tmp_path / "dict", "lang": "id"}


def test_train_bootstrap_embed_and_align_agree(inputs, tmp_path):
    text = tmp_path / "text"
    trained = train_model(raw=text, output=tmp_path / "model", method="hmm", iterations=1, **inputs)
    assert " ".join(token.word for token in Tagger(trained).tag_text("rumahku karunya bukunya")[0]) == CUT
    as_corpus = train_model(text, method="hmm", iterations=1, **inputs)
    for other in as_corpus, bootstrap(raw=text, **inputs).model:
        assert Tokeniser.of_model(other) == Tokeniser.of_model(trained)
    assert as_corpus.settings["words"] == trained.settings["words"]

    embed_text(text, tmp_path / "a.vec", dimensions=2, **inputs)
    embed_text(text, tmp_path / "b.vec", dimensions=2, model=tmp_path / "model")
    assert (tmp_path / "a.vec").read_bytes() == (tmp_path / "b.vec").read_bytes()
    assert set(CUT.split()) <= {line.split()[0] for line in (tmp_path / "a.vec").read_text().splitlines()}

    align(text, text, output=None, target_tokens=tmp_path / "tokens", **inputs)
    cut = Tokeniser.of_model(trained).tokenise(text.read_text())
    assert [line.split() for line in (tmp_path / "tokens").read_text().splitlines()] == cut


def test_piped_text_lends_its_vocabulary_and_is_still_embedded(weaktag, inputs, tmp_path):
    text = tmp_path / "text"
    embed_text(text, tmp_path / "file.vec", dimensions=2, **inputs)
    options = "--lang", "Indonesian", "--dict", inputs["dictionary"], "--dimensions", 2
    assert (
        weaktag("embed", "-", *options, stdin=text.read_text()).stdout == (tmp_path / "file.vec").read_text()
    )


def test_a_model_excludes_other_sources_of_rules(inputs, tmp_path):
    with pytest.raises(UsageError, match="--lang and --dict do not go with it"):
        embed_text(tmp_path / "text", tmp_path / "out", model="model.wtag", **inputs)
