"""Excel and OpenDocument workbooks, to and from the tab-separated lines that all our tables are."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import chain, islice
from os import PathLike, fspath

from weaktag_cli.errors import InputError, file_name, log

MAX_ROWS, MAX_COLUMNS, MAX_CELL_CHARACTERS = 1 << 20, 1 << 14, 32_767  # Excel's limits
MAX_UNPACKED_BYTES = 1 << 30
MAX_CELLS = 1 << 25  # the library holds a sheet as a rectangle, empty cells included

AnyPath = str | PathLike[str]
Row = Sequence[str | int | float]

_NO_WORKBOOK = "this is a zip archive or an office document; unpack it, or save it as plain text"
_SHEET = re.compile(r"xl/worksheets/\w+\.xml")
_LINE_BREAK_OR_TAB = re.compile("\r\n|[\t\n\r]")
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_EPOCH = datetime(1980, 1, 1)  # in place of the time of writing, so the same rows give the same bytes
_RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_LINK = f'<Relationship Id="{{0}}" Type="{_RELATIONSHIPS}/{{1}}" Target="{{2}}"/>'
_ROWS_A_BLOCK = 4096


def workbook_text(chunks: Iterable[bytes], path: AnyPath) -> Iterator[bytes]:
    """The first visible sheet that has cells, row N as line N. Breaks and tabs in a cell become spaces."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    data = _checked(b"".join(chunks), path)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        visible = (sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible)
        sheets = list(islice((sheet for sheet in map(book.get_sheet_by_name, visible) if sheet.start), 2))
        if sheets and sheets[0].end and (sheets[0].end[0] + 1) * (sheets[0].end[1] + 1) > MAX_CELLS:
            raise _too_wide(path)
        rows = sheets[0].to_python(skip_empty_area=False) if sheets else []
    except BaseException as error:  # a panic in the library is no Exception, and its class cannot be imported
        if not isinstance(error, CalamineError | ValueError) and type(error).__name__ != "PanicException":
            raise
        raise InputError(path, None, f"the workbook is damaged or too large ({error!s:.100})") from None
    if not rows:
        raise InputError(path, None, "no visible sheet of the workbook has a cell")
    if len(sheets) > 1:
        message = "%s: reading only the sheet %.40r; save each other sheet, such as %.40r, as a file"
        log.warning(message, file_name(path), sheets[0].name, sheets[1].name)
    for start in range(0, len(rows), _ROWS_A_BLOCK):
        lines = ("\t".join(map(_text, row)).rstrip("\t") for row in rows[start : start + _ROWS_A_BLOCK])
        yield "".join(f"{line}\n" for line in lines).encode()


def _text(value: object) -> str:
    """A cell as it was most likely typed, where the spreadsheet made it a number or a truth value."""
    if isinstance(value, str):
        return value if value.isprintable() else _LINE_BREAK_OR_TAB.sub(" ", value)
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _too_wide(path: AnyPath) -> InputError:
    cause = f"a sheet spans over {MAX_CELLS:,} cells; delete any stray cell far from the table"
    return InputError(path, None, cause)


