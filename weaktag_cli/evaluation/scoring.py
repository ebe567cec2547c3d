"""From a tagger's output to the figures of an evaluation."""

from dataclasses import dataclass, replace

from weaktag_cli.corpus import Corpus, Offsets
from weaktag_cli.evaluation.document import Document
from weaktag_cli.evaluation.matching import SpanMatch, match_in_order
from weaktag_cli.evaluation.outcome import Outcome
from weaktag_cli.evaluation.results import Evaluation
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.protocol import Engine
from weaktag_cli.model import Model


def summarise(outcome: Outcome, model: Model | None, unknown_threshold: int, lang: str | None) -> Evaluation:
    unknown = None
    if model:
        rare = model.training_counts(outcome.gold.vocab) <= unknown_threshold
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

    def tagged_by(self, model: Model, engine: Engine | None = None) -> "Prediction":
        """The same words, with the model's tags."""
        return replace(
            self, corpus=self.corpus.labelled(model.tags, predict(model, self.corpus, engine=engine))
        )
