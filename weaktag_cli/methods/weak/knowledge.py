"""What the weak recipe knows beforehand: about UD's guidelines and Wiktionary, never about a language."""

from weaktag_cli.methods.weak.clues import upos_matrix, upos_weights

LISTED_MAY_BE = upos_matrix({
    "ADJ": "DET:.3 ADV:.2 VERB:.1 NOUN:.05",
    "ADP": "SCONJ:.2 ADV:.2 PART:.2",
    "ADV": "PART:.3 ADP:.15 SCONJ:.15 ADJ:.1 CCONJ:.1 DET:.1 PRON:.1",
    "DET": "PRON:.7",
    "NOUN": "ADJ:.05",
    "NUM": "DET:.3 ADJ:.1",
    "PART": "ADV:.5 AUX:.5 SCONJ:.3 ADP:.2",
    "PRON": "DET:.8",
    "SCONJ": "PART:.6 ADP:.15 PRON:.15 ADV:.1",
    "VERB": "ADJ:.15 NOUN:.03",
})  # fmt: skip
"""[listed tag, tag] Wiktionary follows school grammar, which draws some lines elsewhere than UD does."""

NEIGHBOURS = upos_matrix({
    "ADJ": "DET ADV VERB:.5 NOUN:.5 NUM:.5",
    "ADP": "SCONJ ADV PART",
    "ADV": "ADJ ADP PART SCONJ CCONJ:.5",
    "AUX": "VERB PART:.5",
    "CCONJ": "SCONJ ADV",
    "DET": "PRON ADJ:.5 NUM:.5",
    "NOUN": "PROPN ADJ:.5 VERB:.3",
    "NUM": "DET ADJ NOUN:.5",
    "PART": "SCONJ ADV ADP AUX",
    "PRON": "DET SCONJ:.3",
    "PROPN": "NOUN ADJ",
    "SCONJ": "ADP PART CCONJ ADV PRON:.5",
    "VERB": "AUX ADJ:.5 NOUN:.5",
})  # fmt: skip
"""[tag, tag] where a clue points if the word cannot have the tag that it names."""

CLOSED = upos_weights("ADP AUX CCONJ DET PART PRON SCONJ") > 0

UNLISTED = upos_weights("NOUN VERB ADJ PROPN ADV:.7 NUM:.3 INTJ:.1 X:.05 SYM:.01 PUNCT:.001") + 0.5 * CLOSED
"""[tag] for a word that the dictionary lacks."""
