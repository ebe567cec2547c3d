"""The table of methods and engines. Modules are imported when first used, to keep start-up short."""

from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from weaktag_cli.errors import InputError, UsageError

if TYPE_CHECKING:
    from weaktag_cli.methods.protocol import Engine
    from weaktag_cli.model import Model


@dataclass(frozen=True)
class Method:
    module: str
    inputs: frozenset[str]  # the optional inputs that it uses; any other is refused, not ignored
    function: str = "train"


def _method(module: str, inputs: str, function: str = "train") -> Method:
    return Method(module, frozenset(inputs.split()), function)


METHODS = {
    "auto": _method("auto", "dict raw vectors dev clues"),
    "perceptron": _method("perceptron", "dict raw vectors dev auto"),
    "hbal": _method("hbal", "dict raw vectors dev"),
    "crf": _method("crf", "dict raw vectors dev"),
    "hmm": _method("hmm", "dict raw", "train_hmm"),
    "shmm": _method("hmm", "dict raw", "train_shmm"),
    "hmm-me": _method("hmm", "dict raw", "train_hmm_me"),
    "shmm-me": _method("hmm", "dict raw", "train_shmm_me"),
    "maxent": _method("maxent", ""),
    "ecoc": _method("ecoc", "dict raw vectors"),
}

ENGINES = {
    "linear": "linear.engine",
    "hmm": "hmm.engine",
    "maxent": "maxent.engine",
    "ecoc": "ecoc.engine",
}


def method_named(name: str) -> tuple[Method, ModuleType]:
    if name not in METHODS:
        raise UsageError(f"there is no method {name!r}; choose from {', '.join(METHODS)}")
    return METHODS[name], import_module(f"weaktag_cli.methods.{METHODS[name].module}")


def load_engine(model: "Model") -> "Engine":
    """Check every array of the model and make it ready to tag."""
    if model.engine not in ENGINES:
        raise InputError(
            model.path, None, f"the model needs the engine {model.engine!r:.40}; upgrade weaktag"
        )
    with model.checking():
        return import_module(f"weaktag_cli.methods.{ENGINES[model.engine]}").load(model)
