"""The features of a word type that the evidence model reads. None names a word, a letter or a language."""
