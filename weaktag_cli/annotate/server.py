"""The page's addresses, and who may use them."""

import hmac
import ipaddress
import threading
from collections.abc import Callable
from typing import Annotated, Literal, TypeVar
from urllib.parse import urlsplit

import msgspec
from flask import Flask, Response, abort, jsonify, render_template, request
from werkzeug.exceptions import HTTPException

from weaktag_cli.annotate.session import Conflict, Json, Session
from weaktag_cli.annotate.tag_names import PLAIN_TAGS
from weaktag_cli.errors import UsageError, WeaktagError, log
from weaktag_cli.fileio.http_client import is_loopback

MOST_REQUEST_BYTES = 200_000

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class _FromTab(msgspec.Struct, kw_only=True):
    tab: Annotated[str, msgspec.Meta(max_length=64)]
    mode: Literal["teach", "check"] = "teach"


class _Answer(_FromTab, kw_only=True):
    sentence: str
    word: int
    answer: str
    always: bool = False


class _Correction(_FromTab, kw_only=True):
    sentence: str
    tags: dict[int, str | None]


class _Cut(_FromTab, kw_only=True):
    sentence: str
    first: int
    last: int
    typed: str


class _Text(msgspec.Struct):
    text: str


class _Sentence(msgspec.Struct):
    sentence: str


_Body = TypeVar("_Body")


def _is_own_host(named: str, host: str) -> bool:
    """Another site can point its name at this machine, so only numbers and our own name pass."""
    try:
        name = urlsplit(f"//{named}").hostname or ""
        return (
            is_loopback(name)
            or name == host.lower()
            or (not is_loopback(host) and bool(ipaddress.ip_address(name)))
        )
    except ValueError:
        return False


def make_app(session: Session, lock: threading.RLock, token: str, host: str, lang: str, title: str) -> Flask:
    app = Flask(__name__, static_folder="page", static_url_path="/page", template_folder="page")
    app.config["MAX_CONTENT_LENGTH"] = MOST_REQUEST_BYTES

    @app.before_request
    def guard() -> None:
        named = request.headers.get("Host", "")
        if not _is_own_host(named, host):
            abort(403, "This page answers only at its own address.")
        if request.headers.get("Origin", f"http://{named}") != f"http://{named}":
            abort(403, "This page answers no other site.")
        if not hmac.compare_digest(request.args.get("token", "").encode(), token.encode()):
            abort(403, "Open the whole address that weaktag annotate printed when it last started.")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.errorhandler(HTTPException)
    def refused(error: HTTPException) -> tuple[Response, int]:
        cause = "That is too much text at once." if error.code == 413 else error.description
        body = (
            jsonify(error=cause)
            if request.path.startswith("/api/")
            else Response(cause, mimetype="text/plain")
        )
        return body, error.code or 400

    @app.errorhandler(WeaktagError)
    @app.errorhandler(OSError)
    def failed(error: Exception) -> tuple[Response, int]:
        if isinstance(error, Conflict | UsageError):
            return jsonify(error=str(error)), 409 if isinstance(error, Conflict) else 400
        log.warning("%s", error)
        return jsonify(error=f"Not saved. {error}"), 500

    @app.get("/")
    def page() -> str:
        tags = [plain._asdict() for plain in PLAIN_TAGS]
        return render_template("index.html", token=token, lang=lang, title=title, tags=tags)

    @app.get("/api/status")
    def status() -> Json:
        with lock:
            return session.status()

    def post(name: str, kind: type[_Body], act: Callable[[_Body], Json]) -> None:
        def view() -> Json:
            if not request.is_json:
                abort(415, "Send JSON.")
            try:
                body = msgspec.json.decode(request.get_data(), type=kind)
            except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
                abort(400, f"The request is not understood: {error}")
            with lock:
                return act(body)

        app.add_url_rule(f"/api/{name}", name, view, methods=["POST"])

    post("state", _FromTab, lambda b: session.state(b.tab, b.mode))
    post("answer", _Answer, lambda b: session.answer(b.tab, b.mode, b.sentence, b.word, b.answer, b.always))
    post("correct", _Correction, lambda b: session.correct(b.tab, b.mode, b.sentence, b.tags))
    post("mend", _Cut, lambda b: session.mend(b.tab, b.sentence, b.first, b.last, b.typed))
    post("undo", _FromTab, lambda b: session.undo(b.tab, b.mode))
    post("sentence", _Sentence, lambda b: session.sentence(b.sentence))
    post("tag", _Text, lambda b: session.tag(b.text))
    return app
