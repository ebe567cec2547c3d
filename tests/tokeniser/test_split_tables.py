import pytest

from weaktag_cli.errors import InputError
from weaktag_cli.tokeniser.splits import read_splits, write_splits

SPLITS = {"del": ("de", "el"), "nos": (), "1,5": ()}


@pytest.mark.parametrize(
    "text",
    [
        "del\tde el\tchecked\nnos\n1,5",
        'del,de el\nnos,\n"1,5",',
        "# mine, all mine\ndel;de el\nnos\n1,5",
        "sep=;\ndel;de el\nnos;\n1,5;",
        'My splits,,\n,,\nToken,Its words,Note\ndel,de el,"yes, always"\nnos,,a pronoun\n"1,5",,',
        '\t"del"\t"de el"\n\t"nos"\n\t"1,5"',
    ],
)
def test_splits_are_read_as_any_table_is(saved, text):
    assert read_splits([saved(text + "\n")]) == SPLITS


def test_single_tokens_keep_their_commas_and_semicolons(saved):
    assert list(read_splits([saved("1,5\n;-)\na,b\n")])) == ["1,5", ";-)", "a,b"]


def test_words_in_cells_of_their_own_are_not_taken_for_notes(saved):
    with pytest.raises(InputError, match=":2: 'del' needs two or more words"):
        read_splits([saved("al,a el\ndel,de,el\n")])


def test_splits_go_through_a_workbook(tmp_path):
    write_splits(SPLITS, tmp_path / "splits.xlsx")
    assert read_splits([tmp_path / "splits.xlsx"]) == SPLITS
