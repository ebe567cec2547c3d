"""Feature templates and the word attributes they are made of."""
