"""``new``: a language's name in, a folder with its sources, a Makefile and a tagger out."""
