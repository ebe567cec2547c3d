from benchmarks.harness import WEAKTAG, measure
from weaktag_cli import train_model


def test_five_million_distinct_words_take_no_more_memory_than_a_tenth_of_them(samples, tmp_path):
    train_model(samples / "en-train.conllu", tmp_path / "model")

    def peak_mb(n_words):
        with open(tmp_path / "text", "w") as text:
            for first in range(0, n_words, 20):
                text.write("w" + " w".join(map(str, range(first, first + 20))) + "\n")
        return measure([*WEAKTAG, "tag", tmp_path / "text", "-m", tmp_path / "model"]).peak_mb

    assert peak_mb(5_000_000) < peak_mb(500_000) + 40
