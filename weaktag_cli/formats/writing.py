"""Write a corpus as CoNLL-U that other tools can read."""

from itertools import pairwise
from typing import BinaryIO

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.labels import column_layout, misc_candidates


def write_conllu(corpus: Corpus, out: BinaryIO, column: str = "upos", first_id: int = 1) -> int:
    """Write a word's tag where one is left, and otherwise ``_``, with any candidates in MISC.

    Empty sentences are left out. Sentence ids count from ``first_id``; the next free one is returned.
    """
    place, _ = column_layout(column)
    line_ends = []  # by set: all that follows the form
    for tags in corpus.sets:
        cells = ["_"] * 10
        names = [corpus.tags.names[tag] for tag in tags]
        if len(names) == 1:
            cells[place] = names[0]
        elif names:
            cells[9] = misc_candidates(names, column)
        line_ends.append("\t".join(["", *cells[2:]]) + "\n")
    for start, end in pairwise(corpus.offsets.tolist()):
        if start == end:
            continue
        forms = [corpus.vocab[word] for word in corpus.words[start:end].tolist()]
        rests = [line_ends[set_id] for set_id in corpus.candidates[start:end].tolist()]
        rows = [f"{i}\t{form}{rest}" for i, (form, rest) in enumerate(zip(forms, rests, strict=True), 1)]
        for first in sorted(corpus.multiwords.keys() & range(start, end), reverse=True):
            n_words, token = corpus.multiwords[first]
            i = first - start
            rows.insert(i, f"{i + 1}-{i + n_words}\t{token}{line_ends[0]}")
            forms[i : i + n_words] = [token]
        out.write(f"# sent_id = {first_id}\n# text = {' '.join(forms)}\n{''.join(rows)}\n".encode())
        first_id += 1
    return first_id
