from weaktag_cli.corpus import Corpus
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.linear.guesser import learn_candidates
from weaktag_cli.tagset import UPOS


def test_a_token_without_letters_or_digits_is_punctuation_or_a_symbol_unless_overridden():
    override = Dictionary.from_pairs([("%", "NOUN")])
    found = learn_candidates(Corpus.from_words([]).retagged(UPOS), "all", None, override, restrict_marks=True)

    def allowed(word):
        set_id = found.of([word], None)[0]
        return {UPOS.names[tag] for tag in found.members[found.starts[set_id] : found.starts[set_id + 1]]}

    for mark in "//", ">+", "{", "#", "።", "🙂":
        assert allowed(mark) == {"PUNCT", "SYM"}
    for word in "|c", "3", "ልጁ", "a-":
        assert allowed(word) == set(UPOS)
    assert allowed("%") == {"NOUN"}
