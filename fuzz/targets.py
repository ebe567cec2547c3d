"""What is fuzzed. A target reads one file as a command would; any error but a WeaktagError is a finding."""

import io
import json
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from weaktag_cli import build_dictionary, describe
from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import WeaktagError
from weaktag_cli.evaluation.describe_tables import tables_of
from weaktag_cli.features.templates import load_features
from weaktag_cli.fileio import container
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.formats.bitext import Bitext, pair_up
from weaktag_cli.formats.bitext_files import read_sides
from weaktag_cli.formats.links import read_links, write_links
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.formats.writing import write_conllu
from weaktag_cli.lexicon.storage import read_dictionary, read_override
from weaktag_cli.lexicon.tagmaps import read_headings, read_tag_map
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.training import train
from weaktag_cli.model import Model
from weaktag_cli.rawtext.contexts.index import ContextIndex
from weaktag_cli.rawtext.vector_files import read_vectors
from weaktag_cli.stages.tag import load_pipeline
from weaktag_cli.tagging import stream
from weaktag_cli.tagging.worker import Pipeline
from weaktag_cli.tokeniser.build import build_tokeniser
from weaktag_cli.tokeniser.splits import read_splits
from weaktag_cli.tokeniser.tokeniser import Tokeniser
from weaktag_cli.transfer.inputs import checked_sides

ROOT = Path(__file__).resolve().parent.parent
SEEDS = ROOT / "fuzz" / "seeds"
SAMPLES = ROOT / "data_samples"
STORED = ROOT / "tests" / "compatibility"

_LANGUAGES = (None, "en", "es", "fr", "cs", "mt", "id", "el", "tr")
_SEED_BYTES = 600
_TAGGED = [[("the", "DET"), ("dog", "NOUN"), ("ran", "VERB")], [("Rex", "NOUN"), ("barks", "VERB")]]


def _pick(path: Path, n: int, salt: int = 0) -> int:
    """A choice among options that the content decides, so that a finding is just a file."""
    return (zlib.crc32(path.read_bytes()) >> 8 * salt) % n


@cache
def _pipeline(lang: str | None) -> Pipeline:
    model = train("crf", Corpus.from_tagged(_TAGGED), iterations=1, lang=lang, jobs=1)
    return load_pipeline(model)


def _info(path: Path) -> None:
    facts = describe(path)
    json.dumps(facts)
    list(tables_of(facts))


def model(path: Path) -> None:
    _info(path)
    loaded = Model.load(path)
    # In the file, arrays are neighbours. Apart, a read past the end of one meets the sanitizer's guard.
    loaded.arrays = Arrays({name: array.copy() for name, array in loaded.arrays.items()})
    pipeline = load_pipeline(loaded)
    confidence = pipeline.engine.has_posteriors
    stream.tag_stream(pipeline, [SAMPLES / "input.txt"], io.BytesIO(), confidence=confidence)
    if pipeline.morphology:
        stream.tag_stream(pipeline, [SAMPLES / "input.txt"], io.BytesIO(), output_format="conllu")
    imposed = Corpus.from_tagged([[("el", list(loaded.tags)[-2:]), ("zzz", [])], []])
    tags = predict(loaded, imposed, constrain=True, engine=pipeline.engine)
    assert 0 <= tags.min() <= tags.max() < len(loaded.tags)
    loaded.training_counts(["el"])


def index(path: Path) -> None:
    _info(path)
    opened = ContextIndex(path, lambda words: np.ones(len(words), bool))
    for pattern in ("la", None), (None, "."), ("en", "el", None), (None, None, "de", "la", None), ("", None):
        opened.matches(pattern, 5)


def _tag_and_read(path: Path, input_format: str | None) -> None:
    pipeline = _pipeline(_LANGUAGES[_pick(path, len(_LANGUAGES))])
    stream.tag_stream(
        pipeline,
        [path],
        io.BytesIO(),
        reading=ReadOptions(input_format),
        output_format=stream.OUTPUT_FORMATS[_pick(path, 4, 1)],
        confidence=bool(_pick(path, 2, 2)),
    )
    column = ("upos", "xpos")[_pick(path, 2, 3)]
    corpus = read_corpus(path, ReadOptions(input_format), column=column, tokeniser=pipeline.tokeniser)
    write_conllu(corpus, io.BytesIO(), column)


def scanner(path: Path) -> None:
    for input_format in None, "text", "paragraphs", "tokens", "vertical", "inline":
        with suppress(WeaktagError):
            _tag_and_read(path, input_format)


def conllu(path: Path) -> None:
    _tag_and_read(path, "conllu")


def dictionary(path: Path) -> None:
    """Whatever ``build-dict`` accepts, it writes a file that reads back as the same entries."""
    for read in read_dictionary, read_override, describe:
        with suppress(WeaktagError):
            read(path)
    _build(path, tagset=("upos", "universal", "keep")[_pick(path, 3)], lemmas=bool(_pick(path, 2, 1)))


def _build(path: Path, **options: object) -> None:
    output = path.with_name("built.tsv")
    built = build_dictionary(path, output=output, **options)  # type: ignore[arg-type]
    if not built.dictionary:  # an extract of Wiktionary may hold no word
        return
    try:
        again = read_dictionary(output)
    except WeaktagError as error:
        raise AssertionError(f"the dictionary does not read back: {error}") from None
    assert again.entries == built.dictionary.entries


