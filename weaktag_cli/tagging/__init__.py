"""Tagging as a stream: bytes in, bytes out, in memory that does not grow with the input."""
