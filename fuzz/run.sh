#!/bin/sh
# Fuzz the parsers and loaders under AddressSanitizer, with the `python` that is on the PATH.
#
#     fuzz/run.sh [SECONDS [TARGET...]] [--seed N]
#
# SECONDS is CPU time for all the targets together (600). It needs Linux, gcc and Atheris. The sanitized
# package is a copy in build/sanitized/; the inputs found so far, logs and findings are in build/fuzz/.
set -eu
cd "$(dirname "$0")/.."

python -c 'import atheris' 2>/dev/null || { echo "$0 needs Atheris: pip install atheris" >&2; exit 1; }
package=build/sanitized/lib
if [ -d $package ]; then find $package -type f ! -name '*.so' -delete; fi
# Cython's bounds checks stay off: they would hide from the sanitizer what a released build does.
CC=gcc WEAKTAG_SANITIZE=1 WEAKTAG_BOUNDSCHECK=0 WEAKTAG_ONLY='' python setup.py -q build --build-lib $package

# gcc's sanitizer has empty coverage hooks, so Atheris's libFuzzer has to be loaded ahead of it.
libfuzzer=build/sanitized/libfuzzer.so
archive=$(python -c 'import atheris; print(atheris.path())')/libclang_rt.fuzzer_no_main.a
gcc -shared -o "$libfuzzer" -Wl,--whole-archive "$archive" -Wl,--no-whole-archive -lstdc++ -lm

# Python itself is not built with the sanitizer, so that is preloaded and given Python's allocations.
LD_PRELOAD="$libfuzzer $(gcc -print-file-name=libasan.so)" \
    ASAN_OPTIONS=verify_asan_link_order=0:detect_leaks=0:malloc_context_size=2:quarantine_size_mb=32 \
    PYTHONMALLOC=malloc PYTHONSAFEPATH=1 PYTHONPATH="$PWD/$package:$PWD${PYTHONPATH:+:$PYTHONPATH}" \
    OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 \
    exec python -m fuzz "$@"
