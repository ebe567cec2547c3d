"""Wiktionary as it is published: wiktextract's JSON lines, MediaWiki dumps, and single pages."""
