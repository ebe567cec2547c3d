import io
import re

import pytest

from weaktag_cli.evaluation.terminal import Table, print_tables


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_pipe_gets_columns_aligned_by_their_width_on_screen():
    out = io.StringIO()
    rows = [["中文", 1200, 0.5], ["e\u0301", 3, None]]
    print_tables([Table("Words", ["word", "n", "share"], rows), Table("Empty", ["a"], [])], out)
    assert out.getvalue().split("\n") == [
        "Words", "word      n  share", "中文  1,200   0.50", "e\u0301         3      -", "", "Empty", "a", "",
    ]  # fmt: skip


@pytest.mark.parametrize("stream", [io.StringIO, Terminal])
def test_text_is_neither_markup_nor_a_command_to_the_terminal(stream):
    out, text = stream(), "[/red]:smile:\x1b]0;x\x07\u202e\n"
    print_tables([Table(text, [text], [[text]])], out)
    shown = re.sub(r"\x1b\[[0-9;]*m", "", out.getvalue())
    assert shown.count(r"[/red]:smile:\x1b]0;x\x07\u202e\n") == 3
    assert ("─" in shown) == out.isatty()
