"""Checks that a bitext, its source model and a dictionary make sense together. Each reads only a sample."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, file_name, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.bitext import Side
from weaktag_cli.formats.detection import UNSPACED_ALPHABETS, UNSPACED_LETTERS
from weaktag_cli.languages import base_language
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.model import Model

_SAMPLE_SENTENCES = 500
_SAMPLE_CHARACTERS = 400  # of each
_PUNCTUATION = "!\"'(),.:;?[]«»¡¿“”‘’„—–।،؟。，"

# Shares of running words. A language's own words fill over half of its text, and a stranger's under a third.
_CLEAR_LEAD = 0.3  # by which one side must be better known than the other, to refuse them as swapped
_FEWEST_WORDS = 30  # for a refusal
_LITTLE_KNOWN = 0.25
_LITTLE_COVERED = 0.02
_ENGLISH_LEAD = 0.12
_ENGLISH = re.compile("the|and|of|that|with|you|this|have|has|are|is|was|were|it|they|she|what|which|not")

_WINDOW = 100  # pairs whose lengths are compared at once
_SHIFTS = (*range(-10, 0), *range(1, 11))
_UNRELATED, _RELATED = 0.3, 0.6  # correlations of lengths


def checked_sides(
    source: Side,
    target: Side,
    *,
    model: Model | None = None,
    source_lang: str | None = None,
    lang: str | None = None,
) -> tuple[Side, Side]:
    """The sides, turned round if their file gives no order and their languages show it.

    Sides are refused as swapped if the source ``model`` knows the target far better, although it is of
    another language than ``lang``. Lesser doubts get a warning.
    """
    samples = _sample(source), _sample(target)
    languages = [base_language(source_lang), base_language(lang)]
    lead, evidence = 0.0, ""  # how much better the target fits the source's place, in clear leads
    if model:
        known = [_share(sample, partial(_known, model)) for sample in samples]
        lead = (known[1] - known[0]) / _CLEAR_LEAD
        evidence = (
            f"the source model knows {known[0]:.0%} of this side's words, {known[1]:.0%} of the other's"
        )
    if -0.5 < lead < 1 and languages.count("en") == 1:
        english = [_share(sample, _english) for sample in samples]
        lead = (english[1] - english[0]) / _ENGLISH_LEAD * (1 if languages[0] == "en" else -1)
        evidence = f"the {'target' if languages[0] == 'en' else 'source'} looks like English"
    if not source.ordered:
        if lead > 0:
            source, target, samples = target, source, samples[::-1]
            log.info(f"{file_name(source.path)}: the second sentence of each row is taken for the source")
        source, target = replace(source, ordered=True), replace(target, ordered=True)
    elif lead >= 1:
        remedy = "exchange --source and --target" if source.path != target.path else "exchange its columns"
        remedy += ", unless the source model is the wrong one" if model else ""
        doubt = InputError(source.path, None, f"the sides look swapped: {evidence}; {remedy}")
        is_sure = (
            evidence.startswith("the source model") and min(map(Counter.total, samples)) >= _FEWEST_WORDS
        )
        if is_sure and model and model.lang and lang and base_language(model.lang) != languages[1]:
            raise doubt
        log.warning("%s", doubt)
        return source, target
    if model:
        _check_model(source, samples[0], model)
    _check_step(source, target)
    return source, target


def checked_parts(
    parts: Iterator[tuple[Side, Side]], model: Model | None, source_lang: str | None, lang: str | None
) -> Iterator[tuple[Side, Side]]:
    """``checked_sides`` for the first part, which settles the order of the sides for the rest."""
    given = next(parts)
    first = checked_sides(*given, model=model, source_lang=source_lang, lang=lang)
    is_turned = first[0].content is not given[0].content
    del given
    yield first
    del first
    for source, target in parts:
        _check_step(source, target)
        yield (target, source) if is_turned else (source, target)


def check_coverage(text: Corpus, dictionary: Dictionary | None, paths: Sequence[AnyPath]) -> None:
    """Warn if the dictionary, read from ``paths``, lists almost none of the words of the tokenised text."""
    if not dictionary or not text.n_words:
        return
    tokens = map(text.vocab.__getitem__, text.words[:: text.n_words // 20_000 + 1].tolist())
    words = Counter(word for word in tokens if word[:1].isalpha())
    share = _share(words, lambda sample: [bool(dictionary.lookup(word)) for word in sample])
    if words.total() >= 200 and share < _LITTLE_COVERED:
        log.warning(
            f"{', '.join(map(file_name, paths))}: the dictionary lists only {share:.1%} of the text's words; "
            "check its language, script and columns with `weaktag info DICTIONARY --corpus TEXT`"
        )


def _sample(side: Side) -> Counter[str]:
    """Words from all over the side, roughly cut."""
    chosen = range(0, len(side), len(side) // _SAMPLE_SENTENCES + 1)
    if isinstance(side.content, Corpus):
        items = [word for index in chosen for word in side.content.sentence(index)]
    else:
        items = [item for index in chosen for item in side.content[index][:_SAMPLE_CHARACTERS].split()]
        if side.input_format == "inline":
            items = [item.rpartition("/")[0] for item in items]
    return Counter(word for word in (item.strip(_PUNCTUATION) for item in items) if word[:1].isalpha())


def _share(words: Counter[str], test: Callable[[list[str]], Sequence[bool]]) -> float:
    passed = test(list(words)) if words else []
    return sum(n for n, fits in zip(words.values(), passed, strict=True) if fits) / max(words.total(), 1)


def _known(model: Model, words: list[str]) -> list[bool]:
    counts = model.training_counts(words) + model.training_counts([word.lower() for word in words])
    return (counts > 0).tolist()


def _english(words: list[str]) -> list[bool]:
    return [bool(_ENGLISH.fullmatch(word.lower())) for word in words]


def _check_model(source: Side, words: Counter[str], model: Model) -> None:
    """Text without spaces is passed over, since only the model's tokeniser could find its words."""
    unspaced = re.compile(f"[{UNSPACED_LETTERS}{UNSPACED_ALPHABETS}]")
    if words.total() < 100 or 2 * len(list(filter(unspaced.match, words))) > len(words):
        return
    if (share := _share(words, partial(_known, model))) < _LITTLE_KNOWN:
        cause = (
            f"the source model knows only {share:.0%} of its words; "
            "give a --source-model that was trained on this language and script"
        )
        log.warning("%s", InputError(source.path, None, cause))


