"""Readers and writers of text, corpora, bitexts, links and tables."""
