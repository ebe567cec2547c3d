"""rustling's averaged perceptron, with its defaults."""

from rustling.perceptron_pos_tagger import AveragedPerceptron

from benchmarks.peers import Tagged, Tagger


def train(sentences: Tagged, model: str) -> None:
    tagger = AveragedPerceptron(random_seed=0)
    tagger.fit(
        [[word for word, _ in pairs] for pairs in sentences],
        [[tag for _, tag in pairs] for pairs in sentences],
    )
    tagger.save(model)


def load(model: str) -> Tagger:
    tagger = AveragedPerceptron()
    tagger.load(model)
    return tagger.predict
