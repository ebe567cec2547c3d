"""The table of methods and engines. Modules are imported when first used, to keep start-up short."""

from importlib import import_module
from typing import TYPE_CHECKING

from weaktag_cli.errors import InputError, UsageError

if TYPE_CHECKING:
    from weaktag_cli.methods.protocol import Engine, Method
    from weaktag_cli.model import Model


METHODS = {
    "auto": "auto",
    "perceptron": "perceptron",
    "hbal": "hbal",
    "crf": "crf",
    "hmm": "hmm",
    "shmm": "hmm",
    "hmm-me": "hmm",
    "shmm-me": "hmm",
    "maxent": "maxent",
    "ecoc": "ecoc",
}
"""Method -> the module that defines it."""

ENGINES = {
    "linear": "linear.engine",
    "hmm": "hmm.engine",
    "maxent": "maxent.engine",
    "ecoc": "ecoc.engine",
    "stacked": "stacked.engine",
}


def method_named(name: str) -> "Method":
    if name not in METHODS:
        raise UsageError(f"there is no method {name!r}; choose from {', '.join(METHODS)}")
    return import_module(f"weaktag_cli.methods.{METHODS[name]}").METHODS[name]


def load_engine(model: "Model") -> "Engine":
    """Check every array of the model and make it ready to tag."""
    if model.engine not in ENGINES:
        raise InputError(
            model.path, None, f"the model needs the engine {model.engine!r:.40}; upgrade weaktag"
        )
    from weaktag_cli.lexicon.orthography import Orthography
    from weaktag_cli.methods.spelled import SpelledEngine

    with model.checking():
        engine = import_module(f"weaktag_cli.methods.{ENGINES[model.engine]}").load(model)
    orthography = Orthography.of_model(model)
    return SpelledEngine(engine, orthography) if orthography.variants else engine
