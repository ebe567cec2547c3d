"""Every service is the imitation on loopback, for the tests and for the commands that they start."""

import pytest

from benchmarks.services import Services
from weaktag_cli.fileio import http_client


@pytest.fixture(autouse=True)
def services(monkeypatch, tmp_path, samples):
    with Services() as running:
        for name, value in {**running.environment, "WEAKTAG_CACHE": str(tmp_path / "cache")}.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setattr(http_client, "FIRST_PAUSE", 0)
        monkeypatch.chdir(tmp_path)
        running.add_treebank("English-EWT", {"train": (samples / "en-train.conllu").read_bytes()})
        yield running


@pytest.fixture(scope="session")
def pairs(samples):
    sides = [(samples / f"bitext.{side}").read_text("utf-8").splitlines() for side in ("en", "es")]
    return list(zip(*sides, strict=True))


@pytest.fixture(scope="session")
def entries():
    def entry(word, pos, *forms, lang="Spanish", code="es"):
        return {
            "word": word,
            "pos": pos,
            "lang": lang,
            "lang_code": code,
            "forms": [{"form": f} for f in forms],
        }

    english = {**entry("house", "noun", lang="English", code="en"), "translations": [{"lang_code": "es"}]}
    return [entry("perro", "noun", "perros"), entry("comer", "verb", "comen"), english,
            entry("kuća", "noun", lang="Serbo-Croatian", code="sh")]  # fmt: skip
