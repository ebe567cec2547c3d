"""The universal tags in plain words, in the order in which the page lists them when it has no guess."""

from typing import NamedTuple


class PlainTag(NamedTuple):
    tag: str
    key: str
    name: str
    hint: str


PLAIN_TAGS = (
    PlainTag("NOUN", "N", "Noun", "a person, thing or idea: girl, water, hope"),
    PlainTag("VERB", "V", "Verb", "an action or state: run, ate, knows"),
    PlainTag("ADJ", "A", "Adjective", "describes a noun: big, green, first"),
    PlainTag("ADV", "D", "Adverb", "how, when or where: slowly, now, here, very"),
    PlainTag("PROPN", "M", "Name", "of one person, place or group: Amina, Nile"),
    PlainTag("PRON", "P", "Pronoun", "stands in for a noun: I, them, who, something"),
    PlainTag("DET", "T", "Determiner", "goes with a noun to say which: the, this, every"),
    PlainTag("ADP", "O", "Preposition or postposition", "links a noun to the rest: in, of, with"),
    PlainTag("AUX", "H", "Helping verb", "adds time or mood, or means “be”: will, must, is"),
    PlainTag("NUM", "U", "Number", "how many: two, 15, thousand"),
    PlainTag("CCONJ", "C", "Joining word", "joins equals: and, or, but"),
    PlainTag("SCONJ", "S", "Clause opener", "ties one clause to another: because, if, that"),
    PlainTag("PART", "R", "Particle", "a small grammar word of no other kind: not, a question marker"),
    PlainTag("INTJ", "I", "Exclamation", "stands by itself: oh, hello, yes"),
    PlainTag("PUNCT", "K", "Punctuation", "a mark such as . , ? “ ”"),
    PlainTag("SYM", "Y", "Symbol", "a sign read as a word: % + €"),
    PlainTag("X", "X", "Other", "a foreign word, a fragment or a slip"),
)