def _checked(data: bytes, path: AnyPath) -> bytes:
    """The archive, if it is a workbook that the library can read in bounded memory."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        names = archive.namelist()
        is_ods = "mimetype" in names and b".spreadsheet" in archive.open("mimetype").read(100)
        if not is_ods and "xl/workbook.xml" not in names:
            raise InputError(path, None, _NO_WORKBOOK)
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            cause = f"the workbook unpacks to over {MAX_UNPACKED_BYTES >> 20:,} MB; save it as plain text"
            raise InputError(path, None, cause)
        for name in names:
            if name.endswith((".xml", ".rels")):
                _check_part(archive.read(name), path)
        return data if is_ods or "xl/_rels/workbook.xml.rels" in names else _with_index(archive)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        if b"xl/" in data or b"opendocument.spreadsheet" in data or b"[Content_Types].xml" in data:
            raise InputError(path, None, "the workbook is damaged; is it truncated?") from None
        raise InputError(path, None, _NO_WORKBOOK) from None


def _check_part(part: bytes, path: AnyPath) -> None:
    if b"<!ENTITY" in part:
        raise InputError(path, None, "the workbook declares XML entities, which are never expanded")
    if columns := set(re.findall(rb' r="([A-Z]{1,9})\d', part)):
        last = max(columns, key=lambda letters: (len(letters), letters))
        width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(last)))
        if width * max(map(int, re.findall(rb' r="[A-Z]{1,9}(\d{1,12})', part))) > MAX_CELLS:
            raise _too_wide(path)


def _with_index(archive: zipfile.ZipFile) -> bytes:
    """An Excel package that lacks the index of its sheets, with one."""
    sheets = list(enumerate(sorted(filter(_SHEET.fullmatch, archive.namelist())), 1))
    listed = "".join(f'<sheet name="Sheet{n}" sheetId="{n}" r:id="{n}"/>' for n, _ in sheets)
    links = {
        "_rels/.rels": _LINK.format(1, "officeDocument", "xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": "".join(_LINK.format(n, "worksheet", f"/{name}") for n, name in sheets),
    }
    index = {name: f"<Relationships>{text}</Relationships>" for name, text in links.items()}
    index["xl/workbook.xml"] = f'<workbook xmlns:r="{_RELATIONSHIPS}"><sheets>{listed}</sheets></workbook>'
    return _repacked(archive, index)


def _repacked(archive: zipfile.ZipFile, replaced: dict[str, str]) -> bytes:
    kept = ((name, archive.read(name)) for name in archive.namelist() if name not in replaced)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as out:
        for name, content in chain(kept, ((name, text.encode()) for name, text in replaced.items())):
            method = zipfile.ZIP_STORED if name == "mimetype" else zipfile.ZIP_DEFLATED  # as ODF requires
            out.writestr(zipfile.ZipInfo(name), content, method)
    return packed.getvalue()


def workbook_bytes(rows: Sequence[Row], path: AnyPath) -> bytes:
    """A workbook of the kind that the name asks for. No text becomes a formula, number, date or link."""
    if len(rows) > MAX_ROWS:
        raise InputError(path, None, f"{len(rows):,} rows are over a sheet's {MAX_ROWS:,}; write a .tsv file")
    for line, row in enumerate(rows, 1):
        texts = [cell for cell in row if isinstance(cell, str)]
        if len(row) > MAX_COLUMNS or max(map(len, texts), default=0) > MAX_CELL_CHARACTERS:
            raise InputError(path, line, "the row is too long for a sheet; write a .tsv file")
        if any(map(_NOT_IN_XML.search, texts)):
            raise InputError(path, line, "a sheet cannot hold this row's control code; write a .tsv file")
    return _ods(rows) if fspath(path).lower().endswith(".ods") else _xlsx(rows)


def _xlsx(rows: Sequence[Row]) -> bytes:
    import xlsxwriter

    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as book:
        book.set_properties({"created": _EPOCH})
        sheet, text = book.add_worksheet(), book.add_format({"num_format": "@"})
        sheet.set_column(0, max(1, *map(len, rows), 1) - 1, 16, text)  # what is typed later stays text too
        for line, row in enumerate(rows):
            for column, cell in enumerate(row):
                if not isinstance(cell, str):
                    sheet.write_number(line, column, cell, book.formats[0])
                elif cell.startswith("<r>") and cell.endswith("</r>"):  # the library's mark for raw XML
                    sheet.write_rich_string(line, column, "<", cell[1:-1], ">", text)
                elif cell:
                    sheet.write_string(line, column, cell, text)
    return packed.getvalue()


def _ods(rows: Sequence[Row]) -> bytes:
    import odswriter

    packed = io.BytesIO()
    with odswriter.writer(packed, zipfile.ZIP_STORED) as book:
        sheet = book.new_sheet("Sheet1", max(1, *map(len, rows), 1))
        sheet.writerows([None if cell == "" else cell for cell in row] for row in rows)
    return _repacked(zipfile.ZipFile(packed), {})


class WorkbookPacker:
    """Turns tab-separated lines into a workbook of text cells, with the interface of a compressor."""

    def __init__(self, path: AnyPath) -> None:
        self._path, self._text = path, bytearray()

    def compress(self, data: bytes, /) -> bytes:
        self._text += data
        return b""

    def flush(self) -> bytes:
        try:
            lines = self._text.decode().removesuffix("\n").split("\n")
        except UnicodeDecodeError:
            raise InputError(self._path, None, "this output is no table; give it another name") from None
        return workbook_bytes([line.split("\t") for line in lines], self._path)
