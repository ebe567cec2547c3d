"""The web source, against a loopback server that follows SearXNG's documentation of its search API."""

import json
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.fileio import http_client
from weaktag_cli.rawtext.contexts import searxng
from weaktag_cli.rawtext.contexts.searxng import SearchClient
from weaktag_cli.rawtext.contexts.settings import ContextSettings
from weaktag_cli.rawtext.contexts.web import MAX_PAGES, WebSource, phrase_query


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        state, url = self.server.state, urlsplit(self.path)
        form = dict(parse_qsl(url.query))
        state.requests.append({**form, "time": time.monotonic(), "login": self.headers["Authorization"]})
        if state.script:
            step = state.script.pop(0)
            return step(self) if callable(step) else self.answer(*step)
        if url.path not in ("/", "/search"):
            return self.answer(404)
        if form.get("format", "html") not in state.formats:
            return self.answer(403, b"<title>403 Forbidden</title>")
        page = int(form.get("pageno", 1))
        results = [
            {"url": f"page/{page}/{n}", "title": title, "content": content, "engine": "mock"}
            for hits in state.pages[page - 1 : page]
            for n, (title, content) in enumerate(hits)
        ]
        body = {"query": form["q"], "results": results, "answers": [], "unresponsive_engines": state.down}
        return self.answer(200, json.dumps(body).encode())

    def answer(self, status, body=b"", headers=None):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **(headers or {})}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.handle_error = lambda *_: None  # clients that time out hang up
        running.state = SimpleNamespace(
            url=f"http://127.0.0.1:{running.server_port}",
            formats=["html", "json"],
            pages=[[("a title", "a snippet")]],
            down=[],
            script=[],
            requests=[],
        )
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running.state
        running.shutdown()


@pytest.fixture
def client(server, tmp_path):
    def make(url=None, lang=None, **settings):
        chosen = ContextSettings(**{"cache": str(tmp_path / "cache"), "rate": 1e9, **settings})
        return SearchClient(url or server.url, chosen, lang)

    return make


@pytest.fixture
def pauses(monkeypatch):
    """The client's sleeps, recorded and not slept."""
    slept = []
    clock = SimpleNamespace(
        sleep=lambda s: s > 0.01 and slept.append(s), monotonic=time.monotonic, time=time.time
    )
    monkeypatch.setattr(http_client, "time", clock)
    return slept


def source(client, vocabulary):
    def known(words):
        return np.array([word in vocabulary.split() for word in words], bool)

    return WebSource(client, known, lambda pieces: [piece.split() for piece in pieces])


HIT = [("page/1/0", "a title", "a snippet")]


def test_the_request_is_as_documented(server, client):
    assert client(server.url + "/search?engines=mock", "es").search('"año * &x=1#"', 1) == HIT
    expected = {"q": '"año * &x=1#"', "format": "json", "pageno": "1", "language": "es", "engines": "mock"}
    assert expected.items() <= server.requests[0].items()


@pytest.mark.parametrize(
    ("words", "query"),
    [
        (("a", "b", None, "c", "d"), '"a b * c d"'),
        (('"', 'x"y', "“z”", None), '"x y z *"'),
        (("!images", "!!g", "!", None), '"images g *"'),
        ((":fr", "<3", "site:example", None), '"fr 3 site example *"'),
        (("*", "a*b", "-c", None), '"a b c *"'),
        (("x\n!go", "\\", "n't", "IL-2.5", None), '"x go n\'t IL-2.5 *"'),
        (("", "", "किताब", None, None), '"किताब * *"'),
        (("*", None, None), None),
        (("x" * 65, "a", None), None),
    ],
)
def test_the_users_words_are_never_syntax(words, query):
    assert phrase_query(words) == query


def test_matches_are_cut_from_titles_and_snippets(server, client):
    server.pages = [
        [
            ("by an U x", "so by an U x and is &amp; U x"),
            ("by odd U x", "an ... by U x or by an U y"),
            ("", None),
        ]
    ]
    found = source(client(), "by an is &").matches((None, None, "U", "x"), 5)
    assert found == [(("by", "an"), 2), (("is", "&"), 1)]


