"""Put the target sides, the teachers' files and the raw text together, with what each says of the result."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from weaktag_cli.corpus import Corpus, Offsets, spans
from weaktag_cli.errors import file_name
from weaktag_cli.languages import base_language
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.weak.link_classes import looks_english
from weaktag_cli.methods.weak.opinions import Opinions, ProjectedTags, TeacherTags
from weaktag_cli.methods.weak.weights import Weights
from weaktag_cli.model import Model
from weaktag_cli.stages.bootstrap.bitexts import AlignedBitext
from weaktag_cli.stages.bootstrap.inputs import Teacher
from weaktag_cli.tagset import UPOS


def merged(parts: Sequence[Corpus]) -> tuple[Corpus, list[Offsets]]:
    """One text in which a sentence that several parts share stands once, and each part's tokens in it.

    A sentence that one part repeats stands as often as it does there.
    """
    whole = Corpus.concatenate([part.without_labels() for part in parts])
    sentences = (whole.words[first:end].tobytes() for first, end in pairwise(whole.offsets.tolist()))
    firsts: dict[tuple[bytes, int], int] = {}
    found: list[int] = []
    for part in parts:
        seen: Counter[bytes] = Counter()
        for _, sentence in zip(range(part.n_sentences), sentences, strict=False):
            seen[sentence] += 1
            found.append(firsts.setdefault((sentence, seen[sentence]), len(found)))
    kept, numbers = np.unique(np.array(found, np.int64), return_inverse=True)
    text = whole.select(kept)
    places = spans(text.offsets[numbers], whole.lengths())
    return text, np.split(places, np.cumsum([part.n_words for part in parts[:-1]], dtype=np.int64))


def gather(
    bitexts: Sequence[AlignedBitext],
    teachers: Sequence[Teacher],
    raw: Sequence[Corpus],
    weights: Weights | None,
) -> tuple[Corpus, Opinions]:
    tagged = [(teacher.path, teacher.opinion) for teacher in teachers if isinstance(teacher.opinion, Corpus)]
    shared, places = merged([*(item.bitext.target for item in bitexts), *(corpus for _, corpus in tagged)])
    text = Corpus.concatenate([shared, *raw])
    sources = list(map(_projected, bitexts, places))
    opinions = []
    for (path, corpus), tokens in zip(tagged, places[len(bitexts) :], strict=False):
        tags = np.full(shared.n_words, -1, np.int8)
        tags[tokens] = corpus.gold()
        opinions.append(TeacherTags(file_name(path), tags, np.zeros(0, np.int8)))
    for teacher in teachers:
        if isinstance(model := teacher.opinion, Model):
            tags = text.labelled(model.tags, predict(model, text)).retagged(UPOS).gold().astype(np.int8)
            known = (model.training_counts(text.vocab) > 0).astype(np.int8)
            opinions.append(TeacherTags(file_name(teacher.path), tags, known[text.words]))
    return text, Opinions(sources, opinions, weights)


def _projected(item: AlignedBitext, places: Offsets) -> ProjectedTags:
    source, lang = item.bitext.source.retagged(UPOS), item.translation.source_lang
    english = base_language(lang) == "en" if lang else looks_english(source)
    return ProjectedTags.of_links(file_name(item.translation.source), source, item.links(), places, english)
