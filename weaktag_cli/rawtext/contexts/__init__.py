"""Other contexts of a word, from an index of raw text or from the web."""
