"""Check that the installed package has every module and data file of a source folder, and all it imports."""

import sys
from importlib import import_module
from pathlib import Path

import weaktag_cli

NOT_SHIPPED = {".pyx", ".pxd", ".h", ".so", ".pyc"}
NEED_AN_EXTRA = {
    "annotate.server",
    "annotate.serving",
    "integrations.cluster",
    "integrations.spacy_component",
}


def main(source: Path) -> None:
    installed = Path(weaktag_cli.__file__).parent
    if not installed.is_relative_to(sys.prefix):
        sys.exit(f"{installed} is not in the environment {sys.prefix}")
    files = [path.relative_to(source) for path in sorted(source.rglob("[!.]*")) if path.is_file()]
    missing = [
        str(file) for file in files if file.suffix not in NOT_SHIPPED and not (installed / file).exists()
    ]
    if missing:
        sys.exit(f"the package lacks {', '.join(missing)}")
    modules = {".".join(file.with_suffix("").parts) for file in files if file.suffix in (".py", ".pyx")}
    for module in sorted(modules - NEED_AN_EXTRA - {"__main__"}):
        import_module(f"weaktag_cli.{module}".removesuffix(".__init__"))


main(Path(sys.argv[1]))
