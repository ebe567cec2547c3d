import gzip
import io
import zipfile
from datetime import date

import odswriter
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from weaktag_cli import build_dictionary
from weaktag_cli.errors import InputError
from weaktag_cli.fileio import workbooks
from weaktag_cli.fileio.files import read_lines
from weaktag_cli.fileio.output import open_output
from weaktag_cli.formats.tables import write_sheet
from weaktag_cli.lexicon.storage import read_dictionary, read_override

NAMES = pytest.mark.parametrize("name", ["words.xlsx", "words.ods"])
WORDS = ["=1+1", "{=A1}", "007", "1e5", "3/4", "true", "-ing", "'90s", "'ike", '"', ",", "<r>x</r>"]
WORDS += ["_x0041_", "http://a.example", "a&b", "ŋá", "20 000"]


def cells_of(path):
    return CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()


def lines_of(path):
    return [text for _, text in read_lines(path)]


def zipped(parts):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return packed.getvalue()


@NAMES
def test_a_dictionary_is_written_as_text_cells_and_reads_back(saved, tmp_path, name):
    source = saved("".join(f"{word}\tNOUN\n" for word in WORDS))
    build_dictionary(source, tmp_path / name)
    assert cells_of(tmp_path / name) == [[word, "NOUN"] for word in sorted(WORDS)]
    assert read_dictionary(tmp_path / name).entries == dict.fromkeys(WORDS, ("NOUN",))
    build_dictionary(source, tmp_path / f"again-{name}")
    assert (tmp_path / f"again-{name}").read_bytes() == (tmp_path / name).read_bytes()
    assert {member.date_time[0] for member in zipfile.ZipFile(tmp_path / name).infolist()} == {1980}


@NAMES
def test_a_speakers_sheet_needs_no_escapes_and_is_an_override(tmp_path, name):
    write_sheet(tmp_path / name, ["word", "tags", "count"], [(word, "NOUN VERB", 3) for word in WORDS])
    assert cells_of(tmp_path / name)[1] == ["=1+1", "NOUN VERB", 3]
    assert read_override(tmp_path / name).entries == dict.fromkeys(WORDS, ("NOUN", "VERB"))


def test_row_n_is_line_n_and_typed_cells_become_text(tmp_path, caplog):
    with xlsxwriter.Workbook(tmp_path / "saved.txt") as book:
        hidden, _, sheet, notes = (book.add_worksheet(name) for name in ("old", "empty", "words", "notes"))
        sheet.activate()
        hidden.hide()
        hidden.write(0, 0, "stale")
        sheet.write_row(1, 1, [12, 0.1, True, "noun\nverb"])
        sheet.write_datetime(3, 0, date(2020, 3, 4), book.add_format({"num_format": "d mmm"}))
        notes.write(0, 0, "to do")
    expected = ["", "\t12\t0.1\ttrue\tnoun verb", "", "2020-03-04"]
    assert lines_of(tmp_path / "saved.txt") == expected
    assert "only the sheet 'words'" in caplog.text
    (tmp_path / "saved.gz").write_bytes(gzip.compress((tmp_path / "saved.txt").read_bytes()))
    assert lines_of(tmp_path / "saved.gz") == expected


def test_an_error_names_the_row_of_the_sheet(tmp_path):
    with open(tmp_path / "a.ods", "wb") as file, odswriter.writer(file) as book:
        rows = [["My words"], [None], ["Word", "POS"], ["kasa", "noun"], ["komer", "VREB"]]
        book.new_sheet("Words").writerows(rows)
    with pytest.raises(InputError, match=r"a\.ods:5: 'VREB'"):
        read_override(tmp_path / "a.ods")


def test_a_package_without_its_index_is_read(saved):
    row = "".join(f'<c t="inlineStr"><is><t>{cell}</t></is></c>' for cell in ("sol", "NOUN"))
    sheet = f"<worksheet><sheetData><row>{row}</row></sheetData></worksheet>"
    parts = {"xl/workbook.xml": "<workbook/>", "xl/worksheets/sheet1.xml": sheet}
    assert lines_of(saved(zipped(parts))) == ["sol\tNOUN"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({"word/document.xml": "<a/>"}), "zip archive or an office document"),
        (zipped({"xl/workbook.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}), "entities"),
        (zipped({"xl/workbook.xml": "<a", "xl/_rels/workbook.xml.rels": "<"}), "damaged"),
        (zipped({"xl/workbook.xml": "", "xl/worksheets/a.xml": '<c r="XFD900000"/>'}), "stray cell"),
        (workbooks.workbook_bytes([["a"]], "a.xlsx")[:-99], "truncated"),
        (workbooks.workbook_bytes([["a"]], "a.ods")[:-99], "truncated"),
    ],
    ids=["document", "entity", "broken", "stray", "cut-xlsx", "cut-ods"],
)
def test_what_cannot_be_read_is_named(saved, data, cause):
    with pytest.raises(InputError, match=cause):
        lines_of(saved(data))


@NAMES
@pytest.mark.parametrize("text", [b"a\n" * 4, b"a" * 40_000, b"a\x01"], ids=["rows", "long", "control"])
def test_what_a_sheet_cannot_hold_is_refused_and_not_cut(tmp_path, monkeypatch, name, text):
    monkeypatch.setattr(workbooks, "MAX_ROWS", 3)
    with pytest.raises(InputError, match=r"write a \.tsv"), open_output(tmp_path / name) as out:
        out.write(text)
    assert not list(tmp_path.iterdir())
