"""Part-of-speech taggers for languages with little or no labelled text."""

__version__ = "0.1.0"
