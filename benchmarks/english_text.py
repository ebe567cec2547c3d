"""The English raw text in each input format, whole and in slices, for timing."""

import gzip
import string
from dataclasses import dataclass
from pathlib import Path

from benchmarks.harness import Bench
from weaktag_cli.fileio.output import open_output
from weaktag_cli.formats.bitext import write_tokens
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.model import Model
from weaktag_cli.tokeniser.tokeniser import Tokeniser


def count_words(tokens: Path) -> int:
    data = tokens.read_bytes()
    return data.count(b" ") + data.count(b"\n")


@dataclass(frozen=True)
class EnglishText:
    """Uncompressed files in the cache, cut into words as ``model`` cuts them."""

    bench: Bench
    model: Path

    def text(self) -> Path:
        if not (path := self.bench.path("speed/raw.text")).exists():
            path.write_bytes(
                b"".join(gzip.decompress(part.read_bytes()) for part in self.bench.english_raw())
            )
        return path

    def tokens(self) -> Path:
        if not (path := self.bench.path("speed/raw.tokens")).exists():
            tokeniser = Tokeniser.of_model(Model.load(self.model))
            with open_output(path) as out:
                write_tokens(read_corpus([self.text()], ReadOptions("text"), tokeniser=tokeniser), out)
        return path

    def vertical(self) -> Path:
        if not (path := self.bench.path("speed/raw.vertical")).exists():
            path.write_bytes(self.tokens().read_bytes().replace(b"\n", b"\n\n").replace(b" ", b"\n"))
        return path

    def conllu(self) -> Path:
        options = ["-m", str(self.model), "--output-format", "conllu"]
        return self.bench.stage("speed/raw.conllu", "tag", self.text(), *options).path

    def one_in(self, step: int) -> Path:
        """The tokens of every ``step``-th sentence."""
        if not (path := self.bench.path(f"speed/one-in-{step}.tokens")).exists():
            path.write_bytes(b"".join(self.tokens().read_bytes().splitlines(keepends=True)[::step]))
        return path

    def write_tenfold(self, path: Path) -> None:
        """Ten copies of the tokens. In nine, two letters are swapped, so that new words keep coming."""
        data, letters = self.tokens().read_bytes(), string.ascii_lowercase.encode()
        with open(path, "wb") as out:
            out.write(data)
            for first in range(0, 18, 2):
                pair = letters[first : first + 2]
                out.write(data.translate(bytes.maketrans(pair, pair[::-1])))
