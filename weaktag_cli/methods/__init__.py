"""The learning methods, each behind one protocol and listed in one registry."""
