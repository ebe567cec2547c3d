"""MXPOST: the probability of a tag given two tags to its left and a five-word window, decoded by beam search.

    p(tag | history) = exp(w . f(history, tag)) / the sum of that over all tags

After Ratnaparkhi (1996), "A Maximum Entropy Model for Part-Of-Speech Tagging". The features, the treatment of
rare words and the tag dictionary are the paper's. We depart from it in three ways:

- The weights have a Gaussian prior and no feature is cut for being infrequent, which suits small treebanks.
- They are fitted by AdaGrad in a dozen passes, not by iterative scaling.
- Paths that end in the same two tags share one place in the beam, since only the better can win. So the
  beam becomes a lattice over which forward-backward gives posteriors.
"""

from weaktag_cli.methods.maxent.learning import PAPER, Options, train
from weaktag_cli.methods.protocol import Method

METHODS = {"maxent": Method(Options, train, paper=PAPER)}
