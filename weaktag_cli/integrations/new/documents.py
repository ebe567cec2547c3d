"""The Makefile of a project, and its note of sources."""

import re
import shlex
import shutil
import sys
from collections.abc import Sequence

from weaktag_cli.evaluation.terminal import harmless
from weaktag_cli.integrations.fetch.offers import BITEXT
from weaktag_cli.integrations.new.copying import ENGLISH_FILE, TEST_FILE
from weaktag_cli.integrations.new.folder import Source

FOLDERS = ("dictionaries", "bitexts", "text", "gold", "words", "splits")

_MAKEFILE = """\
# Put your own files in these folders, and run make.
#
#   dictionaries/  word lists, LIFT or Toolbox lexicons, inflection tables
#   bitexts/       translations from English: NAME.en beside NAME.{side}, or both in one table or TMX file
#   text/          any other text in the language
#   gold/          tagged sentences
#   words/         words with tags that overrule all else
#   splits/        corrections of how text is cut into words
#
# `weaktag annotate` keeps a speaker's answers in model-answers/, and they are used too.

WEAKTAG ?= {program}
# Further options for bootstrap, such as --lemmas or --feats:
OPTIONS ={options}

FOLDERS = {folders}
BITEXTS = $(if $(wildcard {english}),--bitext bitexts --source-model english.wtag)
ANSWERS = $(addprefix --gold ,$(wildcard model-answers/gold.conllu)) \\
    $(addprefix --override ,$(wildcard model-answers/words.tsv)) \\
    $(addprefix --splits ,$(wildcard model-answers/splits.tsv))
# find, unlike make, copes with any file name.
CHANGED = $(shell find $(FOLDERS) $(wildcard model-answers) -newer model.wtag 2>&1)

model.wtag: Makefile $(filter english.wtag,$(BITEXTS)) $(if $(CHANGED),changed)
\t@mkdir -p $(FOLDERS)
\t$(WEAKTAG) bootstrap --lang={lang} --dict dictionaries $(BITEXTS) --raw text \\
\t    --gold gold --override words --splits splits $(ANSWERS) $(OPTIONS) -o $@

english.wtag: {english}
\t$(WEAKTAG) train $< --lang en -o $@

# On {test} if there is one, else on the check that a speaker has made.
score: model.wtag
\t$(WEAKTAG) $(if $(wildcard {test}),eval {test},check) -m $<

.PHONY: changed score
"""


def own_command() -> str:
    return _quoted([sys.executable, "-m", "weaktag_cli"])


def makefile(lang: str, lemmas: bool) -> str:
    # In a variable, but not in a recipe, # starts a comment.
    program = "weaktag" if shutil.which("weaktag") else re.sub(r"(\\*)#", r"\1\1\\#", own_command())
    return _MAKEFILE.format(
        program=program,
        options=" --lemmas" * lemmas,
        lang=_quoted([lang]),
        side=re.sub(r"\W+", "-", lang),
        english=ENGLISH_FILE,
        test=TEST_FILE,
        folders=" ".join(FOLDERS),
    )


def _quoted(words: Sequence[str]) -> str:
    """For the shell, and then for make."""
    return shlex.join(words).replace("$", "$$")


def sources_note(name: str, sources: Sequence[Source]) -> str:
    lines = [
        f"# Sources for {_plain(name)}",
        "",
        "A model holds words of its sources. Read their licences before you share it or earn from it.",
        "To do without a source, delete its files and run make.",
    ]
    for source in sources:
        used = f" ({source.amount:,} pairs)" if source.role == BITEXT else ""
        lines += [
            f"\n## {_plain(source.title)}\n",
            f"- Files: {', '.join(source.files)}{used}",
            f"- From: {_plain(source.url)}",
            f"- Version: {_plain(source.version)}, fetched on {source.date}",
            f"- Licence: {_plain(source.licence)}",
        ]
    return "\n".join(lines) + "\n"


def _plain(text: str) -> str:
    """So that a viewer of Markdown shows it as text."""
    return re.sub(r"[\\<>\[\]`*]", r"\\\g<0>", harmless(text))
