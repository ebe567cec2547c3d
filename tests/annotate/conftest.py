import json
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from weaktag_cli import bootstrap, train_model

ARGUMENTS = [
    "--lang", "es", "--dict", "wordlist.es.tsv", "--source", "bitext.en", "--target", "bitext.es",
    "--source-model", "en.wtag",
]  # fmt: skip


class Server:
    """``weaktag annotate`` as a user starts it."""

    def __init__(self, folder, *args, before=None):
        self.folder, self.answers = folder, folder / "model-answers"
        command = [sys.executable, "-m", "weaktag_cli", "annotate", *map(str, args)]

        def prepare():
            signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background jobs ignore it
            if before:
                before()

        self.process = subprocess.Popen(
            command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=prepare
        )
        self.address = self.process.stdout.readline().strip()
        assert self.address, self.process.stderr.read()
        self.url = urlsplit(self.address)

    def request(self, path, body=None, headers=None, query=None):
        connection = HTTPConnection(self.url.hostname, self.url.port, timeout=60)
        data = body if isinstance(body, bytes | None) else json.dumps(body).encode()
        target = f"{path}?{self.url.query if query is None else query}"
        connection.request(
            "POST" if data else "GET", target, data, {"Content-Type": "application/json", **(headers or {})}
        )
        response = connection.getresponse()
        content = response.read()
        connection.close()
        return response, content

    def post(self, name, code=200, tab="one", **body):
        response, content = self.request(f"/api/{name}", {"tab": tab, **body})
        assert response.status == code, content
        return json.loads(content)

    def answer(self, state, answer=None, **more):
        question = state["question"]
        place = {"sentence": question["sentence"]["id"], "word": question["word"]}
        return self.post("answer", **place, answer=answer or question["tags"][0], **more)

    def wait_for(self, wanted):
        for _ in range(1200):
            if wanted(status := json.loads(self.request("/api/status")[1])):
                return status
            time.sleep(0.1)
        raise AssertionError(status)

    def stop(self, signal_number):
        self.process.send_signal(signal_number)
        return self.process.communicate(timeout=120)[1]


@pytest.fixture(scope="session")
def built_project(samples, tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    for name in "wordlist.es.tsv", "bitext.en", "bitext.es":
        shutil.copy(samples / name, folder)
    train_model(samples / "en-train.conllu", folder / "en.wtag", lang="en")
    bootstrap(
        "es",
        dictionary=folder / "wordlist.es.tsv",
        source=folder / "bitext.en",
        target=folder / "bitext.es",
        source_model=folder / "en.wtag",
        output=folder / "model.wtag",
    )
    return folder


@pytest.fixture
def project(built_project, tmp_path):
    """A copy, so every test also shows that a project can be moved."""
    return shutil.copytree(built_project, tmp_path / "my project")


@pytest.fixture
def arguments():
    return ARGUMENTS


@pytest.fixture
def serve(project):
    started = []

    def start(*args, **options):
        started.append(Server(project, *args, **options))
        return started[-1]

    yield start
    for server in started:
        server.process.terminate()
        with suppress(ValueError):
            assert "Traceback" not in server.process.communicate(timeout=60)[1]
