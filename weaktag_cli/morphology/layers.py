"""Gather the layers that are learnt for a tagger, and store them in its model."""

from collections.abc import Iterable, Mapping

from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.methods.stacked.learning import TaggedText
from weaktag_cli.methods.stacked.stored import Speller, hint_arrays, named
from weaktag_cli.model import Model
from weaktag_cli.morphology import COLUMNS


class Layers:
    def __init__(self, tagger: Model, hints: Mapping[str, Iterable[str]]) -> None:
        """``hints`` is what dictionaries say about lower-cased words."""
        self._tagger, self._arrays = tagger, hint_arrays(hints)
        self._speller = Speller(self._arrays, tagger.lang)
        self.reads: dict[str, list[str]] = {}

    def text(self, corpus: Corpus, tags: Ids) -> TaggedText:
        """A normalised corpus, with these tags of the tagger."""
        return TaggedText.of(corpus, tags, self._tagger.tags, self._tagger.lang, self._speller)

    def add(self, name: str, arrays: Arrays, reads: Iterable[str] = ()) -> None:
        self.reads[name] = list(reads)
        self._arrays.update(named(name, arrays))

    def store_in(self, model: Model) -> None:
        """``model`` is the tagger, or a stacked model that carries it."""
        if self.reads:
            self._arrays.put_strings(
                "layers", [" ".join([name, *reads]) for name, reads in self.reads.items()]
            )
            model.arrays.update(named("morphology", self._arrays))
            filled = {*self.reads, model.column, self._tagger.column}
            model.settings["columns"] = [name for name in COLUMNS if name in filled]
