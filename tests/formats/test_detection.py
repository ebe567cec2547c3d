import pytest

from weaktag_cli.formats.detection import format_of, undecided

ROW = "1\tdog\t_\tNOUN\t_\t_\t_\t_\t_\t_\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "text"),
        ("a b\n", "text"),
        ("Hello\n", "text"),
        ("One sentence, here.\nAnd another.\n", "text"),
        ("Yes.\nNo!\nWhy?\n", "text"),
        ("Où est l'eau ?\nIci : voilà !\n", "text"),
        ("#rain falls\n", "text"),
        ("# A heading\nSome text.\n", "text"),
        ("1\tThe first sentence.\n2\tThe second one.\n", "keyed"),
        ("and/or\n", "text"),
        ("TCP/IP\n", "text"),
        ("1/2 3/4 5/6\n", "text"),
        ("我们今天去北京\n他们明天去上海\n", "text"),
        ("A dog . A cat . Mr. Smith .\n\nYes , it is\n", "tokens"),
        ("我 爱 你 。\n", "tokens"),
        ("The\ndog\n.\n\nMr.\nX\n", "vertical"),
        ("20 000\nkm\n", "vertical"),
        ("#\tSYM\n20 000\tNUM\n", "vertical"),
        ("dog\tNOUN\n", "vertical"),
        ("1\tNUM\n2\tNUM\n", "vertical"),
        ("and/or/CCONJ //SYM dogs/NNS\n", "inline"),
        ("Hello/INTJ\n", "inline"),
        ("\n\n" + ROW, "conllu"),
        ("# any comment\n" + ROW, "conllu"),
        (ROW.replace("\t", " "), "conllu"),
        ("1\ta\ta\tDET\n2\tb\tb\tNOUN\n", "table"),
        ("# sent_id = 1\nrubbish\n", "conllu"),
    ],
)
def test_formats_are_told_apart(text, expected):
    assert format_of(text.encode()) == expected


@pytest.mark.parametrize("letter", ["a", "é"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [("1\t{}" + "\t_" * 8 + "\n\n", "conllu"), ("{}\tNOUN\nb\tX\n", "vertical"), ("{}/NOUN b/X\n", "inline")],
)
def test_a_very_long_first_word_does_not_hide_the_format(text, expected, letter):
    assert format_of(text.format(letter * 100_000).encode()) == expected


def test_only_blank_lines_and_conllu_comments_make_the_reader_wait():
    assert undecided(b"\n")
    assert undecided(b"# newdoc\n# sent_id = 1\n")
    assert not undecided(b"#rain\n")
    assert not undecided(b"word\n")
    assert not undecided(b"\n" * 100_000)


def test_decomposed_accents_do_not_change_the_format():
    text = 'El mar del sur .\nDijo "sí" .\n'
    assert format_of(text.encode()) == format_of(text.replace("í", "i\u0301").encode()) == "text"
