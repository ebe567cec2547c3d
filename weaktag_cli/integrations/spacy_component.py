"""The spaCy pipeline component ``weaktag``. spaCy finds it through an entry point, with no import needed."""

import os
import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc, MorphAnalysis, Token

import weaktag_cli  # spaCy imports this module in every program that uses it, so the rest must stay lazy
from weaktag_cli.tagset import standard

_AS_UPOS = {".": "PUNCT", "CONJ": "CCONJ", "PRT": "PART"}  # spaCy refuses any other name in Token.pos_
_LINE_BREAKS = re.compile(r"[\r\n]\s*")
_MODEL_FILE = "model.wtag"

_TokenWords = tuple[Token, list[str]]
"""A spaCy token and its syntactic words: several for a contraction."""


class WeaktagComponent:
    """Sets ``Token.tag_``; and ``pos_``, ``lemma_`` and ``morph`` if the model has their columns."""

    _retokenize = True

    def __init__(self, model: str | None = None, retokenize: bool = True) -> None:
        # A saved pipeline is built from its config before `from_disk` is called, perhaps on a machine where
        # the config's path means nothing. So the file is read only when it is first needed.
        self._path = model and os.path.abspath(model)
        self._tagger: weaktag_cli.Tagger | None = None
        self._retokenize = retokenize

    @property
    def tagger(self) -> "weaktag_cli.Tagger":
        self._tagger = self._tagger or weaktag_cli.Tagger.load(self._path)
        return self._tagger

    @property
    def labels(self) -> tuple[str, ...]:
        """The tags, once the model has been read; spaCy also asks for them before ``from_disk``."""
        return self._tagger.tags if self._tagger else ()

    def __call__(self, doc: Doc) -> Doc:
        segmented = self.tagger.tag_text(_LINE_BREAKS.sub(_unwrapped, doc.text))
        if self._retokenize and "words" in self.tagger.model.tokeniser.get("segmenter", {}):
            doc = _retokenized(doc, segmented)
        sentences = list(self._sentences(doc, segmented))
        tagged = self.tagger.analyse_sents(
            [word for _, words in sentence for word in words] for sentence in sentences
        )
        universal = standard(self.tagger.tags) is not None
        for sentence, analyses in zip(sentences, tagged, strict=True):
            index = 0
            for token, words in sentence:
                _annotate(token, analyses[index : index + len(words)], universal)
                index += len(words)
        for token in doc:
            if token.is_space:
                token.tag_, token.pos_ = "_SP", "SPACE"  # as in spaCy's own pipelines
        return doc

    def _sentences(self, doc: Doc, segmented: "list[list[weaktag_cli.Token]]") -> Iterator[list[_TokenWords]]:
        """The document's sentences or, if nothing has marked them, those that weaktag finds in its text."""
        words_at = {
            span: [token.word for token in tokens]
            for sentence in segmented
            for span, tokens in groupby(sentence, lambda token: (token.start, token.end))
        }
        has_boundaries = doc.has_annotation("SENT_START")
        starts = (
            {span.start_char for span in doc.sents}
            if has_boundaries
            else {tokens[0].start for tokens in segmented}
        )
        sentence: list[_TokenWords] = []
        for token in doc:
            if token.idx in starts:
                yield sentence
                sentence = []
            if not token.is_space:
                sentence.append((token, words_at.get((token.idx, token.idx + len(token)), [token.text])))
        yield sentence

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        self.tagger.model.save(Path(path, _MODEL_FILE))

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "WeaktagComponent":
        self._tagger = weaktag_cli.Tagger.load(Path(path, _MODEL_FILE))
        return self

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return self.tagger.model.to_bytes()

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "WeaktagComponent":
        self._tagger = weaktag_cli.Tagger(weaktag_cli.Model.from_bytes(data))
        return self

    def __getstate__(self) -> dict[str, object]:
        return {"_path": self._path, "_tagger": self.tagger, "_retokenize": self._retokenize}


def _unwrapped(spaces: re.Match[str]) -> str:
    """In spaCy a line break is white space. A blank line still ends a sentence."""
    return spaces[0] if spaces[0].count("\n") > 1 else " " * len(spaces[0])


def _retokenized(doc: Doc, segmented: "list[list[weaktag_cli.Token]]") -> Doc:
    """The text in the tokens of a learned segmenter, unless an earlier component has annotated spaCy's."""
    if doc.spans or any(
        map(doc.has_annotation, ["TAG", "POS", "MORPH", "LEMMA", "DEP", "ENT_IOB", "SENT_START"])
    ):
        return doc
    text, done = doc.text, 0
    words: list[str] = []
    spaces: list[bool] = []
    spans = dict.fromkeys((token.start, token.end) for sentence in segmented for token in sentence)
    for start, end in [*spans, (len(text), len(text))]:
        for word in filter(None, [text[done:start], text[start:end]]):
            words.append(word)
            spaces.append(False)
        done = end
        if start < end and text[end : end + 1] == " ":
            spaces[-1], done = True, end + 1
    cut = Doc(doc.vocab, words=words, spaces=spaces, user_data=doc.user_data)
    cut.cats, cut._context = doc.cats, doc._context  # type: ignore[attr-defined]
    return cut


def _annotate(token: Token, words: "list[weaktag_cli.Analysis]", universal: bool) -> None:
    """A contraction gets the tags and features of its first word, and the lemmas of all."""
    first = words[0]
    tag, coarse = first.xpos or first.upos or "", first.upos or first.xpos or ""
    if has_pos := universal or bool(first.upos and first.xpos and standard([coarse])):
        token.pos_ = _AS_UPOS.get(coarse, coarse)
    if not has_pos or tag != coarse or not token.tag:  # a finer tag from another component stays
        token.tag_ = coarse if tag == "_" else tag
    if first.lemma is not None:
        token.lemma_ = " ".join(word.lemma or "" for word in words)
    if first.feats is not None:
        token.morph = MorphAnalysis(token.vocab, first.features)


@Language.factory(
    "weaktag",
    default_config={"model": None, "retokenize": True},
    assigns=["token.tag", "token.pos", "token.lemma", "token.morph"],
)
def make_component(nlp: Language, name: str, model: str | None, retokenize: bool = True) -> WeaktagComponent:
    return WeaktagComponent(model, retokenize)
