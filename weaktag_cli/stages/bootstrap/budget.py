"""The stages that cut a long bitext, or long raw text, down to the budget. Shorter ones stay whole."""

import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass, replace
from functools import cached_property, partial
from itertools import compress
from pathlib import Path

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, log, quietly
from weaktag_cli.fileio.files import read_lines
from weaktag_cli.fileio.output import open_output
from weaktag_cli.formats.bitext import Side
from weaktag_cli.formats.detection import LINE_FORMATS
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.paragraphs import unwrapped
from weaktag_cli.formats.passages import read_passages
from weaktag_cli.formats.reading import CorpusBuilder, detect_format, read_corpus
from weaktag_cli.formats.writing import write_conllu
from weaktag_cli.rawtext.selection import Reservoir, choose, rough_lengths, sound_pairs
from weaktag_cli.stages.bootstrap.inputs import Inputs, Translation
from weaktag_cli.stages.bootstrap.workdir import WorkDir

DEFAULT_BUDGET = 1_500_000

_RAW_BUDGETS = 3  # raw text is not aligned, so it costs less
_CHARACTERS_AT_ONCE = 10_000_000


@dataclass(frozen=True)
class ChosenPairs(Translation):
    """The pairs of a bitext that were chosen. Each file's ending is its format."""

    chosen: tuple[Path, ...] = ()

    def files(self) -> list[Path | None]:
        return [*self.chosen, self.model_path]

    @property
    def target_file(self) -> Path:
        return self.chosen[1]

    @cached_property
    def sides(self) -> tuple[Side, Side]:
        source, target = map(_stored_side, self.chosen)
        if len(source) != len(target):
            raise InputError(
                source.path, None, f"it is not in step with {target.path}; delete both and run again"
            )
        return source, target


def _stored_side(path: Path) -> Side:
    if (input_format := path.suffix[1:]) in LINE_FORMATS:
        return Side(path, input_format, [line for _, line in read_lines(path)])
    return Side(path, input_format, read_corpus(path, ReadOptions(input_format)))


def within_budget(inputs: Inputs, work: WorkDir, budget: int, seed: int) -> Inputs:
    if not budget:
        return inputs
    translations = [_bitext(item, k, work, budget, seed) for k, item in enumerate(inputs.translations, 1)]
    budget *= _RAW_BUDGETS
    with quietly():
        formats = _formats_if_over(budget, ([side] for side in _raw_pieces(inputs)))
    if not formats:
        return replace(inputs, translations=translations) if translations != inputs.translations else inputs
    is_running = any(detect_format(path, inputs.reading) in ("text", "paragraphs") for path in inputs.raw)
    path = work / f"raw.chosen.{'text' if is_running or formats[0] == 'text' else 'tokens'}"
    dependencies = [inputs.raw, astuple(inputs.reading), budget, seed]
    work.stage("choice of raw text", [path], dependencies, partial(_choose_raw, inputs, path, budget, seed))
    return replace(inputs, translations=translations, raw=[path], is_raw_chosen=True)


def _formats_if_over(budget: int, parts: Iterable[Sequence[Side]]) -> list[str]:
    """Those in which the chosen sentences are stored; none if the last side's words are within the budget."""
    n_words = 0
    for sides in parts:
        content = sides[-1].content
        n_words += content.n_words if isinstance(content, Corpus) else int(rough_lengths(content).sum())
        if n_words > budget:
            return ["conllu" if isinstance(side.content, Corpus) else side.input_format for side in sides]
    return []


def _bitext(item: Translation, number: int, work: WorkDir, budget: int, seed: int) -> Translation:
    with quietly():
        if not (formats := _formats_if_over(budget, item.stream())):
            return item
    paths = tuple(
        work / f"bitext-{number}.chosen-{side}.{ending}"
        for side, ending in zip(("source", "target"), formats, strict=True)
    )
    dependencies = [
        item.source,
        item.target,
        item.source_lang,
        item.lang,
        astuple(item.reading),
        budget,
        seed,
    ]
    work.stage(
        f"choice of pairs {number}", paths, dependencies, partial(_choose_pairs, item, paths, budget, seed)
    )
    return ChosenPairs(
        item.source, item.target, item.model_path, item.named_lang, item.lang, item.reading, paths
    )


