import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError, WeaktagError
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.keytable import KeyTable
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.ecoc import LEARNERS, Options, banks, learning
from weaktag_cli.methods.ecoc.decoding import DECODINGS
from weaktag_cli.methods.predict import posteriors, predict
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.methods.training import train
from weaktag_cli.model import Model
from weaktag_cli.rawtext.embedding import embed_corpus

CLASSES = {
    "D": ["the", "a"],
    "N": ["dog", "cat", "man", "fish", "walk", "wug"],
    "P": ["we", "they"],
    "V": ["see", "eat", "hear", "fish", "walk", "blick"],
}
DICTIONARY = Dictionary.from_pairs(
    (word, tag) for tag, words in CLASSES.items() for word in words if word not in ("wug", "blick")
)
_rng = np.random.default_rng(0)
TAGGED = [
    [(str(_rng.choice(CLASSES[tag])), tag) for tag in tags] for tags in ["PVDN", "DNV", "PV", "DNVDN"] * 50
]
RAW = Corpus.from_words([word for word, _ in sentence] for sentence in TAGGED)


def trained(corpus=None, **options):
    return train("ecoc", corpus, **{"raw": RAW, "dictionary": DICTIONARY, "code_length": 7, **options})


def tags_of(model, *sentences):
    found = predict(model, Corpus.from_words(sentence.split() for sentence in sentences))
    return "".join(model.tags.names[tag] for tag in found)


def changed(model, **params):
    return replace(model, params=model.params | params)


@pytest.fixture(scope="module", params=LEARNERS)
def model(request):
    return Model.from_bytes(trained(learner=request.param).to_bytes())


@pytest.mark.parametrize("decoding", DECODINGS)
def test_context_settles_ambiguous_words_that_were_never_labelled(model, decoding):
    assert tags_of(changed(model, decoding=decoding), "we fish the walk", "the fish walk") == "PVDNDNV"


def test_unlisted_words_may_take_any_tag(model):
    assert tags_of(model, "they blick a wug") == "PVDN"


def test_only_an_unconstrained_model_leaves_the_dictionary(model):
    wrong = learning.pack_dictionary(Dictionary({"dog": ("D", "P")}), model.tags)
    misled = replace(model, arrays=Arrays(model.arrays | wrong))
    assert tags_of(misled, "we see the dog")[3] in "DP"
    assert tags_of(changed(misled, unconstrained=True), "we see the dog") == "PVDN"


@pytest.mark.parametrize("unconstrained", [False, True])
def test_the_callers_sets_replace_the_dictionarys(model, unconstrained):
    text = Corpus.from_tagged([[("we", "N"), ("fish", None), ("the", None), ("see", ["N", "P"])]])
    found = predict(changed(model, unconstrained=unconstrained), text, constrain=True)
    assert [model.tags.names[tag] for tag in found] == ["N", "V", "D", "N"]


def test_tags_depend_only_on_the_sentence_even_when_the_cache_overflows(model, monkeypatch):
    rng = np.random.default_rng(1)
    sentences = [" ".join(rng.choice([*RAW.vocab, "zzz"], length)) for length in (0, 1, 300, 0, 2, 7, 0)]
    expected = "".join(tags_of(model, sentence) for sentence in sentences)
    assert tags_of(model, *sentences) == expected
    monkeypatch.setattr(banks, "_CACHE_BYTES", 0)
    for module in "banks", "engine":
        monkeypatch.setattr(f"weaktag_cli.methods.ecoc.{module}.BLOCK_TOKENS", 3)
    assert tags_of(model, *sentences) == expected


def test_there_are_no_posteriors(model):
    with pytest.raises(UsageError, match="not probabilities"):
        posteriors(model, RAW)


def test_the_seed_decides_the_bytes():
    assert trained(seed=1).to_bytes() == trained(seed=1).to_bytes() != trained(seed=2).to_bytes()


def test_defaults_are_recorded_as_they_were_worked_out():
    settings = trained(code_length=None, learner="linear").settings
    assert (settings["code_length"], settings["threshold"]) == (20, 70)


def test_a_tagged_corpus_needs_no_dictionary():
    model = trained(Corpus.from_tagged(TAGGED), raw=None, dictionary=None)
    assert tags_of(model, "we fish the walk", "the fish walk") == "PVDNDNV"
    assert not model.params["choosing"]


def test_a_long_text_is_sampled(monkeypatch):
    monkeypatch.setattr(learning, "MAX_EXAMPLES", 200)
    model = trained()
    assert len(model.arrays["choosing.landmarks"]) == 200
    assert tags_of(model, "we fish the walk") == "PVDN"


def test_vectors_of_another_language_draw_a_warning(caplog):
    trained(vectors=embed_corpus(Corpus.from_words([["uno", "dos"] * 3])))
    assert "only 0% of the words have a vector" in caplog.text


def test_one_tag_is_too_few():
    with pytest.raises(WeaktagError, match="at least two"):
        trained(dictionary=Dictionary({"dog": ("N",)}))


@pytest.mark.parametrize(
    "options", [{"learner": "tree"}, {"decoding": "viterbi"}, {"code_length": 10**6}, {"threshold": -1}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(UsageError):
        Options(**options)


def test_damage_to_any_array_or_setting_is_refused(model):
    beyond = KeyTable.of_words(["dog"], [10**6]).slots
    damage = [
        ("codewords", model.arrays["codewords"] * 0),
        ("vectors.words", beyond),
        ("vectors.endings", beyond),
    ]
    for name, array in model.arrays.items():
        if not name.startswith(("known", "orthography.")):  # which are not the engine's
            damage += [(name, array[..., :-1]), (name, array.astype(np.float64))]
        if array.dtype == np.float32:
            damage += [(name, np.full_like(array, value)) for value in (np.nan, 1e30)]
    broken = [replace(model, arrays=Arrays(model.arrays | {name: array})) for name, array in damage]
    for each in [*broken, *(changed(model, **{name: "?"}) for name in model.params)]:
        with pytest.raises(InputError, match="the model is damaged"):
            load_engine(each)


def test_the_command_trains_a_model_that_tags_without_scikit_learn(weaktag, samples, tmp_path):
    inputs = ["--dict", samples / "wordlist.es.tsv", "--raw", samples / "bitext.es", "--lang", "es"]
    weaktag("train", "--method", "ecoc", *inputs, "--code-length", 12, "-o", tmp_path / "m")
    barred = "import sys; sys.modules.update(sklearn=None, scipy=None); import weaktag_cli.cli as c; c.main()"
    command = [sys.executable, "-c", barred, "tag", "-m", tmp_path / "m"]
    tagged = subprocess.run(command, input="El perro come.\n", capture_output=True, text=True, check=True)
    assert "perro/NOUN" in tagged.stdout
