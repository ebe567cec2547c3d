"""Word alignment, and the projection of tags across it."""
