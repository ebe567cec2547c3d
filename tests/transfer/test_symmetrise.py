import numpy as np
import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import UsageError
from weaktag_cli.formats.bitext import Bitext
from weaktag_cli.formats.links import Links
from weaktag_cli.transfer.symmetrise import symmetriser

TEXT = Corpus.from_words(["abcdefg", "hij"])
SHARED = {(0, 0), (6, 6), (9, 7)}
FORWARD = SHARED | {(0, 1), (0, 2), (3, 4), (0, 5)}
REVERSE = SHARED | {(7, 7), (5, 6)}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("intersection", SHARED),
        ("union", FORWARD | REVERSE),
        ("forward", FORWARD),
        ("reverse", REVERSE),
        # (0, 5) has no neighbour, and that of (7, 7) is in another sentence; (3, 4) has two new words.
        ("grow-diag-final-and", SHARED | {(0, 1), (0, 2), (5, 6), (3, 4)}),
    ],
)
def test_symmetrisations(name, expected):
    forward, reverse = (Links.certain(*np.array(sorted(links)).T) for links in (FORWARD, REVERSE))
    links = symmetriser(name)(forward, reverse, Bitext(TEXT, TEXT))
    assert list(zip(links.source.tolist(), links.target.tolist(), strict=True)) == sorted(expected)


def test_an_unknown_name_lists_the_choices():
    with pytest.raises(UsageError, match="intersection, union"):
        symmetriser("both")
