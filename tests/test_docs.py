"""The manual's links lead somewhere, what it names exists, and its tutorial runs."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from typer.main import get_command

import weaktag_cli
from weaktag_cli.cli import COMMANDS, build_app

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PACKAGE = ROOT / "weaktag_cli"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FOREIGN_COMMANDS = re.compile(r"^ *(dask|make|python -m benchmarks) .*$", re.MULTILINE)
FOREIGN_OPTIONS = {"--host", "--dashboard-address", "--udpipe"}  # of Dask, and of the benchmarks
OPTION = re.compile(r"(?<![\w#-])--[a-z][a-z-]*")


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


def test_every_option_in_the_manual_exists(options):
    known = FOREIGN_OPTIONS.union(*options.values())
    named = {
        (page.name, option)
        for page in PAGES
        for option in OPTION.findall(FOREIGN_COMMANDS.sub("", page.read_text("utf-8")))
    }
    assert ("tutorial.md", "--override") in named
    assert not {(page, option) for page, option in named if option not in known}


def test_every_source_file_in_the_manual_exists():
    """A path may be given from the top of the checkout or from the package."""
    source_path = re.compile(r"`((?:[\w.]+/)*\w+\.(?:py|pyx|pxd)|(?:weaktag_cli|tests|benchmarks)/[\w./]*)`")
    named = {path for page in PAGES for path in source_path.findall(prose(page)) if "NAME" not in path}
    assert "weaktag_cli/methods/hbal.py" in named
    assert not {path for path in named if not ((ROOT / path).exists() or (PACKAGE / path).exists())}


def test_the_layout_lists_exactly_the_packages():
    table = prose(DOCS / "architecture.md").split("## Layout")[1].split("\n## ")[0]
    places = "".join(re.findall(r"^\| (.*?) \|", table, re.MULTILINE))
    packages = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    assert set(re.findall(r"`(\w+)/`", places)) == packages


def test_the_results_name_only_suites_that_exist():
    phrases = re.findall(r"Suites?\s+`\w+`(?: \(.*?\))?(?: and `\w+`)?", prose(DOCS / "results.md"))
    named = set(re.findall(r"`(\w+)`", "".join(phrases)))
    assert {"speed", "vectors"} <= named <= {path.stem for path in (ROOT / "benchmarks/suites").glob("*.py")}


def test_the_python_page_names_every_public_function():
    named = set(re.findall(r"`(\w+)`", prose(DOCS / "python.md")))
    assert not {name for name in weaktag_cli.__all__ if name.islower() and not name.startswith("_")} - named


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