def _texts(side: Side) -> list[str]:
    return side.content if isinstance(side.content, list) else list(map(" ".join, side.content.sentences()))


def _stored(side: Side, path: Path, chosen: list[int]) -> list[str]:
    """Those sentences as the file will have them, each without its last line feed."""
    if isinstance(side.content, Corpus) != (path.suffix == ".conllu"):
        raise InputError(
            side.path, None, "some bitexts here are tagged and some are not; give each its own --bitext"
        )
    if isinstance(side.content, list):
        return [side.content[k] for k in chosen]
    part, out = side.content.select(chosen), io.BytesIO()
    write_conllu(part, out)
    sentences = iter(out.getvalue().decode().split("\n\n"))
    return [next(sentences).partition("\n")[2] + "\n" if length else "" for length in part.lengths().tolist()]


def _choose_pairs(item: Translation, paths: Sequence[Path], budget: int, seed: int) -> None:
    pool: Reservoir[tuple[str, str, str]] = Reservoir(budget, seed)

    def add(source: Side, target: Side) -> None:
        def items_at(chosen: list[int]) -> list[tuple[str, str, str]]:
            stored = _stored(source, paths[0], chosen), _stored(target, paths[1], chosen)
            return list(zip(*stored, (sources[k] for k in chosen), strict=True))

        sources = _texts(source)
        pool.add(
            [text if other.strip() else "" for other, text in zip(sources, _texts(target), strict=True)],
            items_at,
        )

    for sides in item.stream():
        add(*sides)
    sound = sound_pairs([pair[2] for pair in pool.items], pool.texts)
    texts, pairs = list(compress(pool.texts, sound)), list(compress(pool.items, sound))
    if not pairs:
        raise InputError(item.source, None, "no pair is a sentence and its translation")
    chosen = choose(texts, budget).tolist()
    for side, path in enumerate(paths):
        _write((pairs[k][side] for k in chosen), path)
    _report(f"pairs of {item.source}", [texts[k] for k in chosen], pool.n_seen)


def _raw_pieces(inputs: Inputs) -> Iterator[Side]:
    for path in inputs.raw:
        for passage in read_passages(path, inputs.reading):
            input_format, data = passage.input_format, passage.data
            if input_format == "paragraphs":
                input_format, data = "text", unwrapped(data)
            if input_format in ("text", "tokens"):
                yield Side(path, input_format, data.decode().split("\n")[:-1])
            else:
                builder = CorpusBuilder(None, "upos")
                builder.add(passage)
                yield Side(path, "tokens", _texts(Side(path, input_format, builder.corpus())))


def _choose_raw(inputs: Inputs, path: Path, budget: int, seed: int) -> None:
    pool: Reservoir[None] = Reservoir(budget, seed)
    lines: list[str] = []
    n_characters = 0
    for piece in _raw_pieces(inputs):
        lines += _texts(piece)
        n_characters += sum(map(len, _texts(piece)))
        if n_characters > _CHARACTERS_AT_ONCE:
            pool.add(lines, lambda chosen: [None] * len(chosen))
            lines, n_characters = [], 0
    pool.add(lines, lambda chosen: [None] * len(chosen))
    chosen = [pool.texts[k] for k in choose(pool.texts, budget).tolist()]
    _write(chosen, path)
    _report("lines of raw text", chosen, pool.n_seen)


def _write(lines: Iterable[str], path: Path) -> None:
    with open_output(path) as out:
        out.writelines(f"{line}\n".encode() for line in lines)


def _report(what: str, chosen: Sequence[str], n_seen: int) -> None:
    n_words = int(rough_lengths(chosen).sum())
    log.info(
        f"using {len(chosen):,} of the {n_seen:,} {what}, about {n_words:,} words; --budget changes that"
    )
