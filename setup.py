"""Compile every ``.pyx`` file of the package.

Switches, read from the environment:

WEAKTAG_BOUNDSCHECK=1   turn Cython's bounds checks back on
WEAKTAG_SANITIZE=1      build with AddressSanitizer
WEAKTAG_ONLY=a,b        build just the modules with these file names, such as ``_kernels``
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("WEAKTAG_BOUNDSCHECK") == "1"
SANITIZED = os.environ.get("WEAKTAG_SANITIZE") == "1"
ONLY = [name for name in os.environ.get("WEAKTAG_ONLY", "").split(",") if name]

# No -march and no fused multiply-add: a wheel must run on older CPUs, and give the same bytes there.
FLAGS = ["-O1" if CHECKED or SANITIZED else "-O3", "-g0", "-ffp-contract=off", "-fno-math-errno"]
SANITIZER = ["-fsanitize=address", "-fno-omit-frame-pointer", "-g"] if SANITIZED else []
HEADERS = [str(path) for path in sorted(Path("weaktag_cli").rglob("*.h"))]

extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=["weaktag_cli"],
        depends=HEADERS,
        extra_compile_args=FLAGS + SANITIZER,
        extra_link_args=SANITIZER,
    )
    for source in sorted(Path("weaktag_cli").rglob("*.pyx"))
    if not ONLY or source.stem in ONLY
]

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/cython-checked" if CHECKED else "build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
