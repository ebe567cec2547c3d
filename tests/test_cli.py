import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
from importlib import metadata

import pytest
import typer
from typer.testing import CliRunner

from weaktag_cli import cli, commands

WRITTEN = {module.name for module in pkgutil.iter_modules(commands.__path__)}


def test_every_command_module_is_in_the_table():
    assert {name for name in WRITTEN if not name.endswith("options")} == set(cli.COMMANDS.values())


@pytest.mark.parametrize("name", cli.COMMANDS)
def test_help_has_an_example_whose_options_exist(name):
    done = CliRunner().invoke(cli.build_app([name]), [name, "--help"])
    assert done.exit_code == 0
    example = done.output.partition("Example:\n")[2].replace("\\\n", " ")
    assert f"weaktag {name} " in example
    calls = re.findall(r"\$\((weaktag [^)]*)\)", example) + re.sub(r"\$\([^)]*\)", "x", example).splitlines()
    for call in calls:
        for used, arguments in re.findall(r"weaktag ([a-z-]+) ([^|<>#]*)", call):
            command = typer.main.get_command(cli.build_app([used])).commands[used]
            command.make_context(used, shlex.split(arguments))  # raises if they do not parse


def test_the_overview_lists_every_command(weaktag):
    listed = weaktag("--help").stdout.partition("Commands:\n")[2]
    assert re.findall(r"(?m)^  ([a-z-]+) ", listed) == list(cli.COMMANDS)


def test_version(weaktag):
    assert weaktag("--version").stdout == f"weaktag {metadata.version('weaktag')}\n"


@pytest.mark.skipif(not shutil.which("bash"), reason="there is no bash")
def test_completion_in_bash(tmp_path):
    lines = ["''", "tag --output-", "train x --column ''", "b"]
    script = f"""
        weaktag() {{ {shlex.quote(sys.executable)} -m weaktag_cli "$@"; }}
        printf '#!/bin/sh\\nexec "%s" -m weaktag_cli "$@"\\n' {shlex.quote(sys.executable)} > weaktag
        chmod +x weaktag
        source <(weaktag --show-completion)
        handler=$(complete -p weaktag | sed 's/.*-F //; s/ .*//')
        ask() {{ COMP_WORDS=(weaktag "$@"); COMP_CWORD=$#; $handler ./weaktag; echo "${{COMPREPLY[@]}}"; }}
        {"; ".join(f"ask {line}" for line in lines)}
    """
    answers = subprocess.check_output(["bash", "-ec", script], cwd=tmp_path, text=True).splitlines()
    assert [set(answer.split()) for answer in answers] == [
        set(cli.COMMANDS),
        {"--output-dir", "--output-format"},
        {"upos", "xpos", "all"},
        {"bootstrap", "build-dict"},
    ]


@pytest.mark.parametrize("shell", ["zsh", "fish"])
def test_other_shells_are_offered_every_command(weaktag, shell):
    asked = {"_TYPER_COMPLETE_ARGS": "weaktag ", "_TYPER_COMPLETE_FISH_ACTION": "get-args"}
    answer = weaktag(env={"_WEAKTAG_COMPLETE": f"complete_{shell}", **asked}).stdout
    assert all(re.search(rf'(?m)("{name}":|^{name}\t)', answer) for name in cli.COMMANDS)
