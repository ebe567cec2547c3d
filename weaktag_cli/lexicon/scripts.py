"""Tell the script of a word, and warn of text in a script that a model has never seen."""

import unicodedata
from collections import Counter, defaultdict
from functools import cache
from itertools import product

from weaktag_cli.errors import InputError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.lexicon.orthography import Orthography
from weaktag_cli.model import Model

_SHARED_SCRIPTS = {"CJK": "Han", "IDEOGRAPHIC": "Han", "HIRAGANA": "Kana", "KATAKANA": "Kana"}
_NO_SCRIPT = frozenset({"MODIFIER", "MATHEMATICAL", "MICRO", "MASCULINE", "FEMININE", "KATAKANA-HIRAGANA"})
_SAMPLE = 1000  # distinct words of a file
_BLOCK = 128  # code points; an alphabet's commonest letters lie in one such block


@cache
def _script_of_letter(letter: str) -> str:
    name = unicodedata.name(letter, "").removeprefix("FULLWIDTH ").removeprefix("HALFWIDTH ").split(" ")[0]
    return "" if name in _NO_SCRIPT or not letter.isalpha() else _SHARED_SCRIPTS.get(name, name.title())


def script_of(word: str) -> str:
    """The script of the word's first character, such as Latin or Cyrillic; "" if that is no letter."""
    return _script_of_letter(word[:1]) if word else ""


class ScriptCheck:
    """Warns, once for each file, if most of its first distinct words are in a script new to the model."""

    def __init__(self, model: Model) -> None:
        self._model, self._orthography = model, Orthography.of_model(model)
        self._seen = set(self._orthography.scripts)
        self._counts: dict[AnyPath, Counter[str]] = defaultdict(Counter)
        self._settled: set[AnyPath] = set()

    def __call__(self, new_words: list[str], path: AnyPath) -> None:
        if path in self._settled:
            return
        words = self._orthography.spell_all(new_words[:_SAMPLE])
        counts = self._counts[path]
        counts.update(filter(None, map(script_of, words)))
        for script, n_words in counts.most_common(1):
            if 2 * n_words > counts.total() and not self._has_seen(script, words):
                self._settled.add(path)
                cause = (
                    f"this text is in the {script} script, which the model has never seen, so its tags are "
                    "guesses; use another model, or map the letters under `equal` in a --spelling table"
                )
                log.warning("%s", InputError(path, None, cause))
        if counts.total() >= _SAMPLE:
            self._settled.add(path)

    def _has_seen(self, script: str, words: list[str]) -> bool:
        """A model that does not list its scripts knows one of these words, or a very short one, if it has."""
        if script not in self._seen and not self._orthography.scripts:
            own = [word for word in words if script_of(word) == script]
            if not own or self._knows_any(own) or self._knows_any(_short_words(own)):
                self._seen.add(script)
        return script in self._seen

    def _knows_any(self, words: list[str]) -> bool:
        return "known" not in self._model.arrays or bool(self._model.training_counts(words).any())


def _short_words(words: list[str]) -> list[str]:
    """The words' own characters, and every string of one or two letters of their alphabet."""
    first = ord(words[0][0]) // _BLOCK * _BLOCK
    letters = [c for c in map(chr, range(first, first + _BLOCK)) if unicodedata.category(c)[0] in "LM"]
    return [*filter(str.isalpha, set("".join(words))), *letters, *map("".join, product(letters, repeat=2))]
