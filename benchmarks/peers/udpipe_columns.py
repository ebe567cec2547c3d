"""python -m benchmarks.peers.udpipe_columns (train | tag) MODEL FILE: UDPipe 1 on all four columns.

It is here for its speed, which hardly depends on how long it has trained, so it trains for one iteration. It
has one tagger for all columns, where the published models have two. All its work on the text is done in C++.
"""

import gzip
import sys
from pathlib import Path

from ufal import udpipe


def train(model: str, treebank: str) -> None:
    reader, data, error = (
        udpipe.InputFormat.newConlluInputFormat(),
        udpipe.Sentences(),
        udpipe.ProcessingError(),
    )
    reader.setText(gzip.decompress(Path(treebank).read_bytes()).decode())
    while reader.nextSentence(sentence := udpipe.Sentence(), error):
        data.append(sentence)
    trained = udpipe.Trainer.train(
        "morphodita_parsito", data, udpipe.Sentences(), "none", "iterations=1", "none", error
    )
    if error.occurred():
        raise SystemExit(error.message)
    Path(model).write_bytes(trained)


def tag(model: str, tokens: str) -> None:
    tagger = udpipe.Model.load(model)
    pipeline = udpipe.Pipeline(tagger, "horizontal", udpipe.Pipeline.DEFAULT, udpipe.Pipeline.NONE, "conllu")
    sys.stdout.buffer.write(pipeline.process(Path(tokens).read_text("utf-8")).encode())


if __name__ == "__main__":
    {"train": train, "tag": tag}[sys.argv[1]](*sys.argv[2:])
