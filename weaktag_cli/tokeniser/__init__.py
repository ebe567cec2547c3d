"""Cut running text into sentences and words, as a UD treebank would."""
