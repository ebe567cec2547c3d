"""Plan, download, write the folder, build, and show the result."""

import logging
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path

from weaktag_cli.api import Tagger
from weaktag_cli.errors import InputError, UsageError, WeaktagError, log, quietly
from weaktag_cli.evaluation.terminal import harmless
from weaktag_cli.fileio.files import AnyPath, read_lines
from weaktag_cli.fileio.locks import folder_lock
from weaktag_cli.fileio.paths import files_in
from weaktag_cli.integrations.fetch.download import format_size
from weaktag_cli.integrations.fetch.offers import BITEXT, DICTIONARY, TREEBANK, Offer
from weaktag_cli.integrations.fetch.settings import FetchSettings
from weaktag_cli.integrations.new import documents
from weaktag_cli.integrations.new.copying import ENGLISH_FILE, TEST_FILE, copy_source
from weaktag_cli.integrations.new.folder import Folder
from weaktag_cli.integrations.new.plan import LARGE_BYTES, Survey, choose, described, survey
from weaktag_cli.languages import language_code, language_name, resolve_language, similar_names
from weaktag_cli.stages.evaluate import evaluate

_WHAT_TO_BRING = """\
There is too little to learn {name} from. Bring any one of these to {folder}, and run make there:
  bitexts/       a translation from English, such as a New Testament or a few thousand sentences
  dictionaries/  a word list with word classes, and with it some plain text in text/
  gold/          fifty or more tagged sentences"""


def new_project(
    language: str,
    folder: AnyPath | None = None,
    settings: FetchSettings | None = None,
    *,
    skip: Sequence[str] = (),
    dry_run: bool = False,
    agree: Callable[[str], bool] = lambda question: True,
    show: Callable[[str], object] = print,
) -> Path | None:
    """Do as ``weaktag new`` does, and return the model's path; None after a dry run.

    ``agree`` is asked before large downloads, and ``show`` is given the plan and the result.
    """
    if not language.strip() or any(character < " " for character in language):
        raise UsageError("give a language's name or its ISO 639 code, such as Wolof or wo")
    lang, settings = resolve_language(language, "the language"), settings or FetchSettings()
    name, is_known = language_name(lang), bool(language_code(lang))
    if not is_known and (similar := similar_names(language)):
        log.warning("did you mean %s?", " or ".join(similar))
    usual = re.sub(r"\W+", "-", f"{name} {lang.partition('-')[2] * is_known}".lower()).strip("-") or "tagger"
    project = Folder(Path(folder or usual), lang)
    record = project.record
    record.skip = sorted({*record.skip, *([skip] if isinstance(skip, str) else skip)})
    with quietly():  # the catalogues' downloads are of no interest, and the plan reports each failure
        found = survey(lang if is_known else "und", settings, record.skip, only_english=not is_known)
    if settings.refresh:
        record.sources = []
    plan = choose(found.offers, record.sources)
    show(_report(f"{name} ({lang})", project, plan, found))
    if dry_run:
        return None
    offers = _agreed(found.offers, plan, agree)
    try:
        project.path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(project.path, None, f"cannot make the folder: {error.strerror}") from None
    with folder_lock(project.path, waiting=f"waiting for another run in {project.path}"):
        project.save()
        _download(offers, plan, project, settings, agree)
        _write_documents(name, project)
        if not _can_learn(project.path):
            show("\n" + _WHAT_TO_BRING.format(name=harmless(name), folder=project.path))
            later = "; a source was down, so also try this command later" if found.failures else ""
            raise WeaktagError(f"no tagger was built{later}")
        _make(project.path)
    show(_result(project))
    return project.path / "model.wtag"


def _report(heading: str, project: Folder, plan: list[Offer], found: Survey) -> str:
    lines = [harmless(f"{heading}, in {project.path}"), *([described(plan)] if plan else [])]
    if held := project.present():
        lines.append(f"In the folder already: {harmless(', '.join(source.title for source in held))}.")
    if found.lacking:
        lines.append(f"Nothing in: {', '.join(found.lacking)}.")
    return "\n".join(lines + [harmless(f"Skipped {name}: {why}.") for name, why in found.failures.items()])


