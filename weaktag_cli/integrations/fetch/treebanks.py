"""Universal Dependencies treebanks, from their repositories.

By UD's release checklist, each treebank is a repository ``UD_Language-Name`` whose branch ``master`` is the
latest release and whose README ends in metadata. Release 2.15 is the tag ``r2.15``.
"""

import re
from http import HTTPStatus
from itertools import groupby
from pathlib import Path, PurePosixPath

from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.fileio.http_client import HttpError
from weaktag_cli.fileio.output import open_output
from weaktag_cli.integrations.fetch.archives import unpack
from weaktag_cli.integrations.fetch.cache import BadDownload, Contents, Downloader, cached
from weaktag_cli.integrations.fetch.download import Download
from weaktag_cli.integrations.fetch.settings import FetchSettings

SPLITS = ("train", "dev", "test")

_NAME = re.compile(r"(?:UD_)?([A-Za-z][A-Za-z_]{0,60}-[A-Za-z0-9_]{1,60})")
_RELEASE = re.compile(r"[rv]?([0-9]{1,3}\.[0-9]{1,3})")
_SPLIT = re.compile(r"-ud-(train|dev|test)[\w-]*\.conllu$")  # large treebanks have train-a, train-b, ...
READMES = ("README.md", "README.txt")


def fetch_treebank(
    name: str,
    settings: FetchSettings | None = None,
    *,
    release: str | None = None,
    split: str | None = None,
    joined: bool = False,
) -> list[Path]:
    """The CoNLL-U files of a treebank such as ``Spanish-GSD``: train, dev and test, or those of ``split``.

    With ``joined``, a split that is published in parts is one file.
    """
    settings = settings or FetchSettings()
    if not (named := _NAME.fullmatch(name.replace(" ", "_"))):
        raise UsageError(f"{name!r} is not a treebank's name, such as Spanish-GSD or Old_French-PROFITEROLE")
    if split not in (None, *SPLITS):
        raise UsageError(f"there is no split {split!r}; choose from {', '.join(SPLITS)}")
    version, reference = "latest", "heads/master"
    if release not in (None, "latest"):
        if not (numbered := _RELEASE.fullmatch(str(release))):
            raise UsageError(f"{release!r} is not the number of a release, such as 2.15")
        version, reference = numbered[1], f"tags/r{numbered[1]}"
    repository = f"UD_{named[1]}"
    url = f"{settings.base('treebank')}/{repository}/archive/refs/{reference}.zip"

    def fill(get: Downloader) -> Contents:
        try:
            return get(url, _unpack_treebank)
        except HttpError as error:
            if error.status != HTTPStatus.NOT_FOUND:
                raise
            cause = "no such treebank or release; https://universaldependencies.org lists them"
            raise InputError(url, None, cause) from None

    folder = settings.folder("treebank", repository, version)
    paths = cached(folder, settings, fill)
    if metadata(_readme(folder), "Includes text") == "no":
        log.warning("this treebank is published without its words; its README says how to get them")
    chosen = [path for path in paths if split in (None, _split_of(path.name))]
    if not chosen:
        raise InputError(folder, None, f"it has no {split} split, only {', '.join(p.name for p in paths)}")
    return (
        [_joined(list(parts)) for _, parts in groupby(chosen, lambda p: _split_of(p.name))]
        if joined
        else chosen
    )


def _joined(parts: list[Path]) -> Path:
    whole = parts[0].with_name(_SPLIT.sub(r"-ud-\1.joined.conllu", parts[0].name))
    if len(parts) > 1 and not whole.exists():
        with open_output(whole) as out:
            for part in parts:
                out.write(part.read_bytes().rstrip(b"\n") + b"\n\n")
    return whole if len(parts) > 1 else parts[0]


def _split_of(name: str) -> str:
    found = _SPLIT.search(name)
    return found[1] if found else ""


def _wanted(member: PurePosixPath) -> bool:
    at_top = len(member.parts) == 2  # the archive has one folder, named after the repository
    return at_top and (member.name in (*READMES, "LICENSE.txt") or bool(_split_of(member.name)))


def _unpack_treebank(download: Download, folder: Path) -> Contents:
    names = unpack(download.path, folder, _wanted)
    data = [name for split in SPLITS for name in names if _split_of(name) == split]
    if not data:
        raise BadDownload("the archive has no CoNLL-U file; the treebank may not have been released yet")
    where = "see LICENSE.txt beside the data" if "LICENSE.txt" in names else "see the treebank's repository"
    return Contents(data, "; ".join(filter(None, [metadata(_readme(folder), "License"), where])))


def _readme(folder: Path) -> str:
    return "\n".join((folder / n).read_text("utf-8", "replace") for n in READMES if (folder / n).exists())


def metadata(text: str, field: str) -> str:
    values = re.findall(rf"^{field}:[ \t]*(.{{1,200}})", text, re.MULTILINE)
    return values[-1].strip() if values else ""
