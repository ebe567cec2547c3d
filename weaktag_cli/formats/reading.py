"""Read text files of any format as corpora. Words keep the spelling that the file gives them."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from weaktag_cli.corpus import Corpus, Ids, Offsets, TagSets, offsets_of
from weaktag_cli.errors import InputError, UsageError, WeaktagError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats import detection
from weaktag_cli.formats.escapes import unescaped_word
from weaktag_cli.formats.labels import tags_of_label
from weaktag_cli.formats.options import DETECT, ReadOptions
from weaktag_cli.formats.passages import Passage, open_text, read_passages
from weaktag_cli.formats.scanning import Scanner, SegmentationCheck, Tokenising
from weaktag_cli.tagset import UNIVERSAL, UPOS, Tagset

_LINES_AT_ONCE = 2000
_MOST_STRAYS = 0.05  # of the tagged words; with more, the tagset is the file's own


class TextFiles:
    """Files that can be read again with another tokeniser. What a pipe held is kept in memory for that."""

    def __init__(self, paths: Paths, reading: ReadOptions = DETECT, column: str = "upos") -> None:
        self.paths, self._reading, self._column = each_path(paths), reading, column
        self._piped: dict[int, list[Passage]] = {}
        self._check = SegmentationCheck()

    def corpus(self, tokeniser: Tokenising | None = None) -> Corpus:
        files = map(self._passages, range(len(self.paths)))
        return Corpus.concatenate(list(_corpora(files, None, self._column, tokeniser, self._check)))

    def passages(self) -> Iterator[Passage]:
        """The files' text, in order."""
        return chain.from_iterable(map(self._passages, range(len(self.paths))))

    def _passages(self, number: int) -> Iterable[Passage]:
        path = self.paths[number]
        if os.fspath(path) not in ("-", "/dev/stdin") and os.path.isfile(path):
            return read_passages(path, self._reading, self._column)
        if number not in self._piped:
            self._piped[number] = list(read_passages(path, self._reading, self._column))
        return self._piped[number]


def read_corpus(
    paths: Paths, reading: ReadOptions = DETECT, *, column: str = "upos", tokeniser: Tokenising | None = None
) -> Corpus:
    """The sentences of one or more files, with whatever tags they have. ``tokeniser`` cuts running text."""
    files = (read_passages(path, reading, column) for path in each_path(paths))
    return Corpus.concatenate(list(_corpora(files, None, column, tokeniser, SegmentationCheck())))


def stream_corpus(
    paths: Paths,
    n_words: int,
    reading: ReadOptions = DETECT,
    *,
    column: str = "upos",
    tokeniser: Tokenising | None = None,
) -> Iterator[Corpus]:
    """What ``read_corpus`` gives, in parts that each have their own vocabulary and tagset.

    A part is the fewest sentences of one file that hold ``n_words``, however the bytes arrive.
    """
    files = (read_passages(path, reading, column) for path in each_path(paths))
    return _corpora(files, max(n_words, 1), column, tokeniser, SegmentationCheck())


def corpus_of_lines(lines: Sequence[str], input_format: str, tokeniser: Tokenising | None = None) -> Corpus:
    """Exactly one sentence, perhaps an empty one, for each line of text, tokens or inline."""
    if input_format not in ("text", "tokens", "inline"):
        raise UsageError(f"{input_format} is not a format with a sentence on each line")
    builder = CorpusBuilder(tokeniser, "upos")
    for first in range(0, len(lines), _LINES_AT_ONCE):
        text = "\n".join([line.replace("\n", " ") for line in lines[first : first + _LINES_AT_ONCE]]) + "\n"
        builder.add(Passage(text.encode(), input_format, "<text>", first + 1), by_line=True)
    return builder.corpus()


def detect_format(path: AnyPath, reading: ReadOptions = DETECT) -> str:
    """The format of a file, unless ``reading`` names it. A pipe is used up."""
    return open_text(path, reading).input_format


def line_of_word(
    path: AnyPath, index: int, reading: ReadOptions = DETECT, tokeniser: Tokenising | None = None
) -> int | None:
    """The line that holds this word of ``read_corpus(path)``, counted from 0.

    The file is read again, so the answer is None for a pipe, as it is past the last word.
    """
    if os.fspath(path) == "-" or not os.path.isfile(path) or index < 0:
        return None
    scanner = Scanner(tokeniser)
    for passage in read_passages(path, reading):
        scanner.scan(passage.data, passage.input_format, path, passage.line)
        spans = scanner.block.spans()
        if index < len(spans):
            return int(passage.lines_at(spans[index : index + 1, 0])[0])
        index -= len(spans)
    return None


def _corpora(
    files: Iterable[Iterable[Passage]],
    n_words: int | None,
    column: str,
    tokeniser: Tokenising | None,
    check: SegmentationCheck,
) -> Iterator[Corpus]:
    for passages in files:
        builder = CorpusBuilder(tokeniser, column)
        rest: list[Corpus] = []  # sentences left over from the last part
        for passage in passages:
            check(builder.add(passage), passage.input_format, passage.path)
            if n_words and builder.n_words + sum(part.n_words for part in rest) >= n_words:
                corpus, first = Corpus.concatenate([*rest, builder.corpus()]), 0
                offsets = corpus.offsets
                while (end := int(np.searchsorted(offsets, offsets[first] + n_words))) < len(offsets):
                    yield _self_contained(corpus.select(np.arange(first, end)))
                    first = end
                rest = [_self_contained(corpus.select(np.arange(first, corpus.n_sentences)))]
                builder = CorpusBuilder(tokeniser, column)
        last = Corpus.concatenate([*rest, builder.corpus()])
        if last.n_words:
            yield _self_contained(last) if n_words else last


