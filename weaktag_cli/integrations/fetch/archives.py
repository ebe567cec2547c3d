"""Take the wanted files out of a zip archive, and nothing else.

No folder or link is ever made from an archive: each file is written straight into one folder, under a
name that is checked first.
"""

import lzma
import re
import shutil
import stat
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath

from weaktag_cli.integrations.fetch.cache import SAFE_NAME, BadDownload
from weaktag_cli.integrations.fetch.download import check_free_space, format_size

MAX_EXPANSION = 200
"""How many times its own size an archive may unpack to. Corpora come to under 20."""

_ABSOLUTE = re.compile(r"/|[A-Za-z]:")
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError)


def unpack(archive: Path, folder: Path, wanted: Callable[[PurePosixPath], bool]) -> list[str]:
    """Write the wanted members into the folder, without their own folders, and return their names."""
    try:
        with zipfile.ZipFile(archive) as zipped:
            members = _select_members(zipped, wanted)
            size = sum(member.file_size for member in members.values())
            if size > MAX_EXPANSION * archive.stat().st_size:
                raise BadDownload(
                    f"it would unpack to {format_size(size)}, over {MAX_EXPANSION} times its size"
                )
            check_free_space(folder, size)
            for name, member in members.items():
                with zipped.open(member) as source, (folder / name).open("xb") as out:
                    shutil.copyfileobj(source, out)
    except _ZIP_ERRORS as error:
        raise BadDownload(f"it is not a sound zip archive ({error})") from None
    return sorted(members)


def _select_members(
    zipped: zipfile.ZipFile, wanted: Callable[[PurePosixPath], bool]
) -> dict[str, zipfile.ZipInfo]:
    chosen: dict[str, zipfile.ZipInfo] = {}
    for member in zipped.infolist():
        path = PurePosixPath(member.filename.replace("\\", "/"))
        if ".." in path.parts or _ABSOLUTE.match(str(path)):
            raise BadDownload(f"its member {member.filename!r:.200} points outside the archive")
        if member.is_dir() or not wanted(path):
            continue
        if stat.S_IFMT(member.external_attr >> 16) not in (0, stat.S_IFREG):
            raise BadDownload(f"its member {member.filename!r:.200} is a link or a device, not a file")
        if not SAFE_NAME.fullmatch(path.name) or path.name in chosen or member.header_offset < 0:
            raise BadDownload(f"its member {member.filename!r:.200} is repeated, oddly named or damaged")
        chosen[path.name] = member
    return chosen
