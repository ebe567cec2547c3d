"""Part-of-speech taggers for languages with little or no labelled text.

The names in ``__all__`` are the public API. Each is imported when it is first used, so that importing the
package costs nothing. A new one goes both among the imports, for type checkers, and in ``_EXPORTS``.
"""

__version__ = "0.2.0"

TYPE_CHECKING = False  # type checkers take it for true, and `typing` is not imported
if TYPE_CHECKING:
    from weaktag_cli.api import Analysis as Analysis
    from weaktag_cli.api import Tagger as Tagger
    from weaktag_cli.api import Token as Token
    from weaktag_cli.errors import InputError as InputError
    from weaktag_cli.errors import UsageError as UsageError
    from weaktag_cli.errors import WeaktagError as WeaktagError
    from weaktag_cli.evaluation.check import Estimate as Estimate
    from weaktag_cli.evaluation.coverage import Account as Account
    from weaktag_cli.evaluation.report import write_report as write_report
    from weaktag_cli.evaluation.results import Evaluation as Evaluation
    from weaktag_cli.integrations.fetch import FetchSettings as FetchSettings
    from weaktag_cli.integrations.fetch import fetch_bible as fetch_bible
    from weaktag_cli.integrations.fetch import fetch_bitext as fetch_bitext
    from weaktag_cli.integrations.fetch import fetch_ntrex as fetch_ntrex
    from weaktag_cli.integrations.fetch import fetch_treebank as fetch_treebank
    from weaktag_cli.integrations.fetch import fetch_unimorph as fetch_unimorph
    from weaktag_cli.integrations.fetch import fetch_wiktionary as fetch_wiktionary
    from weaktag_cli.integrations.new.run import new_project as new_project
    from weaktag_cli.integrations.tag_shards import tag_shards as tag_shards
    from weaktag_cli.model import Model as Model
    from weaktag_cli.rawtext.contexts.settings import ContextSettings as ContextSettings
    from weaktag_cli.stages.bootstrap.run import Bootstrapped as Bootstrapped
    from weaktag_cli.stages.bootstrap.run import bootstrap as bootstrap
    from weaktag_cli.stages.build_dict import BuiltDictionary as BuiltDictionary
    from weaktag_cli.stages.build_dict import build_dictionary as build_dictionary
    from weaktag_cli.stages.check import check as check
    from weaktag_cli.stages.combine import Combination as Combination
    from weaktag_cli.stages.combine import combine_taggers as combine_taggers
    from weaktag_cli.stages.embed import embed_text as embed_text
    from weaktag_cli.stages.evaluate import evaluate as evaluate
    from weaktag_cli.stages.index import build_index as build_index
    from weaktag_cli.stages.info import describe as describe
    from weaktag_cli.stages.project import align as align
    from weaktag_cli.stages.project import project as project
    from weaktag_cli.stages.suggest import suggest as suggest
    from weaktag_cli.stages.tag import tag_files as tag_files
    from weaktag_cli.stages.train import train_model as train_model
    from weaktag_cli.tagging.shards import ShardReport as ShardReport
    from weaktag_cli.tagging.shards import ShardsFailed as ShardsFailed
    from weaktag_cli.transfer.projection import Projection as Projection
else:
    _EXPORTS = {
        "api": ["Analysis", "Tagger", "Token"],
        "errors": ["InputError", "UsageError", "WeaktagError"],
        "stages.info": ["describe"],
        "evaluation.report": ["write_report"],
        "evaluation.results": ["Evaluation"],
        "stages.evaluate": ["evaluate"],
        "model": ["Model"],
        "integrations.fetch": [
            "FetchSettings",
            "fetch_bible",
            "fetch_bitext",
            "fetch_ntrex",
            "fetch_treebank",
            "fetch_unimorph",
            "fetch_wiktionary",
        ],
        "integrations.new.run": ["new_project"],
        "integrations.tag_shards": ["tag_shards"],
        "stages.build_dict": ["BuiltDictionary", "build_dictionary"],
        "stages.train": ["train_model"],
        "stages.index": ["build_index"],
        "rawtext.contexts.settings": ["ContextSettings"],
        "stages.embed": ["embed_text"],
        "evaluation.coverage": ["Account"],
        "stages.bootstrap.run": ["Bootstrapped", "bootstrap"],
        "stages.combine": ["Combination", "combine_taggers"],
        "stages.project": ["align", "project"],
        "stages.suggest": ["suggest"],
        "stages.check": ["check"],
        "evaluation.check": ["Estimate"],
        "tagging.shards": ["ShardReport", "ShardsFailed"],
        "stages.tag": ["tag_files"],
        "transfer.projection": ["Projection"],
    }
    _HOMES = {name: module for module, names in _EXPORTS.items() for name in names}
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib import import_module

        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
