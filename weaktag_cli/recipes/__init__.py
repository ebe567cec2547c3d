"""Sequences of stages that make the best tagger the data allows."""
