import csv

import pytest

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import read_blocks
from weaktag_cli.formats.tables import parse_table, unescaped, write_sheet


def rows(text):
    grid = parse_table(text.encode(), "t")
    return [grid.row(index) for index in range(len(grid))]


@pytest.mark.parametrize(
    "text",
    [
        'a\tX\n"\tY\n,\tZ\n',
        'a \t X\n\n"\tY\t\n\t\n,\tZ\n',
        'a\tX\n""""\tY\n","\tZ\n',
        'a,X\n"""",Y\n",",Z\n',
        'a,X\n",Y\n,,Z\n',
        '"a", "X"\n"""", "Y"\n",", "Z"\n',
        'a;X;;\n"""";Y;;\n,;Z;;\n',
        ',a,X\n,"""",Y\n,",",Z\n',
        'sep=|\na|X\n""""|Y\n,|Z\n',
        'a X\n" Y\n,   Z\n',
    ],
)
def test_every_way_to_save_a_table_gives_the_same_cells(text):
    assert rows(text) == [["a", "X"], ['"', "Y"], [",", "Z"]]


def test_bare_quotation_marks_on_two_rows_are_not_one_cell():
    assert rows('"\tPUNCT\n"\tSYM\n"_"\tX\n') == [['"', "PUNCT"], ['"', "SYM"], ['"_"', "X"]]


def test_the_mark_that_comes_first_separates_cells():
    assert rows("a;X,Y\nb;X,Z\n") == [["a", "X,Y"], ["b", "X,Z"]]
    assert rows("a,X;Y\nb,X;Z\n") == [["a", "X;Y"], ["b", "X;Z"]]


def test_rows_keep_their_line_numbers_past_gaps_and_broken_cells():
    assert list(parse_table(b'a,"x\ny"\n\nb,z\n', "t").lines) == [1, 4]


def test_an_open_quotation_mark_is_an_error_with_its_line():
    with pytest.raises(InputError, match=r"t:2: .*quotation mark"):
        rows('a,X\nb,"Y\nc,Z\n')


@pytest.mark.parametrize(("name", "separator"), [("s.csv", ","), ("s.tsv", "\t")])
def test_a_sheet_holds_no_formula_and_reads_back(tmp_path, name, separator):
    risky = ["=1+1", "-nya", "+", "@a", "'s", "007", "1/2", "1e5", "3 May", "true", "#N/A"]
    words = [*risky, '"', "a,=b", "niño"]
    write_sheet(tmp_path / name, ["word", "count"], [(word, 3) for word in words])
    assert (tmp_path / name).read_bytes().startswith(b"\xef\xbb\xbfword")
    with open(tmp_path / name, encoding="utf-8-sig", newline="") as file:
        _, *saved = csv.reader(file, delimiter=separator)
    assert saved == [["'" + word if word in risky else word, "3"] for word in words]
    grid = parse_table(b"".join(read_blocks(tmp_path / name)), name)
    assert list(map(unescaped, grid.columns[0][1:])) == words
