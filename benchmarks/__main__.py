"""Print the tables of one or more benchmarks, as Markdown."""

import argparse
import pkgutil
from importlib import import_module
from pathlib import Path

from benchmarks.harness import Bench

NAMES = sorted(module.name for module in pkgutil.iter_modules([str(Path(__file__).parent / "suites")]))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of corpora (see docs/benchmarks.md)")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}; default: all")
    parser.add_argument("--cache", type=Path, default=Path(".benchmark-cache"), help="where stages are kept")
    parser.add_argument("--languages", help="comma-separated codes; default: all that the folder has")
    parser.add_argument("--udpipe", action="store_true", help="speed: also train UDPipe (25 CPU minutes)")
    args = parser.parse_args()
    if not args.data.is_dir():
        parser.error(f"{args.data} is not a folder")
    if unknown := set(args.names) - set(NAMES):
        parser.error(f"no benchmark is named {', '.join(sorted(unknown))}")
    languages = args.languages and args.languages.split(",")
    bench = Bench(args.data.resolve(), args.cache.resolve(), languages, args.udpipe)
    for name in args.names or NAMES:
        print(f"# {name}\n", flush=True)
        import_module(f"benchmarks.suites.{name}").run(bench)


main()
