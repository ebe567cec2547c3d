"""One thin module per command: options in, one library call, result out."""
