"""Tagger combination, as in section 5.1 of Spoustová et al. (2009).

The members tag the text independently, their tags are united for each word, and a final tagger chooses
among those. The result is the text that a semi-supervised perceptron learns from.

Departure: a final tagger is optional. Without one the united tags are written as candidates, which every
learner here accepts as ambiguous labels.
"""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from weaktag_cli.corpus import Corpus, TagSets
from weaktag_cli.errors import UsageError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_output, open_output
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.labels import column_layout
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.tagged_files import Stretch, TaggedFile, read_stretches, tagged_stretches
from weaktag_cli.formats.writing import write_conllu
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.model import Model
from weaktag_cli.progress import track
from weaktag_cli.tagset import UNIVERSAL, UPOS, Tagset, standard
from weaktag_cli.tokeniser.build import build_tokeniser
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_TAGS_NAMED = 5


@dataclass
class Combination:
    """What ``combine_taggers`` wrote."""

    words: int = 0
    sentences: int = 0
    disputed: int = 0  # words to which the members gave more than one tag
    unresolved: int = 0  # words that still have more than one


class _Tagger:
    def __init__(self, path: AnyPath) -> None:
        self.model = Model.load(path)
        self._engine = load_engine(self.model)

    def tag(self, text: Corpus) -> Corpus:
        return text.labelled(self.model.tags, predict(self.model, text, engine=self._engine))

    def choose(self, united: Corpus) -> Corpus:
        """One of each word's tags, or any if it has none. It keeps them all if the model knows none."""
        tags = Tagset(sorted({*united.tags, *self.model.tags}))
        united = united.retagged(tags)
        known = united.retagged(self.model.tags)
        chosen = predict(self.model, known, constrain=True, engine=self._engine)
        singles = united.sets.intern_all([tags.ids[name]] for name in self.model.tags)
        foreign = (known.candidates == 0) & (united.candidates != 0)
        return replace(united, candidates=np.where(foreign, united.candidates, singles[chosen]))


def _unite(text: Corpus, votes: Sequence[Corpus]) -> Corpus:
    """The text with, for each word, every tag that one of the votes gives it."""
    tags, sets = Tagset(sorted({name for vote in votes for name in vote.tags})), TagSets()
    united = np.zeros(text.n_words, np.int32)
    for vote in (vote.retagged(tags) for vote in votes):
        pairs, places = np.unique(united.astype(np.int64) << 32 | vote.candidates, return_inverse=True)
        merged = sets.intern_all(sets[pair >> 32] + vote.sets[pair & 0xFFFFFFFF] for pair in pairs.tolist())
        united = merged[places]
    return replace(text, tags=tags, sets=sets, candidates=united)


def _n_ambiguous(corpus: Corpus) -> int:
    return int((corpus.sets.sizes()[corpus.candidates] > 1).sum())


def _check_agreement(models: Sequence[Model]) -> None:
    for model in models[1:]:
        both = f"{models[0].path} and {model.path}"
        if model.column != models[0].column:
            raise UsageError(f"{both} tag different columns ({models[0].column} and {model.column})")
        if {standard(model.tags), standard(models[0].tags)} == {UPOS, UNIVERSAL} and not standard(
            [*model.tags, *models[0].tags]
        ):
            raise UsageError(f"{both} mix UPOS with the 12 universal tags; train them on one tagset")


def _warn_of_foreign_tags(names: set[str], final: Model) -> None:
    if foreign := sorted(names - set(final.tags)):
        shown = ", ".join(f"{name:.30}" for name in foreign[:_TAGS_NAMED])
        log.warning(
            "%s lacks %d of the members' tags (%s); they stay only where it knows none of a word's tags",
            final.path,
            len(foreign),
            shown + ", ..." * (len(foreign) > _TAGS_NAMED),
        )


def combine_taggers(
    texts: Paths = (),
    output: AnyPath = "-",
    *,
    models: Paths = (),
    tagged: Paths = (),
    final: AnyPath | None = None,
    column: str | None = None,
    input_format: str | None = None,
    tagged_format: str | None = None,
    encoding: str | None = None,
) -> Combination:
    """Tag the texts with several taggers and write CoNLL-U, as ``weaktag combine`` does.

    The members are ``models`` and the files in ``tagged``, which hold the same words as the texts.
    Without ``texts``, the words are those of the first tagged file, or else of standard input.
    ``column`` is where tags are read and written; by default, the models' own.
    """
    texts, models, tagged = each_path(texts), each_path(models), each_path(tagged)
    if not models and not tagged:
        raise UsageError("name the taggers to combine, with -m MODEL or --tagged FILE")
    if input_format and tagged and not texts:
        raise UsageError("the words come from a --tagged file, so its format is named by --tagged-format")
    texts = texts or ([] if tagged else ["-"])
    inputs = [*texts, *models, *tagged, *each_path(final)]
    if sum(os.fspath(path) == "-" for path in inputs) > 1:
        raise UsageError("only one of the inputs can be standard input")
    check_output(output, inputs)

    members = [_Tagger(path) for path in models]
    chooser = _Tagger(final) if final else None
    loaded = [tagger.model for tagger in (*members, chooser) if tagger]
    _check_agreement(loaded)
    column = column or (loaded[0].column if loaded else "upos")
    column_layout(column)
    reading = ReadOptions(input_format, encoding)
    sources = [tagged_stretches(path, reading.with_format(tagged_format), column) for path in tagged]
    stretches: Iterator[Stretch]
    if texts:
        tokeniser = Tokeniser.of_model(loaded[0]) if loaded else build_tokeniser(None)
        stretches = (s for path in texts for s in read_stretches(path, reading, column, tokeniser))
    else:
        stretches = sources[0]
    files = [TaggedFile(*pair) for pair in zip(tagged, sources, strict=True)][0 if texts else 1 :]

    result = Combination()
    names: set[str] = set()
    with open_output(output) as out:
        for stretch in track(stretches, "combining", "part"):
            votes = [] if texts else [stretch.corpus]
            votes += [file.tags_of(stretch) for file in files]
            votes += [member.tag(stretch.corpus) for member in members]
            corpus = _unite(stretch.corpus, votes)
            names.update(corpus.tags)
            result.words += corpus.n_words
            result.disputed += _n_ambiguous(corpus)
            corpus = chooser.choose(corpus) if chooser else corpus
            result.unresolved += _n_ambiguous(corpus)
            result.sentences = write_conllu(corpus, out, column, result.sentences + 1) - 1
        for file in files:
            file.check_end((texts or tagged[:1])[-1])
    if chooser:
        _warn_of_foreign_tags(names, chooser.model)
    log.info(
        "combined %s words; the members differ on %.1f%%, and %s keep several tags",
        f"{result.words:,}",
        100 * result.disputed / max(1, result.words),
        f"{result.unresolved:,}",
    )
    return result
