"""Readers, writers, the tokeniser and the model file."""
