"""Initial counts for EM. It finds only a local optimum, so these decide what each tag comes to mean."""

import numpy as np

from weaktag_cli.methods.hmm.lattice import CorpusLattice, Expectations
from weaktag_cli.methods.hmm.table import Floats, Mask
from weaktag_cli.tagset import UPOS, standard, to_universal

CLOSED_CLASS_BIAS = 2.0  # a listed word's tags start in proportion to (the tag's number of words) ** -this
UNLIKELY = 0.1
AUXILIARY_FREQUENCY = 1e-3  # a verb form that makes up less of the text is unlikely to be an auxiliary
COORDINATION_BIAS = 4.0


def first_counts(lattice: CorpusLattice, priors: Floats, jobs: int) -> Expectations:
    """Expected counts for a first-order model, under a guess at each form's tags."""
    side = len(lattice.tags) + 1
    guess = _guess(lattice, priors)
    if "CCONJ" not in lattice.tags or standard(lattice.tags) is not UPOS:
        return lattice.expect(np.ones((1, side, side)), guess, jobs)
    # A dictionary may have just one kind of conjunction. Coordinators stand between like tags.
    transitions = np.ones((side, side, side))
    transitions[np.arange(side), lattice.tags.ids["CCONJ"], np.arange(side)] = COORDINATION_BIAS
    counts = lattice.expect(transitions, guess, jobs)
    return Expectations(counts.likelihood, counts.transitions.sum(axis=0, keepdims=True), counts.pairs)


def random_counts(lattice: CorpusLattice, seed: int, jobs: int) -> Expectations:
    """Expected counts under nearly uniform parameters."""
    random, side = np.random.default_rng(seed), len(lattice.tags) + 1
    return lattice.expect(1 + random.random((1, side, side)), 1 + random.random(len(lattice.pair_tags)), jobs)


def _guess(lattice: CorpusLattice, priors: Floats) -> Floats:
    """[pair] p(tag | form), from the form's labels and either its entry or its spelling."""
    forms, tags, listed = lattice.pair_forms, lattice.pair_tags, lattice.pair_listed
    sizes = np.bincount(tags[listed], minlength=len(lattice.tags)) + 1.0
    if standard(lattice.tags) is UPOS:
        coarse = np.array([to_universal(name) for name in lattice.tags])
        sizes = np.array([sizes[coarse == name].max() for name in coarse])
    guess = np.where(listed, sizes[tags] ** -CLOSED_CLASS_BIAS, lattice.pair_guesses) * priors**2
    guess = guess / np.bincount(forms, guess)[forms] + lattice.pair_labels
    return guess / np.bincount(forms, guess)[forms]


def tag_pair_priors(lattice: CorpusLattice) -> Floats:
    """[pair] a fixed factor on emissions in training, against the less likely of two related UPOS tags.

    A dictionary allows VERB and AUX, or NOUN and PROPN, for the same words. Left alone, EM would
    use the two tags to split the class along any line that predicts the text better.
    """
    if standard(lattice.tags) is not UPOS:
        return np.ones(len(lattice.pair_tags))

    def tagged(name: str) -> Mask:
        return lattice.pair_tags == lattice.tags.ids.get(name, -1)

    forms, listed = lattice.pair_forms, lattice.pair_listed
    capital = lattice.forms.capital[forms]
    frequent = lattice.form_counts[forms] > AUXILIARY_FREQUENCY * lattice.form_counts.sum()
    nouns = tagged("NOUN") & listed & ~lattice.forms.initial[forms]
    is_name = capital & (2 * (nouns & capital).sum() <= nouns.sum())  # unless most nouns have capitals
    unlikely = (
        tagged("INTJ")
        | (tagged("AUX") & ~frequent)
        | (tagged("PROPN") & listed & ~is_name)
        | (tagged("NOUN") & is_name)
    )
    return np.where(unlikely & (lattice.pair_labels == 0), UNLIKELY, 1.0)
