"""UDPipe 1's tagger (MorphoDiTa), for UPOS alone, with its default number of passes."""

from pathlib import Path

from ufal import udpipe

from benchmarks.peers import Tagged, Tagger

_OPTIONS = "use_lemma=0;provide_lemma=0;use_xpostag=0;use_feats=0"


def _sentence(words: list[str]) -> udpipe.Sentence:
    sentence = udpipe.Sentence()
    for word in words:
        sentence.addWord(word)
    return sentence


def train(sentences: Tagged, model: str) -> None:
    data, error = udpipe.Sentences(), udpipe.ProcessingError()
    for pairs in sentences:
        sentence = udpipe.Sentence()
        for word, tag in pairs:
            sentence.addWord(word).upostag = tag
        data.append(sentence)
    trained = udpipe.Trainer.train(
        "morphodita_parsito", data, udpipe.Sentences(), "none", _OPTIONS, "none", error
    )
    if error.occurred():
        raise SystemExit(error.message)
    Path(model).write_bytes(trained)


def load(model: str) -> Tagger:
    tagger = udpipe.Model.load(model)

    def tag(words: list[str]) -> list[str]:
        sentence = _sentence(words)
        tagger.tag(sentence, udpipe.Model.DEFAULT)
        return [word.upostag for word in sentence.words][1:]

    return lambda batch: [tag(words) for words in batch]
