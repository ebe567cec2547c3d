"""Fuzzing of weaktag's own parsers and loaders. See run.sh."""