def wiktionary(path: Path) -> None:
    """XML dumps, saved pages and wiktextract's lines."""
    if not path.read_bytes().startswith((b"<", b"{")):
        page = path.with_name("sal.wiki")
        page.write_bytes(path.read_bytes())
        path = page
    _build(path, lang="es", lemmas=True, splits_output=path.with_name("splits.tsv"))


def vectors(path: Path) -> None:
    found = read_vectors(path)
    assert len(found.words) == len(found.matrix)
    assert np.isfinite(found.matrix).all()


def links(path: Path) -> None:
    side = Corpus.from_words([["a"] * 4, [], ["b"] * 12])
    pairs = Bitext(side, side, "the bitext")
    write_links(read_links(path, pairs).placed(pairs), pairs, io.BytesIO())


def bitext(path: Path) -> None:
    sides = read_sides(path, lang=(None, "es", "es-MX")[_pick(path, 3)])
    pair_up(*sides, _pipeline("en").tokeniser, _pipeline("es").tokeniser)


def markup(path: Path) -> None:
    """Tables, CoNLL-U Plus, XML, USFM and ids, as detected and under each name."""
    for input_format in None, "underscore", "table", "cwb", "conllup", "xml", "keyed", "usfm":
        with suppress(WeaktagError):
            _tag_and_read(path, input_format)
    with suppress(WeaktagError):
        read_corpus(path, ReadOptions(columns="_,word,tag"))
    _info(path)


def verses(path: Path) -> None:
    """The file's halves are the two sides."""
    data, sides = path.read_bytes(), [path.with_name(name) for name in ("source", "target")]
    for side, half in zip(sides, data.partition(b"\n\n")[::2], strict=True):
        side.write_bytes(half)
    pair_up(*checked_sides(*read_sides(*sides), model=_pipeline("en").model, source_lang="en"))


def lexicon(path: Path) -> None:
    """LIFT, Toolbox and analysers' output, as detected and under each name."""
    for name in "lift", "toolbox", "hfst", "apertium":
        with suppress(WeaktagError):
            _build(path, lemmas=True, source_format=name)
    _build(path, tagset=("upos", "keep")[_pick(path, 2)])


def features(path: Path) -> None:
    """A feature file that is accepted trains a model that loads."""
    load_features(str(path))
    corpus = Corpus.from_tagged(_TAGGED)
    method = ("perceptron", "hbal", "crf")[_pick(path, 3)]
    trained = train(method, corpus, features=str(path), iterations=1, jobs=1)
    try:
        predict(Model.from_bytes(trained.to_bytes()), corpus)
    except WeaktagError as error:
        raise AssertionError(f"the model does not load: {error}") from None


def maps(path: Path) -> None:
    with suppress(WeaktagError):
        read_headings(path)
    read_tag_map(path)


def splits(path: Path) -> None:
    """Splits that are accepted survive a model's header."""
    stored = build_tokeniser(None, splits=read_splits([path])).to_bytes()
    try:
        tokeniser = Tokeniser.from_bytes(stored)
    except WeaktagError as error:
        raise AssertionError(f"the splits do not load: {error}") from None
    text = path.read_bytes().decode(errors="replace")
    tokeniser.tokenise(f"{text} {text.upper()}")


@dataclass(frozen=True)
class Target:
    read: Callable[[Path], None]
    samples: str = ""  # files of data_samples/ whose first lines are seeds
    kind: container.Kind | None = (
        None  # for a stored file, whose seeds are also those of tests/compatibility/
    )

    @property
    def name(self) -> str:
        return self.read.__name__

    def seeds(self) -> list[bytes]:
        if self.kind:
            stored = map(Path.read_bytes, sorted([*STORED.glob("*/*.*"), *SEEDS.glob(f"{self.name}-*")]))
            return [data for data in stored if container.kind_of(data) is self.kind]
        heads = [(SAMPLES / name).read_bytes()[:_SEED_BYTES] for name in self.samples.split()]
        own = [path.read_bytes() for path in sorted(SEEDS.glob(f"{self.name}-*"))]
        return [head[: head.rfind(b"\n") + 1] for head in heads] + own

    def run(self, data: bytes, folder: Path) -> bool:
        """Whether the data is accepted. ``folder`` is for scratch files."""
        path = folder / "input"
        path.unlink(missing_ok=True)  # the last one may still be mapped
        path.write_bytes(data)
        try:
            self.read(path)
        except WeaktagError:
            return False
        return True


TARGETS = {
    target.name: target
    for target in (
        Target(model, kind=container.MODEL),
        Target(index, kind=container.INDEX),
        Target(scanner, "input.txt bitext.en"),
        Target(conllu, "en-dev.conllu es-gold.conllu"),
        Target(dictionary, "wordlist.es.tsv override.es.tsv es-gold.conllu"),
        Target(wiktionary),
        Target(vectors),
        Target(links),
        Target(bitext),
        Target(markup),
        Target(verses),
        Target(lexicon),
        Target(features),
        Target(maps),
        Target(splits),
    )
}
