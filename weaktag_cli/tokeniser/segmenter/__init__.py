"""The learned segmenter, which corrects the rules' words and sentences. docs/tokeniser.md has the model."""
