"""Hidden Markov models whose tags are held to a dictionary or to each token's candidates.

    p(words, tags) = product of p(tag | one or two previous tags) * p(word | tag)

These are the four models of Li, Graça and Taskar, "Wiki-ly Supervised Part-of-Speech Tagging"
(EMNLP 2012): first or second order, with multinomial or max-ent emissions, trained by EM.
"""

from dataclasses import dataclass
from functools import partial

from weaktag_cli.errors import UsageError, log
from weaktag_cli.methods.protocol import Method, TrainingData
from weaktag_cli.model import Model

DECODINGS = ("posterior", "viterbi")
_INPUTS = ("dict", "raw")
MIN_VARIANCE, MAX_VARIANCE = 1e-6, 1e6


@dataclass(frozen=True)
class Options:
    iterations: int = 50  # of EM, at most
    tolerance: float = 1e-3  # stop when an iteration gains less, in nats per word
    decoding: str = "posterior"
    unknown: str = "open"  # the tags of a word that the dictionary lacks
    variance: float = 10.0  # of the Gaussian prior on max-ent weights
    paper: bool = False  # a random start, every capital counted, the paper's features, next to no smoothing

    def __post_init__(self) -> None:
        if self.iterations < 1:
            raise UsageError(f"--iterations is {self.iterations}; it must be at least 1")
        if not 0 <= self.tolerance < float("inf"):
            raise UsageError(f"--tolerance is {self.tolerance}; it must be 0 or a positive number")
        if self.decoding not in DECODINGS:
            raise UsageError(f"--decoding is {self.decoding!r}; choose posterior or viterbi")
        if self.unknown not in ("open", "all"):
            raise UsageError(f"--unknown is {self.unknown!r}; choose open or all")
        if not MIN_VARIANCE <= self.variance <= MAX_VARIANCE:
            raise UsageError(
                f"--variance is {self.variance}; it must be between {MIN_VARIANCE:g} and {MAX_VARIANCE:g}"
            )


def _train(data: TrainingData, options: Options, order: int, max_ent: bool) -> Model:
    from weaktag_cli.methods.hmm.em import train  # tagging imports this package too, and needs no SciPy

    if not max_ent and options.variance != Options.variance:
        log.warning("--variance has no effect here: only hmm-me and shmm-me have weights")
    return train(data, options, order, max_ent)


train_shmm = partial(_train, order=2, max_ent=False)

METHODS = {
    name: Method(
        Options,
        partial(_train, order=order, max_ent=max_ent),
        _INPUTS,
        paper={"unknown": "all", "tolerance": 0},
    )
    for name, order, max_ent in (
        ("hmm", 1, False),
        ("shmm", 2, False),
        ("hmm-me", 1, True),
        ("shmm-me", 2, True),
    )
}
