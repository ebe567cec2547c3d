"""Copy a download from the cache into a project, as much of it as the tagger needs."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import islice, zip_longest
from pathlib import Path

from weaktag_cli.errors import InputError, quietly
from weaktag_cli.fileio.files import read_blocks
from weaktag_cli.formats import pairing
from weaktag_cli.integrations.fetch.cache import licence_in
from weaktag_cli.integrations.fetch.offers import BITEXT, DICTIONARY, TREEBANK, Making, Offer
from weaktag_cli.integrations.new.folder import Folder, Source
from weaktag_cli.integrations.new.plan import FEWEST_PAIRS, PAIRS_OF_A_CORPUS
from weaktag_cli.stages.build_dict import build_dictionary

TEST_FILE, ENGLISH_FILE = "test.conllu", "english.conllu"

_MOST_TREEBANK_WORDS = 500_000
_BLOCKS_TRIED = 4


def copy_source(offer: Offer, paths: Sequence[Path], folder: Folder) -> Source:
    stem, amount = re.sub(r"\W+", "-", offer.title.partition(",")[0]), offer.amount
    if offer.role == BITEXT:
        pairs = _some_pairs(paths[0], paths[1], is_bible=offer.making == Making.BIBLE)
        names = [f"bitexts/{stem}.{side}" for side in ("en", re.sub(r"\W+", "-", folder.record.lang))]
        for side, name in enumerate(names):
            folder.write(name, [pair[side] + b"\n" for pair in pairs])
        files, amount = names, len(pairs)
    else:
        contents = (
            _dictionaries(stem, paths, folder.record.lang)
            if offer.role == DICTIONARY
            else _treebank(offer.role, stem, paths)
        )
        for name, blocks in contents.items():
            folder.write(name, blocks)
        files = list(contents)
    if (terms := paths[-1].with_name("LICENSE")).exists() or (terms := terms.with_suffix(".txt")).exists():
        folder.write(f"licences/{stem}.txt", [terms.read_bytes()])
        licence = f"{offer.licence}; see licences/{stem}.txt"
    else:
        licence = offer.licence if stem.startswith("OPUS") else licence_in(paths[-1].parent) or offer.licence
    fetched = date.fromtimestamp(paths[-1].stat().st_mtime).isoformat()
    return Source(
        offer.title, offer.role, amount, offer.making, offer.version, fetched, offer.url, licence, files
    )


def _dictionaries(stem: str, paths: Sequence[Path], lang: str) -> dict[str, Iterator[bytes]]:
    """Each as it is, if its start can be read."""
    found = {}
    for number, path in enumerate(paths, 1):
        with tempfile.NamedTemporaryFile() as start, quietly():
            start.writelines(islice(read_blocks(path), _BLOCKS_TRIED))
            start.flush()
            try:
                build_dictionary(start.name, lang=lang)
            except InputError as error:
                raise InputError(path, error.line, error.cause) from None
        ending = ".jsonl" if ".jsonl" in path.name else ".tsv"
        ending += path.suffix if path.suffix in (".gz", ".xz", ".bz2") else ""
        found[f"dictionaries/{stem}{f'-{number}' * (len(paths) > 1)}{ending}"] = _stored_bytes(path)
    return found


def _stored_bytes(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(lambda: file.read(1 << 20), b"")


def _treebank(role: str, stem: str, paths: Sequence[Path]) -> dict[str, Iterator[bytes]]:
    """The first split is trained on, and the last scores. Of a single one, the last quarter does."""
    train = _sentences(paths[0])
    if role != TREEBANK:
        return {ENGLISH_FILE: iter(train)}
    if len(paths) == 1:
        train, test = train[: 3 * len(train) // 4], train[3 * len(train) // 4 :]
    else:
        test = _sentences(paths[-1])
    if not (train and test):
        raise InputError(paths[0], None, "the treebank has too few sentences")
    step = -(-sum(sentence.count(b"\n") for sentence in train) // _MOST_TREEBANK_WORDS)
    return {f"gold/{stem}.conllu": iter(train[::step]), TEST_FILE: iter(test)}


def _sentences(path: Path) -> list[bytes]:
    return [lines + b"\n\n" for lines in b"".join(read_blocks(path)).strip().split(b"\n\n") if lines]


def _some_pairs(english: Path, own: Path, is_bible: bool) -> list[tuple[bytes, bytes]]:
    """Those with words on both sides, from all through the text. Memory does not grow with the corpus."""
    kept: list[tuple[bytes, bytes]] = []
    step = 1
    for number, pair in enumerate(_pairs(english, own, is_bible)):
        if number % step == 0:
            kept.append(pair)
            if len(kept) == 4 * PAIRS_OF_A_CORPUS:
                kept, step = kept[::2], 2 * step
    if len(kept) < FEWEST_PAIRS:
        raise InputError(own, None, f"it has only {len(kept)} pairs with words on both sides")
    n_pairs = min(len(kept), PAIRS_OF_A_CORPUS)
    return [kept[k * len(kept) // n_pairs] for k in range(n_pairs)]


def _pairs(english: Path, own: Path, is_bible: bool) -> Iterator[tuple[bytes, bytes]]:
    sides = [
        (line for block in read_blocks(path) for line in block[:-1].split(b"\n")) for path in (english, own)
    ]
    if is_bible:
        verses = [[line.decode() for line in side] for side in sides]
        padded = (side + [""] * (max(map(len, verses)) - len(side)) for side in verses)
        sides = [(line.encode() for line in side) for side in pairing.joined_ranges(*padded)]
    for source, target in zip_longest(*sides):
        if (source is None and target.strip()) or (target is None and source.strip()):
            raise InputError(own, None, f"it has not as many lines as {english}")
        if source and target and source.strip() and target.strip():
            yield source, target
