"""Bridges to other tools and services."""
