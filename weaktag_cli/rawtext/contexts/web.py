"""Contexts from the web: a pattern becomes a phrase query, and matches are cut from titles and snippets."""

import html
from collections import Counter
from collections.abc import Callable, Iterator

import regex

from weaktag_cli.rawtext.contexts.searxng import SearchClient
from weaktag_cli.rawtext.contexts.source import EDGE, Known, Match, Pattern
from weaktag_cli.spelling import normalise

MAX_PAGES = 5
MAX_SENT_CHARACTERS = 64  # of one word; a longer one is not looked up
MAX_SNIPPET_CHARACTERS = 2000
MAX_UNSPACED_CHARACTERS = 16  # of a word cut from text without spaces

_UNSPACED = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}\p{Tibetan}]")
_QUERY_TERM = regex.compile(r"[\p{L}\p{N}][\p{L}\p{M}\p{N}]*(?:[-'.\u200c\u200d][\p{L}\p{M}\p{N}]+)*")
_ELLIPSIS = regex.compile(r"\.{3,}|…| [·|] ")

Split = Callable[[list[str]], list[list[str]]]
"""Tokenises each fragment of text."""


def phrase_query(pattern: Pattern) -> str | None:
    """The pattern as a quoted phrase with wildcards, or None if it has nothing to search for.

    SearXNG has no escape character, and obeys ``!bang``, ``:lang`` and ``<timeout`` even between quotes. So
    only letters, digits and the joiners inside a word are sent; search engines ignore the rest in any case.
    """
    if any(word and len(word) > MAX_SENT_CHARACTERS for word in pattern):
        return None
    terms = [term for word in pattern for term in (["*"] if word is None else _QUERY_TERM.findall(word))]
    return f'"{" ".join(terms)}"' if set(terms) - {"*"} else None


class WebSource:
    """A source of contexts that asks a search server, page by page until it has enough matches."""

    def __init__(self, client: SearchClient, known: Known, split: Split) -> None:
        self._client, self._known, self._split = client, known, split

    def matches(self, pattern: Pattern, wanted: int) -> list[tuple[Match, int]]:
        query = phrase_query(pattern)
        if query is None:
            return []
        inner = tuple(word for word in pattern if word != EDGE)  # snippets do not show where sentences end
        counts: Counter[Match] = Counter()
        seen = set()
        for page in range(1, MAX_PAGES + 1):
            results = [result for result in self._client.search(query, page) if result not in seen]
            seen.update(results)
            texts = [
                html.unescape(text[:MAX_SNIPPET_CHARACTERS]) for _, *fields in results for text in fields
            ]
            fragments = [normalise(fragment) for text in texts for fragment in _ELLIPSIS.split(text)]
            unspaced = [
                fragment for fragment in fragments if _UNSPACED.search(query) or _mostly_unspaced(fragment)
            ]
            counts.update(self._match_unspaced(inner, unspaced))
            counts.update(
                self._match_tokenised(inner, [fragment for fragment in fragments if fragment not in unspaced])
            )
            if not results or len(counts) >= wanted:
                break
        return counts.most_common(wanted)

    def _match_tokenised(self, pattern: Pattern, fragments: list[str]) -> Iterator[Match]:
        for words in self._split([" ".join(fragment.split()) for fragment in fragments]):
            for window in zip(*(words[start:] for start in range(len(pattern))), strict=False):
                if all(word in (None, found) for word, found in zip(pattern, window, strict=True)):
                    match = [found for word, found in zip(pattern, window, strict=True) if word is None]
                    if self._known(match).all():
                        yield tuple(match)

    def _match_unspaced(self, pattern: Pattern, fragments: list[str]) -> Iterator[Match]:
        """Every way to fill the wildcards with known words, as the paper does for Chinese."""
        first = next(index for index, word in enumerate(pattern) if word is not None)
        unspaced = tuple(word and "".join(word.split()) for word in pattern)
        for fragment in fragments:
            text = "".join(fragment.split())  # engines put spaces round the words that they highlight
            for anchor in regex.finditer(regex.escape(unspaced[first]), text, overlapped=True):
                for after in self._match_prefix(unspaced[first:], text[anchor.start() :]):
                    yield from (
                        before + after for before in self._words_ending(first, text[: anchor.start()])
                    )

    def _match_prefix(self, pattern: Pattern, text: str) -> Iterator[Match]:
        """The matches of the pattern at the start of the text."""
        if not pattern:
            yield ()
        elif pattern[0] is None:
            for word in self._filter_known([text[:n] for n in _word_lengths(text)]):
                yield from ((word, *rest) for rest in self._match_prefix(pattern[1:], text[len(word) :]))
        elif text.startswith(pattern[0]):
            yield from self._match_prefix(pattern[1:], text[len(pattern[0]) :])

    def _words_ending(self, n_words: int, text: str) -> Iterator[Match]:
        """Each sequence of ``n_words`` known words with which the text ends."""
        if not n_words:
            yield ()
            return
        for word in self._filter_known([text[-n:] for n in _word_lengths(text)]):
            yield from ((*rest, word) for rest in self._words_ending(n_words - 1, text[: -len(word)]))

    def _filter_known(self, words: list[str]) -> list[str]:
        return [word for word, known in zip(words, self._known(words), strict=True) if known]


def _word_lengths(text: str) -> range:
    return range(1, min(len(text), MAX_UNSPACED_CHARACTERS) + 1)


def _mostly_unspaced(text: str) -> bool:
    return 2 * len(_UNSPACED.findall(text)) > len(text)
