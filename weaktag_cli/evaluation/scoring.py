"""From a tagger's output to the figures of an evaluation."""

from dataclasses import dataclass, replace

import numpy as np

from weaktag_cli.corpus import Corpus, Offsets
from weaktag_cli.evaluation.document import Document
from weaktag_cli.evaluation.matching import SpanMatch, match_in_order
from weaktag_cli.evaluation.outcome import Outcome
from weaktag_cli.evaluation.results import Evaluation
from weaktag_cli.formats.annotation import Columns
from weaktag_cli.lexicon.orthography import Orthography
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.protocol import Engine
from weaktag_cli.model import Model
from weaktag_cli.morphology import load_morphology
from weaktag_cli.tagset import Tagset


def summarise(outcome: Outcome, model: Model | None, unknown_threshold: int, lang: str | None) -> Evaluation:
    unknown = None
    if model:
        rare = (
            model.training_counts(Orthography.of_model(model).spell_all(outcome.gold.vocab))
            <= unknown_threshold
        )
        unknown = outcome.group(rare[outcome.gold.words])
    return Evaluation(
        accuracy=outcome.accuracy(),
        words=int(outcome.counted.sum()),
        correct=int(outcome.right.sum()),
        unlabelled=int((outcome.expected < 0).sum()),
        ignored=int(outcome.ignored.sum()),
        unknown_accuracy=unknown.accuracy if unknown else None,
        unknown_words=unknown.words if unknown else None,
        tags=outcome.tag_scores(),
        confusions=outcome.confusions(),
        costliest_words=outcome.costliest_words(lang),
    )


@dataclass(frozen=True)
class Prediction:
    corpus: Corpus  # with the predicted tags
    partners: Offsets  # [gold word] its place in that corpus, or -1
    match: SpanMatch | None

    @classmethod
    def of(cls, gold: Document, predicted: Document, by_spans: bool) -> "Prediction":
        match = SpanMatch.of(gold, predicted) if by_spans else None
        return cls(predicted.corpus, match.partners if match else match_in_order(gold, predicted), match)

    def columns_of(self, model: Model) -> Columns:
        """Every column that the model fills, given that these are its tags."""
        tags, morphology = self.corpus.gold(), load_morphology(model)
        found = morphology.analyse_corpus(self.corpus, tags) if morphology else {}
        found[model.column] = [model.tags.names[tag] for tag in tags.tolist()]
        return {name: [*values] for name, values in found.items()}

    def in_column(self, values: list[str | None]) -> "Prediction":
        """The same words, with the values of another column for their tags."""
        tags = Tagset(sorted({value for value in values if value and value != "_"}))
        ids = np.array([tags.ids.get(value or "_", -1) for value in values], np.int32)
        return replace(self, corpus=self.corpus.labelled(tags, ids))

    def tagged_by(self, model: Model, engine: Engine | None = None) -> "Prediction":
        """The same words, with the model's tags."""
        return replace(
            self, corpus=self.corpus.labelled(model.tags, predict(model, self.corpus, engine=engine))
        )
