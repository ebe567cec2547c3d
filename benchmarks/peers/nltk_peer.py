"""NLTK's averaged perceptron, with its defaults. Its features are fixed."""

import json
import random
from pathlib import Path

from nltk.tag.perceptron import PerceptronTagger

from benchmarks.peers import Tagged, Tagger


def train(sentences: Tagged, model: str) -> None:
    random.seed(0)
    tagger = PerceptronTagger(load=False)
    tagger.train(sentences)
    Path(model).write_text(json.dumps(tagger.encode_json_obj()))


def load(model: str) -> Tagger:
    tagger = PerceptronTagger.decode_json_obj(json.loads(Path(model).read_text()))
    return lambda batch: [[tag for _, tag in tagger.tag(words)] for words in batch]
