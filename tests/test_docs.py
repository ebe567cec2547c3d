"""The manual's links lead somewhere, its options exist, and its tutorial runs."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from typer.main import get_command

from weaktag_cli.cli import COMMANDS, build_app

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
OPTION = re.compile(r"(?<![\w-])--[a-z][a-z-]*")


def prose(page):
    return FENCED.sub("", page.read_text("utf-8"))


def links(page):
    """Each relative link, as its file and its anchor."""
    for target in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        if not re.match(r"[a-z]+:", target):
            name, _, anchor = target.partition("#")
            yield (page.parent / name).resolve() if name else page, anchor


def anchors(page):
    """The anchors of the page's headings, as GitHub spells them."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture(scope="module")
def options():
    """Command -> the spellings of its options. Those that go before a command are under ""."""
    root = get_command(build_app())
    return {
        name: {"--help", *(word for each in command.params for word in (*each.opts, *each.secondary_opts))}
        for name, command in {"": root, **root.commands}.items()
    }


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_anchors_resolve(page):
    broken = [
        f"{path}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert not broken


def test_every_page_is_linked_from_another():
    linked = {path for page in PAGES for path, _ in links(page) if path != page}
    assert not {page.resolve() for page in PAGES[1:]} - linked


def test_each_command_is_listed_with_options_that_it_has(options):
    rows = dict(re.findall(r"^\| \[`([a-z-]+)`\]\(.*?\)(.*)$", prose(DOCS / "commands.md"), re.MULTILINE))
    assert rows.keys() == COMMANDS.keys()
    for name, row in rows.items():
        assert set() < set(OPTION.findall(row)) <= options[name], name


def test_every_option_on_the_commands_page_exists(options):
    named = set(OPTION.findall((DOCS / "commands.md").read_text("utf-8")))
    assert not named.difference(*options.values())


def test_the_offline_tutorial_runs_and_prints_what_it_shows(tmp_path):
    blocks = FENCED.findall((DOCS / "tutorial.md").read_text("utf-8"))
    shell = [code for kind, code in blocks if kind == "sh" and "weaktag fetch" not in code]
    python = [f"\"$PYTHON\" - <<'END'\n{code}END\n" for kind, code in blocks if kind == "python"]
    (shown,) = (code for kind, code in blocks if kind == "text")
    shutil.copytree(ROOT / "data_samples", tmp_path / "data_samples")
    environment = {**os.environ, "PYTHON": sys.executable, "PYTHONUTF8": "1", "WEAKTAG_MODEL": ""}
    script = "".join(['weaktag() { "$PYTHON" -m weaktag_cli "$@"; }\n', *shell, *python])
    done = subprocess.run(
        ["sh", "-ec", script], cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    assert shown in done.stdout
    assert "('casa', 'NOUN')" in done.stdout
