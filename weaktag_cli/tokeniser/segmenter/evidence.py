"""What a dictionary, raw text and a bitext say of a language's words."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.reading import corpus_of_lines
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.segmenter.affix_links import find_affixes
from weaktag_cli.tokeniser.segmenter.clitics import find_clitics
from weaktag_cli.tokeniser.segmenter.hosts import HostLearner
from weaktag_cli.tokeniser.segmenter.segmenter import Segmenter
from weaktag_cli.tokeniser.segmenter.settings import Clitics, Listed
from weaktag_cli.tokeniser.segmenter.unigram import Unigrams
from weaktag_cli.tokeniser.segmenter.unspaced import learn_spaced_words, learn_unspaced
from weaktag_cli.tokeniser.tokeniser import Tokeniser


@dataclass(frozen=True)
class Evidence:
    """What is known of a language beside its gold text."""

    rules: TokenRules
    text: Corpus  # raw text, as the rules cut it
    listed: Listed = field(default_factory=dict)  # the dictionary
    given: Listed = field(default_factory=dict)  # the override
    source: Callable[[], Corpus] | None = None  # a tagged translation of the text's first sentences

    @cached_property
    def small_text(self) -> Corpus:
        return self.text.respelled(self.rules.contractions.fold)

    def clitics(self) -> Clitics:
        text = self.small_text
        affixes = find_affixes(text, self.listed, {*self.listed, *text.vocab}, self.source)
        shares = dict(zip(text.vocab, (text.counts() / max(text.n_words, 1)).tolist(), strict=True))
        return find_clitics(affixes, self.listed, self.given, shares)

    def unigrams(self, clitics: Clitics | None) -> Unigrams | None:
        """The model that the text calls for with no gold words, if any. Clitics are sought unless given."""
        if not self.text.n_words:
            return None
        known = self.rules, self.text, self.listed, self.given
        found = learn_unspaced(*known) or learn_spaced_words(*known)
        if found or not (clitics := self.clitics() if clitics is None else clitics):
            return found
        return HostLearner(self.small_text, self.listed, self.given, clitics).learn(self.rules)

    def counts(self, prior: Unigrams | None) -> dict[str, int]:
        """Of the text's words, as the model or else the rules cut it."""
        text = self.text
        if prior:
            lines = [" ".join(sentence) for sentence in text.sentences()]
            text = corpus_of_lines(lines, "text", Tokeniser(self.rules, Segmenter(prior.model)))
        return dict(zip(text.vocab, text.counts().tolist(), strict=True))
