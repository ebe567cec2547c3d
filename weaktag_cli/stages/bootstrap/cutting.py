"""The stage that makes the tokeniser, before any text is aligned or tagged."""

from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path

import xxhash

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import DamagedModel, InputError
from weaktag_cli.fileio.output import open_output
from weaktag_cli.formats.reading import TextFiles
from weaktag_cli.languages import base_language
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.predict import predict
from weaktag_cli.stages.bootstrap.inputs import Inputs, Translation
from weaktag_cli.stages.bootstrap.workdir import WorkDir
from weaktag_cli.tokeniser.build import build_tokeniser
from weaktag_cli.tokeniser.segmenter.segmenter import Segmenter
from weaktag_cli.tokeniser.segmenter.settings import Learning
from weaktag_cli.tokeniser.splits import read_splits
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_MOST_SOURCE_WORDS = 400_000


class Cutting:
    """Its files are the rules, which a user may edit, and the segmenter, which is empty if there is none."""

    def __init__(
        self,
        inputs: Inputs,
        work: WorkDir,
        dictionary_files: list[Path],
        dictionary: Callable[[], Dictionary | None],
        seed: int,
    ) -> None:
        self._inputs, self._work, self._seed = inputs, work, seed
        self._dictionary_files, self._dictionary = dictionary_files, dictionary
        self.files = [work / "tokeniser.json", work / "segmenter.bin"]
        # One bitext for each target, English if there is one, so that further sources do not change the cut.
        self._bitexts: dict[str, Translation] = {}
        for item in sorted(inputs.translations, key=lambda item: base_language(item.source_lang) != "en"):
            self._bitexts.setdefault(work.digest(item.target_file), item)

    def run(self, settings: list[object]) -> None:
        inputs = self._inputs
        bitexts = [item.files() for item in self._bitexts.values()]
        dependencies: list[object] = [inputs.raw, bitexts, self._dictionary_files]
        gold = xxhash.xxh3_128_hexdigest(b"".join(passage.data for passage in inputs.gold_cuts[1]))
        dependencies += [[gold], inputs.override_files, inputs.splits]
        chosen = [settings, repr(inputs.segmenter), self._seed]
        self._work.stage("tokeniser", self.files, [dependencies, chosen], self._make)

    def _make(self) -> None:
        inputs, bitexts = self._inputs, list(self._bitexts.values())
        tokeniser = build_tokeniser(
            inputs.lang,
            texts=[*(item.sides[1] for item in bitexts), TextFiles(inputs.raw, inputs.raw_reading)],
            corpora=[inputs.gold_cuts[0]],
            dictionary=self._dictionary(),
            listed_splits=read_splits(self._dictionary_files[1:]),
            splits=read_splits(inputs.splits, inputs.reading.encoding),
            learning=Learning(
                inputs.segmenter,
                inputs.gold_cuts[1],
                inputs.override,
                partial(_tagged_source, bitexts[0]) if bitexts else None,
                self._seed,
            ),
        )
        learned = tokeniser.segmenter.to_bytes() if tokeniser.segmenter else b""
        for path, data in zip(self.files, [Tokeniser(tokeniser.rules).to_bytes(), learned], strict=True):
            with open_output(path) as out:
                out.write(data)

    @cached_property
    def tokeniser(self) -> Tokeniser:
        rules_file, segmenter_file = self.files
        try:
            rules = Tokeniser.from_bytes(rules_file.read_bytes()).rules
        except DamagedModel as error:
            raise InputError(
                rules_file, None, f"these are not tokeniser rules ({error}); delete them"
            ) from None
        try:
            learned = segmenter_file.read_bytes()
            return Tokeniser(rules, Segmenter.from_bytes(learned, str(segmenter_file)) if learned else None)
        except DamagedModel as error:
            raise InputError(segmenter_file, None, f"the segmenter is damaged ({error}); delete it") from None


def _tagged_source(item: Translation) -> Corpus:
    model = item.model
    source = item.sides[0].corpus(Tokeniser.of_model(model) if model else None).head(_MOST_SOURCE_WORDS)
    return source.labelled(model.tags, predict(model, source)) if model else source
