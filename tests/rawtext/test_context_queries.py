import pytest

from weaktag_cli.commands.context_options import QuerySet, context_settings
from weaktag_cli.errors import UsageError
from weaktag_cli.rawtext.contexts.queries import Collector, is_heading
from weaktag_cli.rawtext.contexts.settings import ContextSettings

WINDOW = tuple("abUcd")


class Table:
    """A source written as {"**Ucd": "xy pq"}: each word is one letter."""

    def __init__(self, answers):
        self.answers, self.asked = answers, []

    def matches(self, pattern, wanted):
        self.asked.append("".join(word or "*" for word in pattern))
        return [(tuple(match), 1) for match in self.answers.get(self.asked[-1], "").split()][:wanted]


def collect(answers, window=WINDOW, heading=False, **settings):
    source = Table(answers)
    collector = Collector(source, ContextSettings(**{"matches": 2, "backoff": False, **settings}))
    found = collector.collect(window, heading)
    return (
        dict(zip(map("".join, found.windows), found.weights, strict=True)),
        source.asked,
        collector.counts(),
    )


def test_the_top_matches_count_once_each_without_the_original_context():
    found, asked, _ = collect({"**Ucd": "ab ef gh ij", "abU**": "kl cd mn"})
    assert found == {"efUcd": 1, "ghUcd": 1, "abUkl": 1, "abUmn": 1}
    assert asked == ["**Ucd", "abU**"]


def test_a_side_with_too_few_matches_is_reduced():
    found, _, counts = collect({"**Ucd": "ef", "**Uc": "gh ij", "bU**": "kl mn"})
    assert list(found) == ["ghUcd", "ijUcd", "abUkl", "abUmn"]
    assert (counts["left: answered"], counts["left reduced: enough"], counts["helped"]) == (1, 1, 1)
    assert not {"left: enough", "right: answered"} & set(counts)


def test_the_paper_gives_up_if_either_side_starves():
    found, _, counts = collect({"**Ucd": "ef gh", "bU**": "kl", "ab*cd": "x y"}, queries="all")
    assert (found, counts["unknown"], counts["helped"]) == ({}, 1, 0)


def test_replacements_are_used_only_if_there_are_enough():
    sides = {"**Ucd": "ef gh", "abU**": "kl mn"}
    assert list(collect({**sides, "ab*cd": "x U y"}, queries="all")[0])[4:] == ["abxcd", "abycd"]
    assert len(collect({**sides, "ab*cd": "x U"}, queries="all")[0]) == 4


def test_unlimited_takes_all_and_needs_one():
    assert len(collect({"**Ucd": "ef gh ij", "abU**": "kl"}, matches=0)[0]) == 4


def test_the_backoff_uses_what_there_is():
    found, _, _ = collect({"**Uc": "ef", "**U": "gh ij", "abU**": "kl mn", "U**": "op"}, backoff=True)
    assert found == pytest.approx({"efUcd": 2 / 3, "ghUcd": 0.5, "ijUcd": 0.5, "abUkl": 0.5, "abUmn": 0.5})


def test_lower_case_weighs_by_its_frequency_but_not_inside_a_name():
    answers = {"**U": "ef", "**u": "gh", "u**": "ij kl"}
    found = collect(answers, backoff=True)[0]
    assert found == pytest.approx({"efUcd": 1 / 6, "ghucd": 0.5, "abuij": 0.375, "abukl": 0.375})
    assert list(collect(answers, tuple("abUCd"), backoff=True)[0]) == ["efUCd"]
    assert "ghuCd" in collect(answers, tuple("abUCd"), heading=True, backoff=True)[0]
    assert is_heading(["Roles", "of", "Genes", "in", "Limb", "Growth"])
    assert not is_heading(["They", "went", "to", "Cape", "Town", "again"])


@pytest.mark.parametrize(
    "option", [{"matches": 1001}, {"threshold": -1}, {"queries": "x"}, {"rate": 0}, {"timeout": float("nan")}]
)
def test_bad_settings(option):
    with pytest.raises(UsageError, match=f"--context-{next(iter(option))} must"):
        context_settings("index", **option)


def test_options_need_a_source():
    assert context_settings("i", queries=QuerySet.all, rate=None) == ContextSettings(queries="all")
    with pytest.raises(UsageError, match="needs --contexts"):
        context_settings(None, matches=5)