def _self_contained(part: Corpus) -> Corpus:
    """The part with a vocabulary and a tagset of its own, the words in order of appearance."""

    def renumbered(ids: Ids) -> tuple[list[int], Ids]:
        used, first_places, inverse = np.unique(ids, return_index=True, return_inverse=True)
        order = np.argsort(first_places)
        return used[order].tolist(), np.argsort(order).astype(np.int32)[inverse]

    used_words, words = renumbered(part.words)
    used_sets, candidates = renumbered(part.candidates)
    tags, sets, set_ids = _tag_sets([[part.tags.names[tag] for tag in part.sets[s]] for s in used_sets])
    vocab = [part.vocab[word] for word in used_words]
    return replace(part, vocab=vocab, words=words, tags=tags, sets=sets, candidates=set_ids[candidates])


def _tag_sets(labels: list[list[str]]) -> tuple[Tagset, TagSets, Ids]:
    tags, sets = Tagset(sorted({name for label in labels for name in label})), TagSets()
    return tags, sets, sets.intern_all([tags.ids[name] for name in label] for label in labels)


def _is_standard(name: str) -> bool:
    return name.upper() in UPOS or name.upper() in UNIVERSAL


def _strays(labels: list[list[str]], label_ids: Ids) -> list[int] | None:
    """The few labels that are neither UPOS nor the 12 tags in any letter case; None for another tagset."""
    strays = [label for label, names in enumerate(labels) if not all(map(_is_standard, names))]
    if not strays:
        return []
    n_uses, n_labelled = np.count_nonzero(np.isin(label_ids, strays)), np.count_nonzero(label_ids >= 0)
    return strays if n_uses <= _MOST_STRAYS * n_labelled else None


def with_labels(
    text: Corpus, labels: list[str], label_ids: Ids, input_format: str, column: str, path: AnyPath
) -> Corpus:
    """Scanned text with its tags. ``label_ids`` has an index in ``labels``, or -1, for each token."""
    try:
        named = [tags_of_label(label, input_format, column) for label in labels]
        if column == "upos" and _strays(named, label_ids) is not None:
            named = [[name.upper() if _is_standard(name) else name for name in names] for names in named]
        tags, sets, set_ids = _tag_sets([[], *named])
    except WeaktagError as error:
        raise InputError(path, None, str(error)) from None
    corpus = replace(text, tags=tags, sets=sets, candidates=set_ids[label_ids + 1])
    return corpus.respelled(lambda word: word.replace("\xa0", " ")) if input_format == "inline" else corpus


class CorpusBuilder:
    """Gathers passages of one file."""

    def __init__(self, tokeniser: Tokenising | None, column: str) -> None:
        self.n_words = 0
        self._scanner, self._column = Scanner(tokeniser, column, labelled=True), column
        self._words: list[Ids] = [np.empty(0, np.int32)]
        self._labels: list[Ids] = [np.empty(0, np.int32)]
        self._lengths: list[Offsets] = [np.empty(0, np.int64)]
        self._multiwords: dict[int, tuple[int, str]] = {}
        self._path: AnyPath = ""
        self._format = "text"
        self._first_lines: list[int] = []  # [label] where it first occurs

    def add(self, passage: Passage, by_line: bool = False) -> list[str]:
        """Take a passage, and return its new words."""
        self._path, self._format, block = passage.path, passage.input_format, self._scanner.block
        new_words = self._scanner.scan(passage.data, self._format, self._path, passage.line, not by_line)
        lengths = np.diff(block.offsets())
        self._words.append(block.words())
        self._labels.append(block.label_ids())
        if len(block.labels) > len(self._first_lines):
            labels, firsts = np.unique(self._labels[-1], return_index=True)
            starts = block.spans()[firsts[labels >= len(self._first_lines)], 0]
            self._first_lines += passage.lines_at(starts).tolist()
        self._lengths.append(lengths if by_line else lengths[lengths > 0])
        self._multiwords.update((first + self.n_words, token) for first, token in block.multiwords().items())
        self.n_words += len(self._words[-1])
        return new_words

    def corpus(self) -> Corpus:
        offsets = offsets_of(np.concatenate(self._lengths))
        text = Corpus.unlabelled(self._scanner.vocab, np.concatenate(self._words), offsets)
        text.multiwords.update(self._multiwords)
        if self._format in detection.UNLABELLED_FORMATS:
            if self._format == "tokens" and any("&" in word or "@" in word for word in text.vocab):
                text = text.respelled(unescaped_word)
            return text.compact() if self._multiwords else text
        labels, label_ids = self._scanner.block.labels.since(0), np.concatenate(self._labels)
        corpus = with_labels(text, labels, label_ids, self._format, self._column, self._path)
        named = [tags_of_label(label, self._format, self._column) for label in labels]
        if self._column == "upos" and (strays := _strays(named, label_ids)):
            others = f", and {len(strays) - 1} more" if len(strays) > 1 else ""
            stray = f"{labels[strays[0]]!r:.40}{others}"
            cause = f"nearly all tags are universal ones, but not {stray}; is it mistyped?"
            log.warning("%s", InputError(self._path, self._first_lines[strays[0]], cause))
        return corpus
