"""rustling's averaged perceptron, with the most accurate of three settings that we tried on EWT's dev file.

Its default features are far less accurate. Its templates offer no affixes but a
word's first and last character.
"""

from rustling.perceptron_pos_tagger import AveragedPerceptron
from rustling.seq_feature import seq_label, seq_obs

from benchmarks.peers import Tagged, Tagger

FEATURES = [
    *(seq_obs(position) for position in range(-2, 3)),
    *(seq_obs(position, transform=end) for position in (-1, 0, 1) for end in ("first_char", "final_char")),
    seq_obs(-1, 0),
    seq_obs(0, 1),
    seq_label(-1),
    seq_label(-2, -1),
]


def train(sentences: Tagged, model: str) -> None:
    tagger = AveragedPerceptron(
        features=FEATURES, frequency_threshold=20, ambiguity_threshold=0.99, n_iter=10, random_seed=0
    )
    tagger.fit(
        [[word for word, _ in pairs] for pairs in sentences],
        [[tag for _, tag in pairs] for pairs in sentences],
    )
    tagger.save(model)


def load(model: str) -> Tagger:
    tagger = AveragedPerceptron(features=FEATURES)  # a saved model does not hold its templates
    tagger.load(model)
    return tagger.predict
