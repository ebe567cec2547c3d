"""Benchmarks that produce every figure in docs/results. Run ``python -m benchmarks --help``."""
