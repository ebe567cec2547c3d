"""The stages that tokenise, tag and align each bitext."""

from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import xxhash

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.output import open_output
from weaktag_cli.formats.bitext import Bitext, pair_up
from weaktag_cli.formats.links import Links, read_links, write_links
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.formats.writing import write_conllu
from weaktag_cli.methods.predict import predict
from weaktag_cli.stages.bootstrap.cutting import Cutting
from weaktag_cli.stages.bootstrap.inputs import Translation
from weaktag_cli.stages.bootstrap.workdir import WorkDir
from weaktag_cli.tokeniser.tokeniser import Tokeniser
from weaktag_cli.transfer.aligner import align_bitext


@dataclass(frozen=True)
class AlignedBitext:
    translation: Translation
    number: int  # from 1
    work: WorkDir

    @property
    def files(self) -> list[Path]:
        return [
            self.work / f"bitext-{self.number}.{name}" for name in ("source.conllu", "target.conllu", "links")
        ]

    def run(self, cutting: Cutting, settings: list[object], seed: int, jobs: int | None) -> None:
        item, work = self.translation, self.work
        dependencies: list[object] = [item.files(), item.source_lang, cutting.files, settings]
        work.stage(f"bitext {self.number}", self.files[:2], dependencies, partial(self._make_sides, cutting))
        # Only the words count here, so another source tagger or more gold does not cost a new alignment.
        words = xxhash.xxh3_128()
        for side in self.bitext.source, self.bitext.target:
            words.update("\n".join(side.vocab).encode() + side.words.tobytes() + side.offsets.tobytes())
        dependencies = [words.hexdigest(), item.lang, item.source_lang, seed]
        work.stage(
            f"links {self.number}", self.files[2:], dependencies, partial(self._make_links, seed, jobs)
        )

    @cached_property
    def bitext(self) -> Bitext:
        source, target = (read_corpus(path, ReadOptions("conllu")) for path in self.files[:2])
        if source.n_sentences != target.n_sentences:
            counts = f"{source.n_sentences:,} sentences, but {self.files[1]} has {target.n_sentences:,}"
            raise InputError(self.files[0], None, f"{counts}; delete them and run again")
        return Bitext(source, target, str(self.files[1]))

    def links(self) -> Links:
        return read_links(self.files[2], self.bitext).placed(self.bitext)

    def _make_sides(self, cutting: Cutting) -> None:
        model = self.translation.model
        bitext = pair_up(
            *self.translation.sides, Tokeniser.of_model(model) if model else None, cutting.tokeniser
        )
        kept = np.flatnonzero(~bitext.empty_pairs())
        source, target = bitext.source.select(kept), bitext.target.select(kept).without_labels()
        source = source.labelled(model.tags, predict(model, source)) if model else source
        for corpus, path in zip((source, target), self.files, strict=False):
            with open_output(path) as out:
                write_conllu(corpus, out)

    def _make_links(self, seed: int, jobs: int | None) -> None:
        item = self.translation
        links = align_bitext(self.bitext, lang=item.lang, source_lang=item.source_lang, seed=seed, jobs=jobs)
        with open_output(self.files[2]) as out:
            write_links(links, self.bitext, out)
