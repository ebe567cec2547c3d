"""Tagging without disambiguation, by constrained error-correcting output codes.

Zhou, Xu, Zhang and He, "Weakly Supervised POS Tagging without Disambiguation", Algorithms 1 and 2. Each
column of a random code splits the tags in two, and an SVM learns the split from the vectors of a word and
its two neighbours. A word is an example only if all its candidates are on one side, so no tag is ever
guessed in training. In tagging, a word takes the candidate whose codeword is nearest the SVMs' outputs.

Where we depart from the paper:

- A word is never an example for a column that separates its candidates, so its own vector says little about
  the choice among them, and drowns its neighbours'. That choice is made by SVMs that see it scaled down. A
  second bank of SVMs, which sees it in full, serves words that may take any tag.
- Examples are weighted against the frequent ones, and each SVM's outputs are centred on the training text.
  Otherwise a tag that few words have alone (VBP, TO) always loses to its better attested rival.
- Of many random columns that reach the threshold, those least like each other are taken, not the first.
- The kernel is approximated (Nyström) and the SVMs are fitted by averaged SGD, so time grows linearly.
- A word without a vector takes the mean vector of the words with its ending, not that of a random one.
"""

from dataclasses import dataclass

from weaktag_cli.errors import UsageError
from weaktag_cli.methods.ecoc.decoding import DECODINGS, MAX_CODE_LENGTH
from weaktag_cli.methods.protocol import Method, TrainingData
from weaktag_cli.model import Model

LEARNERS = ("kernel", "linear")


@dataclass(frozen=True)
class Options:
    learner: str = "kernel"
    decoding: str = "euclidean"
    unconstrained: bool = False
    code_length: int | None = None  # by default ceil(10 log2 of the number of tags)
    threshold: int | None = None  # the fewest examples for a column; by default a tenth of the words
    paper: bool = False  # without the departures, but for the approximate SVMs

    def __post_init__(self) -> None:
        for flag, name, names in ("learner", self.learner, LEARNERS), ("decoding", self.decoding, DECODINGS):
            if name not in names:
                raise UsageError(f"ecoc has no --{flag} {name!r}; choose from {', '.join(names)}")
        if self.code_length is not None and not 1 <= self.code_length <= MAX_CODE_LENGTH:
            raise UsageError(f"--code-length is {self.code_length:,}; it may be 1 to {MAX_CODE_LENGTH:,}")
        if self.threshold is not None and self.threshold < 0:
            raise UsageError("--threshold is a number of examples, so it cannot be negative")


def train(data: TrainingData, options: Options) -> Model:
    from weaktag_cli.methods.ecoc.learning import learn_model  # it imports scikit-learn

    return learn_model(data, options)


METHODS = {"ecoc": Method(Options, train, inputs=("dict", "raw", "vectors"))}
