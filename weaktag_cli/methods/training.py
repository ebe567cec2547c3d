"""Train any method: bring the inputs to one spelling and one tagset, and complete the model."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from weaktag_cli.cores import available_cores
from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import UsageError, WeaktagError
from weaktag_cli.features.usage import Capitals, capitals_of
from weaktag_cli.formats.options import DETECT, ReadOptions
from weaktag_cli.keytable import MAX_VALUE, KeyTable
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.respelling import for_any_case, in_spelling, learn_orthography
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.methods.registry import method_named
from weaktag_cli.model import Model
from weaktag_cli.spelling import normalise
from weaktag_cli.tagset import UPOS, Tagset, standard
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.tokeniser import Tokeniser

if TYPE_CHECKING:
    from weaktag_cli.methods.weak.opinions import Opinions
    from weaktag_cli.rawtext.vectors import Vectors

MAX_SEED = 2**31 - 1


def check_request(method: str, options: Mapping[str, Any], given: Mapping[str, Any]) -> Any:
    """The method's ``Options``, unless it was given an option or input that it would ignore."""
    chosen = method_named(method)
    accepted = {option.name for option in fields(chosen.options)}
    if unused := next((name for name in options if name not in accepted), None) or chosen.unused_input(given):
        raise UsageError(f"--{unused.replace('_', '-')} does not apply to --method {method}")
    for name, value in options.items():
        if isinstance(value, float) and not math.isfinite(value):
            raise UsageError(f"--{name.replace('_', '-')} must be a number, not {value}")
    return chosen.options(**{**chosen.paper, **options} if options.get("paper") else options)


def train(
    method: str = "auto",
    corpus: Corpus | None = None,
    *,
    raw: Corpus | None = None,
    opinions: "Opinions | None" = None,
    dictionary: Dictionary | None = None,
    override: Dictionary | None = None,
    vectors: "Vectors | None" = None,
    dev: Corpus | None = None,
    auto: Sequence[str] = (),
    column: str = "upos",
    lang: str | None = None,
    reading: ReadOptions = DETECT,
    tokeniser: Tokeniser | None = None,
    seed: int = 0,
    jobs: int | None = None,
    **options: Any,
) -> Model:
    """Learn a model from corpora in memory. ``options`` are the fields of the method's ``Options``."""
    given = {
        "raw": raw,
        "dict": dictionary,
        "vectors": vectors,
        "dev": dev,
        "auto": auto,
        "teacher": opinions,
    }
    options = {name: os.fspath(v) if isinstance(v, os.PathLike) else v for name, v in options.items()}
    settings = check_request(method, options, given)
    if not 0 <= seed <= MAX_SEED:
        raise UsageError(f"--seed must be from 0 to {MAX_SEED:,}, not {seed}")
    data = TrainingData(
        UPOS,
        corpus or Corpus.from_words([]),
        raw=raw,
        opinions=opinions,
        dictionary=dictionary,
        override=override,
        vectors=vectors,
        dev=dev,
        auto=auto,
        column=column,
        lang=lang,
        reading=reading,
        seed=seed,
        jobs=jobs or available_cores(),
    )
    data = harmonised(data, tokeniser)
    chosen = method_named(method)
    model = chosen.train(data, settings)
    seen = data.corpus if data.corpus.n_words or not data.raw else data.raw
    if "known" not in model.arrays:
        model.arrays["known"] = known_words(seen)
    model.method, model.column, model.lang = method, column, lang
    data.orthography.store_in(model)
    if tokeniser:
        tokeniser.store_in(model)
    recorded = {name: value for name, value in asdict(settings).items() if name not in chosen.unrecorded}
    model.settings = {
        **recorded,
        "seed": seed,
        "words": seen.n_words,
        "sentences": seen.n_sentences,
        **model.settings,
    }
    return model


def harmonised(data: TrainingData, tokeniser: Tokeniser | None) -> TrainingData:
    """The data in one spelling and in the tagset that it uses, with the override applied."""
    corpus, raw, lang = data.corpus.compact().respelled(normalise), data.raw, data.lang
    if not corpus.n_words and not (raw and raw.n_words):
        raise WeaktagError("there are no words to train on; give a corpus, or --raw with --dict")
    raw = raw.without_labels().compact().respelled(normalise) if raw and raw.n_words else None
    variants = (tokeniser.rules if tokeniser else TokenRules.for_language(lang)).variants
    texts, listings = [corpus, raw] if raw else [corpus], [data.dictionary, data.override]
    orthography = learn_orthography(texts, listings, variants, lang)
    corpus, raw = corpus.respelled(orthography.spell), raw and raw.respelled(orthography.spell)
    plain, override = (found and in_spelling(found, orthography) for found in listings)
    if plain and capitals_of(max(texts, key=lambda text: text.n_words)) is Capitals.NOTHING:
        plain = for_any_case(plain)
    dictionary = plain.overridden(override) if plain and override else plain
    corpus = overridden(corpus, override) if override else corpus
    tags = UPOS if data.opinions else _tagset(corpus, dictionary, override)
    vectors = data.vectors
    return replace(
        data,
        tags=tags,
        corpus=corpus.retagged(tags),
        raw=raw and raw.retagged(tags),
        dictionary=dictionary,
        plain_dictionary=plain,
        override=override,
        vectors=vectors and replace(vectors, words=list(map(orthography.spell, vectors.words))),
        dev=data.dev.respelled(orthography.spell) if data.dev else None,
        orthography=orthography,
    )


def known_words(corpus: Corpus) -> np.ndarray:
    """The array "known" of a model trained on this corpus."""
    return KeyTable.of_words(corpus.vocab, np.minimum(corpus.counts(), MAX_VALUE)).slots


def _tagset(corpus: Corpus, dictionary: Dictionary | None, override: Dictionary | None) -> Tagset:
    """The tags of the labels and the override; the dictionary's if it stands in for missing labels."""
    used = np.flatnonzero(np.bincount(corpus.candidates, minlength=1)).tolist()
    names = {corpus.tags.names[tag] for set_id in used for tag in corpus.sets[set_id]}
    if dictionary and not names:
        return dictionary.tagset()
    if not names:
        raise WeaktagError(
            "no word has a tag; give tagged text (is --column right?), or --dict with raw text"
        )
    if dictionary and not standard(names):
        listed = set(dictionary.tag_names())
        if 2 * len(names & listed) > len(names):  # an analyser for the same tagset knows rarer tags
            names |= listed
    return Tagset(sorted({*names, *(override.tag_names() if override else ())}))


def overridden(corpus: Corpus, override: Dictionary) -> Corpus:
    """The override's words held to its tags. A token keeps those of its own labels that are among them."""
    if not corpus.candidates.any():
        return corpus
    tags = Tagset(sorted({*corpus.tags, *override.tag_names()}))
    corpus = corpus.retagged(tags)
    imposed = corpus.sets.intern_all([tags.ids[name] for name in override.lookup(w)] for w in corpus.vocab)
    pairs, places = np.unique(
        imposed[corpus.words].astype(np.int64) << 32 | corpus.candidates, return_inverse=True
    )
    both = [(corpus.sets[pair >> 32], corpus.sets[pair & 0xFFFFFFFF]) for pair in pairs.tolist()]
    merged = corpus.sets.intern_all(set(given) & set(own) or given or own for given, own in both)
    return replace(corpus, candidates=merged[places])
