"""Which words of a text to ask a speaker about, for one model: the most useful ones, or a random sample."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from weaktag_cli.corpus import Corpus
from weaktag_cli.evaluation.check import reserved_tokens, sampling_order
from weaktag_cli.formats.questions import CHECK, UNCHECKED_CUT, Answer, Asked
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.token_choice import TokenChooser
from weaktag_cli.methods.uncertainty import Uncertainty, assess
from weaktag_cli.model import Model
from weaktag_cli.stages.pool import Pool

_CONLLU_COLUMNS = {"upos": 3, "xpos": 4}


class Questions:
    """``gold`` and ``override`` are what is known already."""

    def __init__(self, model: Model, pool: Pool, gold: Corpus | None, override: Dictionary | None) -> None:
        self.model, self.pool, self._override = model, pool, override
        self._known, self._other_gold = pool.tokens_tagged_in(gold or Corpus.from_words([]))

    @cached_property
    def uncertainty(self) -> Uncertainty:
        return assess(self.model, self.pool.corpus)

    @cached_property
    def _chooser(self) -> TokenChooser:
        chooser = TokenChooser(self.model, self.uncertainty)
        chooser.avoid(reserved_tokens(self.pool.corpus.n_words))
        chooser.answered(self._known)
        chooser.answered_elsewhere(self._other_gold)
        entries = self._override.entries if self._override else {}
        chooser.settled(word for word, tags in entries.items() if len(tags) == 1)
        return chooser

    def chooser(self) -> TokenChooser:
        """A new one, which the caller may tell of further answers."""
        return self._chooser.copy()

    def random_tokens(self) -> Iterator[int]:
        """In a fixed order, without those that have been trained on."""
        known = set(self._known)
        return (token for token in map(int, sampling_order(self.pool.corpus.n_words)) if token not in known)

    def guess(self, token: int) -> str:
        return self.model.tags.names[self.uncertainty.tags[token]]

    def written(self, tokens: Iterable[int], is_check: bool) -> list[Asked]:
        """The tokens' sentences, in the order of their first questions. A check shows no guess."""
        answers: dict[int, dict[int, Answer]] = defaultdict(dict)
        for token in tokens:
            index, word = self.pool.locate(token)
            answers[index][word] = Answer(None if is_check else self.guess(token))
        found = []
        for index, asked in answers.items():
            comments = [CHECK] if is_check else [] if self.pool.lines[index].given else [UNCHECKED_CUT]
            sentence = Asked.of(self.pool.sentence(index), comments)
            found.append(sentence.with_answers(asked, _CONLLU_COLUMNS[self.model.column]))
        return found
