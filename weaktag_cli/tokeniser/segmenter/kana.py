"""The stems of words that inflect in kana. A dictionary lists 書く, and a treebank has 書き and 書い."""

from collections import Counter, defaultdict
from itertools import pairwise

from weaktag_cli.corpus import Corpus
from weaktag_cli.tokeniser.segmenter._letters import script_class
from weaktag_cli.tokeniser.segmenter.settings import Listed
from weaktag_cli.tokeniser.segmenter.word_model import class_of

HAN, HIRAGANA = script_class("CJK"), script_class("HIRAGANA")

_FEWEST_STEMS = 10  # with one last letter, before it counts as an ending
_LEAST_SHARE, _LEAST_RATIO = 0.15, 3  # of those stems that take a kana; and to the share of all characters


def _inflects(word: str, listed: Listed) -> bool:
    return len(word) > 1 and class_of(word[-1]) == HIRAGANA and not {"VERB", "ADJ"}.isdisjoint(listed[word])


def _changes(inflected: list[str], text: Corpus) -> dict[str, list[str]]:
    """Ending -> the kana that follow its stems far more than other characters. The commonest is first."""
    followers = defaultdict(set)  # Han character -> the kana seen after it
    for one, other in {pair for word in text.vocab for pair in pairwise(word)}:
        if class_of(one) == HAN and class_of(other) == HIRAGANA:
            followers[one].add(other)
    stems = defaultdict(set)  # ending -> the characters that it follows in the dictionary and the text
    for word in inflected:
        if len(word) == 2 and word[1] in followers.get(word[0], ()):
            stems[word[1]].add(word[0])
    usual = Counter(kana for found in followers.values() for kana in found)
    return {
        ending: sorted(
            kana
            for kana, count in Counter(kana for stem in found for kana in followers[stem]).items()
            if count / len(found) >= max(_LEAST_SHARE, _LEAST_RATIO * usual[kana] / len(followers))
        )
        for ending, found in sorted(stems.items(), key=lambda item: (-len(item[1]), item[0]))
        if len(found) >= _FEWEST_STEMS
    }


def with_stems(words: list[str], listed: Listed, text: Corpus) -> tuple[list[str], frozenset[str]]:
    """The words with the stems of those that inflect, and the stems alone.

    Gone are the words that would take a stem's last kana, and a stem with its auxiliary, as in 書いた.
    """
    inflected = [word for word in listed if _inflects(word, listed)]
    if not inflected or not (changes := _changes(inflected, text)):
        return words, frozenset()
    stems: dict[str, None] = {}
    commonest = next(iter(changes))
    for word in inflected:
        if word[-1] in changes and (class_of(word[0]) == HAN or len(word) == 2):
            stems.update(dict.fromkeys(word[:-1] + kana for kana in [word[-1], *changes[word[-1]]]))
            if len(word) > 2 and word[-1] == commonest:  # it may also just fall: 食べる, 食べ
                stems[word[:-1]] = None

    def is_word(word: str) -> bool:
        if word == commonest or word[0] == "っ":
            return False
        return not (
            word in listed
            and _inflects(word, listed)
            and any(word[:size] in stems and word[size:] in listed for size in range(2, len(word)))
        )

    return [*filter(is_word, words), *stems], frozenset(stems)
