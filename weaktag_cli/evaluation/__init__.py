"""Scores, breakdowns, significance tests and reports."""
