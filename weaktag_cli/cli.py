"""The ``weaktag`` command: the table of commands, and the one place where errors become exit codes."""

import atexit
import gc
import logging
import os
import signal
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperCommand, TyperOption

from weaktag_cli import __version__
from weaktag_cli.errors import UsageError, WeaktagError, log

COMMANDS = {
    "new": "new",
    "bootstrap": "bootstrap",
    "tag": "tag",
    "eval": "evaluate",
    "annotate": "annotate",
    "suggest": "suggest",
    "check": "check",
    "build-dict": "build_dict",
    "align": "align",
    "project": "project",
    "train": "train",
    "embed": "embed",
    "index": "index",
    "combine": "combine",
    "info": "info",
    "fetch": "fetch",
}
"""Command -> its module in ``commands``, which defines ``run`` and ``EXAMPLE``."""

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_QUIET_HELP = "Print only warnings and errors."


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"weaktag {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help=_QUIET_HELP)] = False,
) -> None:
    """Make a part-of-speech tagger from a dictionary, translations, raw text or a few tagged words."""
    log.setLevel(logging.WARNING if quiet else logging.INFO)


def _be_quiet(_context: object, _option: object, wanted: bool) -> None:
    if wanted:
        log.setLevel(logging.WARNING)


class _Command(TyperCommand):
    """A command that takes ``-q`` after its name too, and lists its options under their groups' titles."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        quiet = TyperOption(
            param_decls=["--quiet", "-q"],
            is_flag=True,
            expose_value=False,
            callback=_be_quiet,
            help=_QUIET_HELP,
        )
        self.params.append(quiet)

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                title = "Arguments" if parameter.param_type_name == "argument" else "Options"
                own_title = parameter.rich_help_panel if isinstance(parameter, TyperOption) else None
                groups.setdefault(own_title or title, []).append(record)
        for title, records in groups.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)


def build_app(commands: Iterable[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        callback=_root,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    for name in commands:
        module = import_module(f"weaktag_cli.commands.{COMMANDS[name]}")
        lines = "".join(f"\n  {line}" for line in module.EXAMPLE.splitlines())
        app.command(name, cls=_Command, epilog=f"\b\nExample:{lines}")(module.run)
    return app


class _Messages(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return ("warning: " if record.levelno >= logging.WARNING else "") + record.getMessage()


class _Once(logging.Filter):
    """A file that is read twice gives its warnings twice."""

    def __init__(self) -> None:
        super().__init__()
        self._seen: set[str] = set()

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno < logging.WARNING:
            return True
        is_new = record.getMessage() not in self._seen
        self._seen.add(record.getMessage())
        return is_new


def _stop(message: str, code: int) -> NoReturn:
    print("".join(c if c.isprintable() else repr(c)[1:-1] for c in message), file=sys.stderr)
    sys.exit(code)


def _exit_by_signal(signal_number: int) -> NoReturn:
    """End as a program without a handler would, so that shells and make see the signal."""
    signal.signal(signal_number, signal.SIG_DFL)
    os.kill(os.getpid(), signal_number)
    os._exit(128 + signal_number)


class _Signalled(BaseException):
    """Unwinds the stack, so that temporary files are removed, before the signal takes effect."""


def _unwind(signal_number: int, _frame: object) -> NoReturn:
    raise _Signalled(signal_number)


def main() -> None:
    if sys.platform == "win32":
        _stop("weaktag does not run on Windows itself. Run `wsl --install`, and install it in that Linux.", 1)
    # No BLAS thread pools: they slow start-up, and their size would change a model's bytes.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # Garbage collection during imports and at exit only slows a short run.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    handler = logging.StreamHandler()
    handler.setFormatter(_Messages())
    handler.addFilter(_Once())
    log.addHandler(handler)
    log.propagate = False
    for signal_number in (signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(signal_number) is not signal.SIG_IGN:
            signal.signal(signal_number, _unwind)
    named = next((word for word in sys.argv[1:] if not word.startswith("-")), "")
    try:
        try:
            build_app([named] if named in COMMANDS else COMMANDS)(prog_name="weaktag")
        finally:
            sys.stdout.flush()
    except _Signalled as signalled:
        _exit_by_signal(signalled.args[0])
    except WeaktagError as error:
        _stop(str(error), 2 if isinstance(error, UsageError) else 1)
    except MemoryError:
        _stop("weaktag ran out of memory", 1)
    except SystemExit as leaving:
        if isinstance(leaving.__context__, BrokenPipeError):  # Typer turns a closed pipe into exit 1
            _exit_by_signal(signal.SIGPIPE)
        raise
    except BrokenPipeError:
        _exit_by_signal(signal.SIGPIPE)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or the flush at exit would fail again
        _stop(f"{error.filename or 'weaktag'}: {error.strerror or error}", 1)
