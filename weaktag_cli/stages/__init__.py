"""Each command as a function: files in, files out."""
