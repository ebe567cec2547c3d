"""Imports point down the layout, never up. Those inside functions and for type checkers count too."""

import ast
import re
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent / "weaktag_cli"  # a built copy has no Cython source
LAYERS = [
    "__init__ __main__ cli",
    "commands",
    "annotate",
    "api integrations",
    "stages",
    "evaluation tagging",
    "morphology",
    "methods",
    "tokeniser",
    "lexicon transfer rawtext features",
    "formats",
    "corpus tagset model keytable spelling languages",
    "fileio",
    "errors progress cores __version__",
    "_kernels _keys _simd dense",
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names.split()}
SOURCES = sorted(path for suffix in ("py", "pyx", "pxd") for path in PACKAGE.rglob(f"*.{suffix}"))


def place_of(path):
    return path.relative_to(PACKAGE).parts[0].partition(".")[0]


def imported_by(path):
    """Dotted names, with the package's own left off."""
    text = path.read_text("utf-8")
    if path.suffix != ".py":
        text = "\n".join(re.findall(r"(?:from \S+ c?import \w+|c?import weaktag_cli\S*)", text))
    for node in ast.walk(ast.parse(re.sub(r"\bcimport\b", "import", text))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            for alias in node.names:
                name = f"{node.module}.{alias.name}" if isinstance(node, ast.ImportFrom) else alias.name
                if name.startswith("weaktag_cli."):
                    yield name.removeprefix("weaktag_cli.")


IMPORTS = [(path, name) for path in SOURCES for name in imported_by(path)]


def test_every_module_has_a_layer():
    assert {place_of(path) for path in SOURCES} == DEPTH.keys() - {"__version__"}


def test_imports_point_down():
    assert (PACKAGE / "commands" / "train.py", "stages.train.train_model") in IMPORTS
    upward = [
        f"{path.relative_to(PACKAGE)} imports {name}"
        for path, name in IMPORTS
        if DEPTH.get(name.partition(".")[0], 0) < DEPTH[place_of(path)]
    ]
    assert upward == []


def test_private_names_stay_in_their_modules():
    compiled = {path.stem for path in SOURCES if path.suffix != ".py"}
    borrowed = [
        f"{path.relative_to(PACKAGE)} imports {name}"
        for path, name in IMPORTS
        if re.fullmatch(r"_[^_].*", last := name.rpartition(".")[2]) and last not in compiled
    ]
    assert borrowed == []
