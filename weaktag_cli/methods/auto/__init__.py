"""The best tagger that we know how to make from the data given."""

from dataclasses import dataclass

from weaktag_cli.formats.model import Model
from weaktag_cli.methods.auto.supervised import train_supervised
from weaktag_cli.methods.protocol import TrainingData


@dataclass(frozen=True)
class Options:
    iterations: int | None = None


def train(data: TrainingData, options: Options) -> Model:
    return train_supervised(data, options.iterations)
