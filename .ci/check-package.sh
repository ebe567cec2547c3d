#!/bin/sh
# Install weaktag into a clean environment, and run the pipeline there, outside the checkout.
#
#     sh .ci/check-package.sh PYTHON (wheel | sdist | git)...
#
# PYTHON needs the package `build`. The wheel is built from the sdist; `git` installs the last commit.
set -eu

python=$1
shift
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' INT TERM
unset PYTHONPATH WEAKTAG_BOUNDSCHECK WEAKTAG_SANITIZE WEAKTAG_ONLY
cd "$work"

quietly() {
    "$@" >"$work/log" 2>&1 || { cat "$work/log" >&2; exit 1; }
}

# The demo and its data come from the sdist, so they are checked too.
quietly "$python" -m build --sdist --no-isolation --outdir dist "$root"
quietly "$python" -m tarfile --extract dist/*.tar.gz unpacked
mv unpacked/* sdist

for kind in "$@"; do
    case $kind in
    wheel)
        quietly "$python" -m build --wheel --outdir dist ./sdist
        package=$(echo dist/*.whl)
        ;;
    sdist) package=$(echo dist/*.tar.gz) ;;
    git) package="git+file://$root" ;;
    *)
        echo "$0: there is no package kind named $kind; choose from wheel, sdist, git" >&2
        exit 2
        ;;
    esac
    "$python" -m venv "$kind.env"
    quietly "$kind.env/bin/python" -m pip install --no-compile "$package"
    "$kind.env/bin/python" "$root/.ci/check_installed.py" "$root/weaktag_cli"
    quietly env PATH="$work/$kind.env/bin:$PATH" sh sdist/examples/demo.sh sdist/data_samples "$kind.demo"
    (cd "$kind.demo" && "../$kind.env/bin/weaktag" tag <input.txt) | grep -m 1 /NOUN
    echo "$kind: installed, and ran every stage"
done
