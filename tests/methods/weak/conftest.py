import numpy as np
import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.links import Links
from weaktag_cli.methods.weak.opinions import ProjectedTags
from weaktag_cli.tagset import UPOS


@pytest.fixture
def tagged():
    def corpus(*sentences):
        rows = [[tuple(token.rsplit("/", 1)) for token in text.split()] for text in sentences]
        return Corpus.from_tagged(rows).retagged(UPOS)

    return corpus


@pytest.fixture
def translated():
    """A text and its source, from tokens written as target=English/TAG, or as target alone if unlinked."""

    def bitext(*lines, copies=20):
        rows = [[token.partition("=") for token in line.split()] for line in lines] * copies
        text = Corpus.from_words([[word for word, _, _ in row] for row in rows]).retagged(UPOS)
        glosses = [gloss for row in rows for _, _, gloss in row]
        source = Corpus.from_tagged([[tuple(gloss.split("/")) for gloss in glosses if gloss]]).retagged(UPOS)
        links = Links.certain(np.arange(source.n_words), np.flatnonzero([bool(gloss) for gloss in glosses]))
        return text, ProjectedTags.of_links("en", source, links, np.arange(text.n_words), english=True)

    return bitext
