"""Given a language's clitics, learn which tokens have them: Viterbi training on word types.

A token is proclitics, a host and enclitics. A host is as likely as it is common in *other* types, so a token
is not whole merely because it occurs. Only a word of the dictionary gains from its own frequency.
"""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.segmenter.settings import HYPHENS, Clitics, Listed
from weaktag_cli.tokeniser.segmenter.unigram import (
    IMPOSSIBLE,
    Estimator,
    Unigrams,
    distinct,
    length_rows,
    spelling_weights,
)
from weaktag_cli.tokeniser.segmenter.word_model import (
    ALONE,
    BOUND,
    ENCLITIC,
    HOST,
    INSIDE,
    N_ROLES,
    PROCLITIC,
    class_of,
    closed_gaps,
)

_CONTENT_TAGS = frozenset({"NOUN", "PROPN", "VERB", "AUX", "ADJ", "ADV", "NUM", "INTJ", "X"})
_SHORTEST_HOST = 3  # unless it is listed
_LETTER_WEIGHT = 1.2
_UNKNOWN, _SHORT_UNKNOWN = -3.0, -4.0  # log probabilities

# Counts, in word types, that a word is credited with for:
_LISTED = 0.1  # being in the dictionary, beside the root of its frequency
_GIVEN = 30  # being in the override, as a multiple of that
_FREE = 0.3  # being a token that no clitic explains, as a host
_ANY = 0.01


class HostLearner:
    def __init__(self, text: Corpus, listed: Listed, given: Listed, clitics: Clitics) -> None:
        """The text is in small letters. ``listed`` is the dictionary, and ``given`` the override."""
        scripts = sorted({class_of(clitic[0]) for clitic in (*clitics.before, *clitics.after)})

        def own(words: Iterable[str]) -> dict[str, None]:
            return dict.fromkeys(word for word in words if class_of(word[0]) in scripts and " " not in word)

        self._clitics, self._statuses = clitics, closed_gaps()
        self._statuses[INSIDE][scripts, scripts] = BOUND
        counts = dict(zip(text.vocab, text.counts().tolist(), strict=True))
        self._counts = {word: counts[word] for word in own(text.vocab) if counts[word]}
        self._given, self._listed = own(given), own(listed)
        self._listed |= own(
            word[:-1] for word in listed if len(word) > _SHORTEST_HOST and word[-1] in HYPHENS
        )
        for word in self._counts:
            if word in self._listed and word in listed and self._is_compound(word, listed):
                del self._listed[word]
        plain = [word for word in self._counts if word in self._listed or not self._has_known_host(word)]
        self._weights = weights = spelling_weights(plain[:: len(plain) // 30_000 + 1], _LETTER_WEIGHT)
        length_rows(weights)[:, 1:] = [_UNKNOWN, IMPOSSIBLE, _UNKNOWN, IMPOSSIBLE]
        length_rows(weights)[:, 1:_SHORTEST_HOST, HOST] += _SHORT_UNKNOWN
        weights[:N_ROLES] = IMPOSSIBLE  # the transitions
        weights[PROCLITIC, PROCLITIC:] = -0.5, 0, -1
        weights[HOST, ENCLITIC], weights[ENCLITIC, ENCLITIC] = 0, -3
        self._uses: list[Counter[str]] = [Counter(plain), Counter(), Counter(), Counter()]  # [role] in types
        self._uses[PROCLITIC].update(dict.fromkeys(clitics.before, len(self._counts) // 30 + 1))
        self._uses[ENCLITIC].update(dict.fromkeys(clitics.after, len(self._counts) // 30 + 1))

    def _has_known_host(self, word: str) -> bool:
        hosts = [host for host in self._clitics.hosts_of(word) if len(host) >= _SHORTEST_HOST]
        return any(host in self._counts or host in self._listed for host in hosts)

    def _is_compound(self, word: str, listed: Listed) -> bool:
        """Whether a function word is a clitic on another. Dictionaries list "in it"; treebanks split it."""
        return not _CONTENT_TAGS.issuperset(listed[word]) and any(
            (host in self._clitics.after and word[: -len(host)] in self._clitics.before)
            or (
                len(host) > 1
                and not _CONTENT_TAGS.issuperset(listed.get(host, ()))
                and self._counts.get(host, 0) >= self._counts[word]
            )
            for host in self._clitics.hosts_of(word)
        )

    def learn(self, rules: TokenRules) -> Unigrams:
        stems = set(self._counts)
        for _ in range(3):
            stems |= {host for word in stems for host in self._clitics.hosts_of(word)}
        relevant = [word for word in self._listed if word in stems]
        for _ in range(2):
            model = self._model(relevant)
            pieces, roles = Estimator(rules, self._counts, model.words).cut(model)
            self._uses = [
                Counter(pieces.vocab[word] for word in pieces.words[roles == role].tolist())
                for role in range(N_ROLES)
            ]
            for role, kept in (PROCLITIC, self._clitics.before), (ENCLITIC, self._clitics.after):
                self._uses[role] = Counter({clitic: self._uses[role][clitic] + 1 for clitic in kept})
        return self._model(self._listed)

    def _model(self, listed: Iterable[str]) -> Unigrams:
        clitics, uses = self._clitics, self._uses
        recurring = [word for word, count in uses[HOST].items() if count > 2 and len(word) >= _SHORTEST_HOST]
        words = distinct([*clitics.before, *clitics.after, *self._given, *uses[ALONE], *listed, *recurring])
        alone, before, host, after, own = (
            np.array([counts.get(word, 0) for word in words], float) for counts in (*uses, self._counts)
        )
        trust = np.array([(word in self._listed) + _GIVEN * (word in self._given) for word in words])
        is_long = np.array([len(word) >= _SHORTEST_HOST for word in words])
        prior, host = trust * (_LISTED + np.sqrt(own)), host * (is_long | (trust > 0))
        as_host = np.maximum(host - 1, 0) + prior + _FREE * alone * is_long
        expected = np.stack([host + prior + _ANY, before, as_host, after], 1) / max(len(self._counts), 1)
        scores = np.maximum(np.log(expected + 1e-30), IMPOSSIBLE).astype(np.float32)
        return Unigrams(self._statuses, words, scores, self._weights, 20, (f"clitics: {clitics}",))