def test_text_without_spaces_is_cut_in_every_way_into_known_words(server, client):
    server.pages = [[("", "我们喜欢 熊猫 的照片。")]]
    web = source(client(), "我们 们 喜欢 喜 欢 的 照片")
    assert set(dict(web.matches((None, None, "熊猫", "的"), 9))) == {
        ("我们", "喜欢"),
        ("们", "喜欢"),
        ("喜", "欢"),
    }
    assert web.matches(("喜欢", "熊猫", None, None), 9) == [(("的", "照片"), 1)]
    assert web.matches(("我们", None, "熊猫"), 9) == [(("喜欢",), 1)]


@pytest.mark.parametrize(("n_pages", "wanted", "n_asked"), [(9, 2, 2), (2, 9, 3), (9, 9, MAX_PAGES)])
def test_paging_stops_with_enough_matches_or_no_results(server, client, n_pages, wanted, n_asked):
    server.pages = [[("", f"U {n}")] for n in range(n_pages)]
    found = source(client(), "0 1 2 3 4 5 6 7 8").matches(("U", None), wanted)
    assert [request["pageno"] for request in server.requests] == [str(n + 1) for n in range(n_asked)]
    assert len(found) == min(n_pages, n_asked)


def test_a_repeated_page_is_counted_once(server, client):
    server.script = [(200, b'{"results": [{"url": "u", "title": "U a"}, 7]}')] * 5
    assert source(client(), "a").matches(("U", None), 9) == [(("a",), 1)]
    assert len(server.requests) == 2


def test_the_cache_outlives_the_client_and_the_server(server, client, tmp_path):
    client().search("q", 1)
    server.formats = []
    later = client()
    assert (later.search("other", 1), later.search("q", 1), len(server.requests)) == ([], HIT, 2)
    server.formats = ["json"]
    [entry] = (tmp_path / "cache").rglob("*.json")
    entry.write_text('{"resu')
    assert (client().search("q", 1), len(server.requests)) == (HIT, 3)


def test_an_empty_answer_from_failing_engines_is_not_kept(server, client, caplog):
    server.pages, server.down = [], [["mock", "CAPTCHA"]]
    asking = client()
    assert asking.search("q", 1) == asking.search("q", 1) == []
    assert (len(server.requests), len(caplog.records)) == (2, 1)


