"""Where ``annotate`` keeps a speaker's answers for a model."""

from pathlib import Path

from weaktag_cli.fileio.files import AnyPath

GOLD, WORDS, SPLITS = "gold.conllu", "words.tsv", "splits.tsv"
CHECKED, PASSED_OVER = "check.conllu", "unsure.conllu"

TRAINED_ON = {"gold": GOLD, "override": WORDS, "splits": SPLITS}
"""An option of ``bootstrap`` -> the file that is given to it."""


def answers_folder(model: AnyPath) -> Path:
    """Beside the model, under a name that no pattern for the model's own files matches."""
    return Path(model).with_name(f"{Path(model).stem}-answers")
