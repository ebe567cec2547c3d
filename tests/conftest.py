import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def pytest_make_parametrize_id(val, argname):
    """Keep bytes out of test names: gzip's hold the time, and parallel workers must agree on the names."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session")
def samples():
    return ROOT / "data_samples"


@pytest.fixture(scope="session")
def real_data():
    """The folder of real corpora; tests that need it are skipped where it is absent."""
    folder = Path(os.environ.get("WEAKTAG_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the real corpora are not here")
    return folder


@pytest.fixture(scope="session")
def weaktag():
    """Run the command as a user would. Output is text, unless ``stdin`` is bytes."""

    def run(*args, stdin="", code=0, env=None, cwd=None):
        text = isinstance(stdin, str)
        done = subprocess.run(
            [sys.executable, "-m", "weaktag_cli", *map(str, args)],
            input=stdin.encode() if text else stdin,
            capture_output=True,
            env={**os.environ, **(env or {})},
            cwd=cwd,
            timeout=300,
        )
        done.stderr = done.stderr.decode()
        if text:
            done.stdout = done.stdout.decode()
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == code, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def sample_models(samples, tmp_path_factory):
    """``sample_models("es")`` is the path of a small model, trained once for each language and options."""
    from weaktag_cli import train_model

    @cache
    def model(lang, method="perceptron", **options):
        path = tmp_path_factory.mktemp("model") / f"{lang}.wtag"
        corpus = samples / {"en": "en-train.conllu", "es": "es-dev.conllu"}[lang]
        train_model(corpus, path, method=method, lang=lang, **options)
        return path

    return model


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def save(content, name="list.tsv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save
