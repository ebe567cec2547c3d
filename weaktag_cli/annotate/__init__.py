"""``annotate``: the page on which a speaker answers questions, and all that stands behind it."""
