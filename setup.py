"""Compile every ``.pyx`` file of the package.

Switches, read from the environment:

WEAKTAG_BOUNDSCHECK=1   turn Cython's bounds checks back on
WEAKTAG_SANITIZE=1      build with AddressSanitizer
WEAKTAG_ONLY=a,b        build just the modules with these file names, such as ``_kernels``; or ``none``
"""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

if sys.platform == "win32":  # MSVC lacks GNU C's vectors, and Windows has no fcntl or SIGPIPE
    sys.exit("weaktag does not run on Windows itself. Run `wsl --install`, and install it in that Linux.")

CHECKED = os.environ.get("WEAKTAG_BOUNDSCHECK") == "1"
SANITIZED = os.environ.get("WEAKTAG_SANITIZE") == "1"
ONLY = [name for name in os.environ.get("WEAKTAG_ONLY", "").split(",") if name]

# Each kind of build has its own folder, so that none is taken for an up-to-date build of another kind.
BUILD = Path("build", "-".join(["checked"] * CHECKED + ["sanitized"] * SANITIZED))

# No -march and no fused multiply-add: a wheel must run on older CPUs, and give the same bytes there.
FLAGS = ["-O1" if CHECKED or SANITIZED else "-O3", "-g0", "-ffp-contract=off", "-fno-math-errno"]
SANITIZER = ["-fsanitize=address", "-fno-omit-frame-pointer", "-g"] if SANITIZED else []
HEADERS = [str(path) for path in sorted(Path("weaktag_cli").rglob("*.h"))]

# Cython generates this module. Without it, each of the others would compile its own 20,000 lines of
# memoryview support.
RUNTIME = "weaktag_cli._cython_runtime"


class CythonBuild(build_ext):
    """Translates to C only when compiling, and not for the metadata or the sdist."""

    def run(self) -> None:
        translated = cythonize(
            self.extensions,
            build_dir=str(BUILD / "c"),
            nthreads=os.cpu_count() or 0,
            shared_utility_qualified_name=RUNTIME,
            compiler_directives={
                "language_level": 3,
                "boundscheck": CHECKED,
                "initializedcheck": CHECKED,
                "wraparound": False,
                "cdivision": True,
                "show_performance_hints": not CHECKED,
            },
        )
        c_files = {module.name: module.sources for module in translated}
        for module in self.extensions:
            module.sources = c_files[module.name]
        super().run()


def extension(name: str, source: str, headers: list[str]) -> Extension:
    return Extension(
        name,
        [source],
        include_dirs=["weaktag_cli"],
        depends=headers,
        extra_compile_args=FLAGS + SANITIZER,
        extra_link_args=SANITIZER,
    )


def extensions() -> list[Extension]:
    modules = [
        extension(".".join(source.with_suffix("").parts), str(source), HEADERS)
        for source in sorted(Path("weaktag_cli").rglob("*.pyx"))
        if not ONLY or source.stem in ONLY
    ]
    return [extension(RUNTIME, RUNTIME.replace(".", "/") + ".c", []), *modules] if modules else []


if __name__ == "__main__":  # Cython's worker processes may import this file
    setup(
        ext_modules=extensions(),
        cmdclass={"build_ext": CythonBuild},
        options={"build": {"build_base": str(BUILD)}, "build_ext": {"parallel": os.cpu_count()}},
    )
