# Every target sets up what it needs in .venv. The machine needs Python 3.11 or later, a C compiler and make.

PYTHON = python3
VENV = .venv
BIN = $(abspath $(VENV))/bin
PYTEST = "$(BIN)/python" -m pytest -q -n auto --dist loadfile
CHECKED = build/checked/lib

# The tests and the demo start the command hundreds of times; let Python keep its bytecode.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help build demo test test-checked lint package-check benchmark weights fuzz clean
.NOTPARALLEL:
.PRECIOUS: $(VENV)/%.installed

help:
	@echo "make build            install weaktag in $(VENV), and compile what has changed"
	@echo "make demo             run every stage on data_samples/, and leave a Spanish ./model.wtag"
	@echo "make test             run the tests; TESTS='tests/formats -x' passes arguments to pytest"
	@echo "make test-checked     run the tests that reach compiled code on a build with bounds checks"
	@echo "make lint             ruff and mypy"
	@echo "make package-check    install a package in a clean environment and run it; FROM='wheel sdist git'"
	@echo "make benchmark        DATA=folder of corpora; SUITES='names and options' picks among them"
	@echo "make weights          DATA=folder of corpora; fit the evidence model's weights again"
	@echo "make fuzz             fuzz the parsers under AddressSanitizer; FUZZ='seconds targets'"
	@echo "make clean            remove what these targets made, except $(VENV)"

$(VENV)/bin/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
	    { echo "weaktag needs Python 3.11 or later; name one, as in: make PYTHON=python3.12" >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

# An editable install with one of pyproject.toml's extras. Compiling is left to `build`, which is incremental.
$(VENV)/build.installed: pyproject.toml | $(VENV)/bin/pip
	WEAKTAG_ONLY=none "$(BIN)/python" -m pip install -q -e '.[build]'
	@touch $@

$(VENV)/%.installed: $(VENV)/build.installed
	WEAKTAG_ONLY=none "$(BIN)/python" -m pip install -q --no-build-isolation -e '.[$*]'
	@touch $@

# setup.py knows which modules depend on which .pyx, .pxd and .h files.
build: $(VENV)/build.installed
	"$(BIN)/python" setup.py -q build_ext --inplace

# A model.wtag that an earlier demo did not make is somebody's work, and stays.
FORGET_DEMO_MODEL = if cmp -s model.wtag demo/model.wtag; then rm model.wtag; fi

demo: build
	@$(FORGET_DEMO_MODEL)
	@PATH="$(BIN):$$PATH" sh examples/demo.sh data_samples demo
	@test -e input.txt || cp data_samples/input.txt input.txt
	@if test -e model.wtag; then echo "Your ./model.wtag is unchanged; the demo's is demo/model.wtag."; \
	    else cp demo/model.wtag model.wtag; fi
	@echo "Now try:  . $(VENV)/bin/activate && weaktag tag < input.txt"

test: build $(VENV)/test.installed
	$(PYTEST) $(TESTS)

# The checked package is a copy under build/, put first on the path of pytest and of every command that it
# starts. tests/test_build.py fails unless that is what they load.
CHECKED_TESTS = tests --ignore tests/integrations --ignore tests/test_examples.py --ignore tests/test_cli.py \
    --ignore tests/annotate --ignore tests/test_docs.py --ignore tests/robustness/test_memory.py

test-checked: export WEAKTAG_BOUNDSCHECK = 1
test-checked: $(VENV)/test.installed
	@if test -d $(CHECKED); then find $(CHECKED) -type f ! -name '*.so' -delete; fi
	"$(BIN)/python" setup.py -q build --build-lib $(CHECKED)
	PYTHONSAFEPATH=1 PYTHONPATH="$(abspath $(CHECKED))" \
	    $(PYTEST) -o pythonpath="$(CHECKED) ." $(if $(TESTS),tests/test_build.py $(TESTS),$(CHECKED_TESTS))

lint: $(VENV)/dev.installed
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"

FROM = wheel

package-check: $(VENV)/build.installed
	sh .ci/check-package.sh "$(BIN)/python" $(FROM)

ifneq ($(filter benchmark weights,$(MAKECMDGOALS)),)
ifeq ($(DATA),)
$(error give the folder of corpora: make $(MAKECMDGOALS) DATA=folder)
endif
endif

benchmark: build $(VENV)/benchmark.installed
	"$(BIN)/python" -m benchmarks "$(DATA)" $(SUITES)

weights: build
	"$(BIN)/python" -m benchmarks.evidence "$(DATA)"

fuzz: $(VENV)/fuzz.installed
	PATH="$(BIN):$$PATH" fuzz/run.sh $(FUZZ)

clean:
	@$(FORGET_DEMO_MODEL)
	@if cmp -s input.txt data_samples/input.txt; then rm input.txt; fi
	rm -rf build dist demo .hypothesis .mypy_cache .pytest_cache .ruff_cache
	find weaktag_cli -name '*.so' -delete
	find weaktag_cli tests benchmarks fuzz -name __pycache__ -prune -exec rm -rf {} +