def _agreed(offers: list[Offer], plan: list[Offer], agree: Callable[[str], bool]) -> list[Offer]:
    """The offers; if a large download is refused, only the small ones."""
    total = sum(offer.n_bytes or 0 for offer in plan)
    if total <= LARGE_BYTES or agree(f"Download {format_size(total)}?"):
        return offers
    log.warning("going on without the large downloads")
    return [offer for offer in offers if (offer.n_bytes or 0) <= LARGE_BYTES // 4]


def _download(
    offers: list[Offer],
    shown: list[Offer],
    project: Folder,
    settings: FetchSettings,
    agree: Callable[[str], bool],
) -> None:
    """When a source fails, the next best takes its place."""
    while plan := choose(offers, project.record.sources):
        offer = plan[0]
        offers = [other for other in offers if other is not offer]
        if (
            offer not in shown
            and (offer.n_bytes or 0) > LARGE_BYTES
            and not agree(f"Download {offer.download_size()} of {offer.title}?")
        ):
            continue
        try:
            project.record.sources.append(copy_source(offer, offer.fetch(settings), project))
        except WeaktagError as error:
            log.warning("%s", harmless(f"{offer.title} is skipped: {error}"))
        project.save()


def _write_documents(name: str, project: Folder) -> None:
    for inner in documents.FOLDERS:
        (project.path / inner).mkdir(exist_ok=True)
    sources = project.present()
    has_lemmas = any(source.role == DICTIONARY for source in sources) or any(
        _has_lemmas(project.path / source.files[0]) for source in sources if source.role == TREEBANK
    )
    project.write("Makefile", [documents.makefile(project.record.lang, has_lemmas).encode()])
    project.write("SOURCES.md", [documents.sources_note(name, sources).encode()])
    if files_in(project.path / "bitexts") and not (project.path / ENGLISH_FILE).exists():
        log.warning("the bitexts cannot be used without the English treebank; run this command again later")


def _has_lemmas(path: Path) -> bool:
    rows = (line.split("\t") for _, line in islice(read_lines(path), 1000)) if path.exists() else iter(())
    return any(len(cells) == 10 and cells[2] != "_" for cells in rows)


def _can_learn(folder: Path) -> bool:
    has = {name: bool(files_in(folder / name)) for name in documents.FOLDERS}
    has_bitext = has["bitexts"] and (folder / ENGLISH_FILE).exists()
    return has_bitext or has["gold"] or (has["dictionaries"] and has["text"])


def _make(folder: Path) -> None:
    if not (make := shutil.which("make")):
        remedy = "xcode-select --install" if sys.platform == "darwin" else "apt install make"
        raise WeaktagError(
            f"the folder is ready, but make is not installed; try `{remedy}`, and then this again"
        )
    settings = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))}
    settings["WEAKTAG"] = documents.own_command() + ("" if log.isEnabledFor(logging.INFO) else " -q")
    if subprocess.run([make, "-s"], cwd=folder, env=settings, stdin=subprocess.DEVNULL).returncode:
        raise WeaktagError(
            f"the tagger was not built; mend or remove the file named above, and run make in {folder}"
        )


def _result(project: Folder) -> str:
    tagger, lines = Tagger.load(project.path / "model.wtag"), [""]
    if sentence := _example(project, tagger):
        lines += [harmless(sentence), ""]
    if (test := project.path / TEST_FILE).exists():
        score = evaluate(test, model=tagger.model)
        lines.append(f"It tags {score.accuracy:.1%} of the {score.words:,} words of {TEST_FILE} rightly.")
    return "\n".join([
        *lines,
        f"Next, in {shlex.quote(str(project.path))}:",
        "  weaktag tag FILE   tags a text",
        "  weaktag annotate   lets a speaker improve the tagger, and measure it",
        "  make               learns from files that you add; the Makefile says where they go",
    ])  # fmt: skip


def _example(project: Folder, tagger: Tagger) -> str:
    """A short sentence of the sources, with its tags."""
    texts = [project.path / source.files[-1] for source in project.present() if source.role == BITEXT]
    texts += [project.path / TEST_FILE, *files_in(project.path / "text")]
    for path in filter(Path.is_file, texts):
        lines = [line for _, line in islice(read_lines(path), 2000)]
        if path.suffix == ".conllu":
            lines = [line.removeprefix("# text =") for line in lines if line.startswith("# text =")]
        if sentences := tagger.tag_text("\n".join(lines[:200])):
            best = min(sentences, key=lambda tokens: abs(len(tokens) - 8))
            return " ".join(f"{token.word}/{token.tag}" for token in best)
    return ""
