"""Learn a tagset of the user's own, from a little gold or a dictionary, with a UPOS tagger as evidence."""

from collections import Counter
from dataclasses import replace

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.stacked.learning import ANY_TAG, Labelling, TaggedText, learn_labeller, tag_parts
from weaktag_cli.methods.stacked.stored import Speller, hint_arrays, named
from weaktag_cli.methods.training import known_words
from weaktag_cli.model import Model
from weaktag_cli.morphology.paradigms import Paradigms
from weaktag_cli.spelling import lower, normalise
from weaktag_cli.tagset import Tagset
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_TEXT_WORDS = 60_000
_LISTED_WORDS = 5_000
_USES_OF_A_WORD = 10  # the most that are learnt from the dictionary


def _by_dictionary(text: Corpus, dictionary: Dictionary, seed: int) -> Corpus:
    """A sample of the text and of the dictionary's own words, with the dictionary's tags."""
    words = sorted(dictionary.entries)
    chosen = np.sort(np.random.default_rng(seed).permutation(len(words))[:_LISTED_WORDS]).tolist()
    sentences = [*text.sample(_TEXT_WORDS, seed)[0].sentences(), *([words[k]] for k in chosen)]
    uses: Counter[str] = Counter()

    def tags_of(word: str) -> tuple[str, ...]:
        uses[word] += 1
        return dictionary.lookup(word) if uses[word] <= _USES_OF_A_WORD else ()

    return Corpus.from_tagged([(word, tags_of(word)) for word in sentence] for sentence in sentences)


def _listed(dictionary: Dictionary, gold: Corpus, tags: Tagset) -> dict[tuple[str, int], list[int]]:
    """A listed word keeps to its entry, and to the tags that gold text has given it."""
    allowed: dict[str, set[str]] = {}
    for word, names in dictionary.entries.items():
        allowed.setdefault(lower(word, dictionary.lang), set()).update(names)
    for word_id, set_id in zip(gold.words.tolist(), gold.candidates.tolist(), strict=True):
        own = allowed.get(lower(normalise(gold.vocab[word_id]), dictionary.lang), set())
        own.update(gold.tags.names[tag] for tag in gold.sets[set_id])
    return {(word, ANY_TAG): sorted(map(tags.ids.__getitem__, names)) for word, names in allowed.items()}


def learn_tagset(
    tagger: Model, gold: Corpus, own: Dictionary | None, text: Corpus, paradigms: Paradigms, seed: int
) -> Model:
    """A stacked model for XPOS. ``gold`` and ``own`` are in that tagset, and ``paradigms`` in UPOS."""
    tags = Tagset(sorted({*gold.tags, *(own.tag_names() if own else ())}))
    corpus = Corpus.concatenate([gold, *([_by_dictionary(text, own, seed)] if own else [])])
    corpus = corpus.compact().respelled(normalise).retagged(tags)
    arrays = hint_arrays(paradigms.hints(with_features=True))
    speller = Speller(arrays, tagger.lang)
    tagged = TaggedText.of(corpus, predict(tagger, corpus), tagger.tags, tagger.lang, speller)
    labelling = Labelling(tags, corpus.sets, corpus.candidates, tag_parts, by_tag=False)
    if own:
        labelling = replace(labelling, listed=_listed(own, gold, tags))
    arrays.update(named("labeller", learn_labeller(tagged, labelling, seed, "xpos")))
    arrays.update(tagger=np.frombuffer(tagger.to_bytes(), np.uint8), known=known_words(corpus))
    settings = {"recipe": "stacked", "seed": seed, "words": corpus.n_words, "sentences": corpus.n_sentences}
    model = Model("stacked", tags, {}, Arrays(arrays), tagger.method, "xpos", tagger.lang, settings=settings)
    Tokeniser.of_model(tagger).store_in(model)
    return model


def in_tags_of(tagger: Model, own: Dictionary, text: Corpus, seed: int) -> Dictionary:
    """The dictionary with each of its tags replaced by the one that the tagger gives most of its words."""
    corpus = _by_dictionary(text, own, seed)
    votes: dict[str, Counter[str]] = {name: Counter() for name in own.tag_names()}
    pairs = Counter(zip(corpus.candidates.tolist(), predict(tagger, corpus).tolist(), strict=True))
    for (set_id, tag), n in pairs.items():
        for label in corpus.sets[set_id]:
            votes[corpus.tags.names[label]][tagger.tags.names[tag]] += 60 * n // len(corpus.sets[set_id])
    return own.renamed(lambda name: max(votes[name], key=votes[name].__getitem__, default="X"))