def _lengths(side: Side) -> NDArray[np.float64]:
    content = side.content
    lengths = content.lengths() if isinstance(content, Corpus) else [len(line.strip()) for line in content]
    return np.log1p(np.asarray(lengths, np.float64))


def _correlations(source: NDArray[np.float64], target: NDArray[np.float64]) -> NDArray[np.float64]:
    """[window] the correlation of the lengths in it; NaN where they hardly vary, as in a sorted file."""
    first, second = (side[: len(side) // _WINDOW * _WINDOW].reshape(-1, _WINDOW) for side in (source, target))
    first, second = first - first.mean(1, keepdims=True), second - second.mean(1, keepdims=True)
    spreads = first.std(1), second.std(1)
    return (first * second).mean(1) / np.where(np.minimum(*spreads) > 0.2, np.multiply(*spreads), np.nan)


def _check_step(source: Side, target: Side) -> None:
    """A long sentence has a long translation (Gale and Church), so lengths show where the sides part."""
    first, second = _lengths(source), _lengths(target)
    numbers = np.flatnonzero((first > 0) & (second > 0))
    first, second = first[numbers], second[numbers]
    numbers += source.n_before
    if len(numbers) < _WINDOW:
        return
    in_step = _correlations(first, second)
    if not (in_step < _UNRELATED).any():
        return
    shifted = np.nan_to_num([_correlations(first, np.roll(second, -shift)) for shift in _SHIFTS])
    parted = np.flatnonzero((in_step < _UNRELATED) & (shifted.max(0) > _RELATED))
    other = "the target" if source.path == target.path else file_name(target.path)
    if len(parted):
        window = int(parted[0])
        shift = _SHIFTS[int(shifted[:, window].argmax())]
        start, end = numbers[max(window - 1, 0) * _WINDOW] + 1, numbers[(window + 1) * _WINDOW - 1] + 1
        cause = (
            f"the sides look out of step from somewhere in pairs {start:,} to {end:,}, with {other} "
            f"{abs(shift)} {'behind' if shift > 0 else 'ahead'}; mend the line that is missing or split there"
        )
    elif 2 * np.count_nonzero(in_step < _UNRELATED) > len(in_step):
        cause = f"its sentences' lengths are unrelated to those of {other}; are both in the same order?"
    else:
        return
    log.warning("%s", InputError(source.path, None, cause))
