"""Files as bytes, whatever they hold: encodings, compression, atomic output and the binary container."""
