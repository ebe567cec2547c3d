"""Our own recipe, for little or no labelled text."""
