import numpy as np
import pytest

from weaktag_cli import Model
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.linear import shared_types
from weaktag_cli.methods.linear.engine import LinearDecoder
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.registry import load_engine


@pytest.mark.parametrize("room", [1 << 20, 5000])
def test_a_word_that_one_decoder_has_worked_out_serves_another(room, samples, sample_models, monkeypatch):
    model, text = Model.load(sample_models("en", "auto")), read_corpus(samples / "en-dev.conllu")
    expected, worked_out, work_out = predict(model, text), [], LinearDecoder._work_out
    monkeypatch.setattr(shared_types, "_MOST_BYTES", room)
    monkeypatch.setattr(
        LinearDecoder, "_work_out", lambda self, words: worked_out.extend(words) or work_out(self, words)
    )
    engine = load_engine(model).for_threads()
    for step in 20, 7:
        decoder = engine.decoder()
        for first in range(0, len(text.vocab), step):
            decoder.add_words(text.vocab[first : first + step])
        assert np.array_equal(decoder.decode(text.words, text.offsets), expected)
    assert (worked_out == text.vocab) == (room > 5000)
