"""A pipeline in the form in which it travels to other processes and machines."""

import json
import os
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import xxhash

from weaktag_cli.methods.registry import load_engine
from weaktag_cli.model import Model
from weaktag_cli.rawtext.contexts.settings import ContextSettings, is_address, without_login
from weaktag_cli.tagging.worker import Pipeline
from weaktag_cli.tokeniser.tokeniser import Tokeniser

if TYPE_CHECKING:
    from weaktag_cli.lexicon.dictionary import Dictionary


@dataclass(frozen=True)
class PortablePipeline:
    """It pickles with its model, dictionary and splits. Only a context index stays a file."""

    model: Model
    tokeniser: Tokeniser
    dictionary: "Dictionary | None"
    contexts: str | None
    context_settings: ContextSettings

    @classmethod
    def of(
        cls, pipeline: Pipeline, contexts: str | None = None, context_settings: ContextSettings | None = None
    ) -> "PortablePipeline":
        """``contexts`` and its settings are those that the pipeline was loaded with."""
        settings = context_settings or ContextSettings()
        if contexts is not None and not is_address(contexts):
            contexts = os.path.abspath(contexts)
        if settings.cache:
            settings = replace(settings, cache=os.path.abspath(settings.cache))
        return cls(pipeline.model, pipeline.tokeniser, pipeline.dictionary, contexts, settings)

    def load(self) -> Pipeline:
        pipeline = Pipeline(self.model, load_engine(self.model), self.tokeniser, self.dictionary)
        return pipeline.with_contexts(self.contexts, self.context_settings)

    def fingerprint(self) -> str:
        """It changes with whatever could change a tag, and not with the name of the model's file."""
        facts: list[object] = [self.dictionary and self.dictionary.entries]
        if self.contexts is not None:
            chosen = self.context_settings
            facts += [chosen.matches, chosen.threshold, chosen.queries, chosen.backoff]
            facts.append(
                without_login(self.contexts) if is_address(self.contexts) else version_of(self.contexts)
            )
        digest = xxhash.xxh3_128(self.model.to_bytes())
        digest.update(self.tokeniser.to_bytes())
        digest.update(json.dumps(facts, sort_keys=True).encode())
        return digest.hexdigest()


def version_of(path: str) -> list[int]:
    """A file's size and modification time, which show a change without reading it."""
    status = os.stat(path)
    return [status.st_size, status.st_mtime_ns]
