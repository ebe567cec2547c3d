"""Tag dictionaries: building, reading, analysing and applying them."""
