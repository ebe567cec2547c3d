import pickle

import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError
from weaktag_cli.fileio import container
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.methods.training import train
from weaktag_cli.model import Model, find_model


@pytest.fixture(scope="module")
def model():
    corpus = Corpus.from_tagged([[("l'", "D"), ("été", "N"), ("été", "V")]])
    return train("perceptron", corpus, column="xpos", lang="fr")


def test_saving_loading_and_pickling_keep_every_byte(model, tmp_path):
    model.save(tmp_path / "m")
    loaded = Model.load(tmp_path / "m")
    assert (list(loaded.tags), loaded.column, loaded.lang) == (["D", "N", "V"], "xpos", "fr")
    assert loaded.training_counts(["l’", "e\u0301te\u0301", "hiver"]).tolist() == [1, 2, 0]
    assert pickle.loads(pickle.dumps(loaded)).to_bytes() == model.to_bytes() == (tmp_path / "m").read_bytes()


@pytest.mark.parametrize(
    "change",
    [{"tags": []}, {"tags": ["D", "D", "V"]}, {"tags": ["D", "N", "a\tb"]}, {"tags": ["D", "N", 1]},
     {"tags": ["D", "N", "\ud800"]}, {"tags": ["D", "N"]}, {"column": "feats"}, {"lang": 1}, {"params": []},
     {"params": {}}, {"engine": None}],
)  # fmt: skip
def test_faulty_settings_are_refused_under_a_right_checksum(model, change):
    data = b"".join(container.pack(container.MODEL, model.meta() | change, model.arrays))
    with pytest.raises(InputError, match=r"^m: the model is damaged"):
        load_engine(Model.from_bytes(data, "m"))


def test_a_later_engine_asks_for_an_upgrade(model):
    data = b"".join(container.pack(container.MODEL, model.meta() | {"engine": "later"}, model.arrays))
    with pytest.raises(InputError, match="upgrade weaktag"):
        load_engine(Model.from_bytes(data))


def test_where_the_model_is_found(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("WEAKTAG_MODEL", raising=False)
    with pytest.raises(InputError, match="no model here"):
        find_model(None)
    with pytest.raises(InputError, match="cannot read the model"):
        Model.load("model.wtag")
    (tmp_path / "model.wtag").touch()
    assert find_model(None) == "model.wtag"
    monkeypatch.setenv("WEAKTAG_MODEL", "set.wtag")
    assert (find_model(None), find_model("given.wtag")) == ("set.wtag", "given.wtag")