def test_the_rate_holds_across_threads(server, client):
    asking, start = client(rate=20), time.monotonic()
    threads = [threading.Thread(target=asking.search, args=(f"q{n}", 1)) for n in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert [request["time"] - start >= n / 20 for n, request in enumerate(server.requests)] == [True] * 4


def test_retries_back_off_and_obey_retry_after(server, client, pauses, caplog):
    later = formatdate(time.time() + 60, usegmt=True)
    server.script = [(429, b"", {"Retry-After": "7"}), (502,), (503, b"", {"Retry-After": later})]
    assert client().search("q", 1) == HIT
    assert pauses == [7, 2, pytest.approx(55, abs=6)]
    assert not caplog.records


def stall(handler):
    time.sleep(0.5)


def drip(handler):
    handler.answer(200, b"", {"Content-Length": 99})
    for _ in range(99):
        handler.wfile.write(b" ")
        time.sleep(0.02)


@pytest.mark.parametrize(
    ("step", "n_requests", "cause"),
    [
        ((403,), 1, "search.formats"),
        ((404,), 1, "404 Not Found"),
        ((302, b"", {"Location": "/elsewhere?q=x"}), 1, "redirects to /elsewhere;"),
        ((429,), 4, "--context-rate"),
        ((429, b"", {"Retry-After": "86400"}), 1, "429"),
        ((500,), 4, "500"),
        ((200, b"<html>"), 4, "not JSON"),
        ((200, b"[" * 100_000), 4, "not JSON"),
        ((200, b'{"results": 3}'), 4, "no list of results"),
        ((200, b" " * (searxng.MAX_ANSWER_BYTES + 1)), 1, "over"),
        (lambda handler: None, 4, "no answer ("),
        (stall, 4, "no answer in 0.15 s"),
        (drip, 4, "no answer in 0.15 s"),
    ],
)
def test_a_failing_server_is_named_once_and_left_alone(
    server, client, pauses, caplog, step, n_requests, cause
):
    server.script = [step] * 9
    asking = client(timeout=0.15 if step in (stall, drip) else 10)
    assert asking.search("q", 1) == asking.search("r", 1) == []
    assert len(server.requests) == n_requests
    assert all(later == 2 * earlier for earlier, later in pairwise(pauses))
    [warning] = caplog.messages
    assert cause in warning


def test_a_password_is_sent_but_never_shown(server, client, caplog):
    server.script = [(401,)]
    client(server.url.replace("//", "//me:s%40cret@")).search("q", 1)
    assert server.requests[0]["login"] == "Basic bWU6c0BjcmV0"
    assert "401" in caplog.text
    assert "cret" not in caplog.text


def test_a_loopback_server_is_never_asked_through_a_proxy(server, client, monkeypatch):
    monkeypatch.setenv("http_proxy", server.url)
    monkeypatch.setenv("no_proxy", "")
    server.script = [
        lambda handler: handler.answer(200, json.dumps({"results": [{"url": handler.path}]}).encode())
    ]
    [(path, _, _)] = client().search("q", 1)
    assert path.startswith("/search?")  # a proxy is sent the whole URL


@pytest.mark.parametrize("url", ["ftp://127.0.0.1", "http://", "http://127.0.0.1:port", "http://[::1"])
def test_bad_addresses(client, url):
    with pytest.raises(UsageError, match="an address such as"):
        client(url)


def test_an_unusable_cache_is_refused_before_any_request(client, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="--context-cache"):
        client(cache=str(tmp_path / "file"))


def test_tagging_through_the_server_and_without_it(server, weaktag, samples, tmp_path):
    weaktag("train", samples / "en-train.conllu", "--method", "maxent", "-o", tmp_path / "m")
    server.pages = [[("We will zorp the door.", "They will zorp a book. You can zorp the car.")]]
    tag = ("tag", "-m", tmp_path / "m", "--input-format", "tokens")
    web = ("--contexts", server.url, "--context-rate", 1000, "--context-cache")
    text = "and zorp now .\n"
    plain = weaktag(*tag, stdin=text).stdout
    assert ("zorp/VERB" in plain, server.requests) == (False, [])
    assert "zorp/VERB" in weaktag(*tag, *web, tmp_path / "a", stdin=text).stdout
    assert '"* * zorp now"' in [request["q"] for request in server.requests]
    server.formats = ["html"]
    refused = weaktag(*tag, *web, tmp_path / "b", stdin=text)
    assert (refused.stdout, refused.stderr.count("403 Forbidden")) == (plain, 1)


def test_a_login_reaches_the_server_but_no_report_and_answers_go_to_the_shared_cache(
    weaktag, server, sample_models, tmp_path
):
    (tmp_path / "gold").write_text("I\tPRON\nsaw\tVERB\nzorbs\tNOUN\ntoday\tNOUN\n")
    url = server.url.replace("://", "://someone:hunter@2@")
    options = "--contexts", url, "--context-rate", 1000, "--json", "--report", tmp_path / "page.html"
    env = {"WEAKTAG_CACHE": str(tmp_path / "cache")}
    done = weaktag("eval", tmp_path / "gold", "-m", sample_models("en"), *options, env=env)
    assert server.requests[0]["login"] == "Basic c29tZW9uZTpodW50ZXJAMg=="
    assert json.loads(done.stdout)["settings"]["contexts"] == server.url
    for shown in done.stdout, done.stderr, (tmp_path / "page.html").read_text("utf-8"):
        assert "someone" not in shown
        assert "hunter" not in shown
    assert list((tmp_path / "cache" / "contexts").rglob("*.json"))


@pytest.mark.parametrize(("lang", "sent"), [("pt_BR", "pt-BR"), ("sr-Latn", "sr"), ("My language", None)])
def test_the_language_is_one_that_the_server_accepts(server, client, lang, sent):
    client(server.url, lang).search("word", 1)
    assert server.requests[0].get("language") == sent
