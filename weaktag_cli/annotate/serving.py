"""Start the page, serve it until Ctrl-C, and leave the model with every answer in it."""

import logging
import os
import secrets
import shlex
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Sequence
from contextlib import ExitStack, suppress

import waitress

from weaktag_cli.annotate.project import Project
from weaktag_cli.annotate.server import MOST_REQUEST_BYTES, make_app
from weaktag_cli.annotate.session import Session
from weaktag_cli.annotate.store import Store
from weaktag_cli.annotate.trainer import Trainer
from weaktag_cli.errors import InputError, WeaktagError, log
from weaktag_cli.fileio.http_client import is_loopback
from weaktag_cli.fileio.locks import folder_lock
from weaktag_cli.languages import language_name
from weaktag_cli.stages.answer_files import TRAINED_ON
from weaktag_cli.tokeniser.tokeniser import Tokeniser


def annotate(
    folder: str,
    texts: Sequence[str],
    *,
    host: str,
    port: int,
    browser: bool,
    encoding: str | None,
    jobs: int | None,
) -> None:
    project, lock, token = Project.open(folder), threading.RLock(), secrets.token_urlsafe(16)
    lines = project.lines(texts, encoding, Tokeniser.of_model(project.model()))
    with ExitStack() as cleanup:
        listener = cleanup.enter_context(_listen(host, port))
        project.answers.mkdir(exist_ok=True)
        try:
            cleanup.enter_context(folder_lock(project.answers))
        except BlockingIOError:
            raise InputError(
                project.answers, None, "another weaktag annotate is using these answers"
            ) from None
        store = Store(project.answers)
        trainer = Trainer(project, store, lines, lock, jobs)
        lang = project.arguments.settings.lang
        app = make_app(Session(project, store, trainer), lock, token, host, lang, language_name(lang))
        logging.getLogger("waitress").setLevel(logging.ERROR)
        # Flask refuses a long request with words that the page can show; waitress stops a much longer one.
        server = waitress.create_server(
            app, sockets=[listener], max_request_body_size=10 * MOST_REQUEST_BYTES
        )
        threading.Thread(target=server.run, daemon=True).start()
        trainer.start()
        try:
            _announce(host, listener.getsockname()[1], token, browser, project)
            threading.Event().wait()
        except BaseException as stop:
            trainer.stop()
            with lock:  # so no further answer is taken
                _finish(project, store, trainer, is_urgent=stop.args != (signal.SIGINT,))
            raise


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise WeaktagError(f"cannot listen on {host}, port {port}: {cause}") from None


def _announce(host: str, port: int, token: str, browser: bool, project: Project) -> None:
    address = f"http://{f'[{host}]' if ':' in host else host}:{port}/?token={token}"
    print(address, flush=True)
    log.info("Open that address. Answers are kept in %s. Ctrl-C stops.", os.path.relpath(project.answers))
    if not is_loopback(host):
        log.warning("the page is not encrypted: anyone who can watch this network can read and change it")
    if browser and sys.stdout.isatty() and (sys.platform == "darwin" or "DISPLAY" in os.environ):
        with suppress(webbrowser.Error):
            webbrowser.open(address)


def _finish(project: Project, store: Store, trainer: Trainer, is_urgent: bool) -> None:
    if project.output and trainer.saved_version != store.version and not is_urgent:
        log.info("\nThe answers are saved. Training on the last of them; Ctrl-C again leaves that for later.")
        if trainer.rebuild():
            log.info("wrote %s", os.path.relpath(project.output))
    files = {option: project.answers / name for option, name in TRAINED_ON.items()}
    missing = [
        word
        for option, path in files.items()
        if path.exists() and path not in project.arguments.paths(option)
        for word in (f"--{option}", os.path.relpath(path))
    ]
    if missing:
        log.info("To build the same model again, bootstrap needs: %s", shlex.join(missing))
