"""Labellers that take another tagger's output as evidence, and the engine that runs one on a tagger."""
