import pytest

from weaktag_cli import train_model


@pytest.fixture(scope="session")
def translation(samples, tmp_path_factory):
    """The arguments of ``bootstrap`` for the sample bitext."""
    model = tmp_path_factory.mktemp("source") / "en.wtag"
    train_model(samples / "en-train.conllu", model, lang="en")
    return {"source": samples / "bitext.en", "target": samples / "bitext.es", "source_model": model}
