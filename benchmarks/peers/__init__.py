"""Other taggers, each behind the same two functions so that they can be timed as processes.

``train(sentences, model)`` learns from lists of (word, tag). ``load(model)`` returns a function from a batch
of sentences to their tags.
"""

from collections.abc import Callable

Tagged = list[list[tuple[str, str]]]
Tagger = Callable[[list[list[str]]], list[list[str]]]
