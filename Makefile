PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check install --quiet --no-compile
# Only the modules in use are compiled, on their first import, and that must be kept.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test quick check bench soak test-oldest test-image lock browser

run: .venv/.warm  ## Install what is missing and serve the page; ARGS="--port 8080" adds flags
	$(BIN)/nysapp serve $(ARGS)

test: .venv/.dev .venv/.warm browser
	$(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder $(ARGS)

quick: .venv/.dev .venv/.warm  ## The library's tests: no page, server, paper or long sweep
	$(BIN)/python -m pytest -n 2 -m 'not exhaustive' $(addprefix --ignore tests/,browser server ui plot paper compare compute) $(ARGS)

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev .venv/.warm browser
	$(BIN)/python benchmarks/library.py
	$(BIN)/python benchmarks/fast.py
	$(BIN)/python benchmarks/flows.py
	$(BIN)/python benchmarks/scenes.py
	$(BIN)/python benchmarks/sweeps.py
	$(BIN)/python benchmarks/design.py
	$(BIN)/python benchmarks/marking.py
	PYTHONPATH=tests $(BIN)/python benchmarks/corners.py
	PYTHONPATH=tests $(BIN)/python benchmarks/page.py
	PYTHONPATH=tests $(BIN)/python benchmarks/load.py

soak: .venv/.dev .venv/.warm  ## Ten minutes of a class on Dask, while its parts are killed
	PYTHONPATH=tests $(BIN)/python benchmarks/soak.py

test-oldest: export NUMBA_CACHE_DIR := $(CURDIR)/.venv/oldest/numba
test-oldest: browser  ## The server's tests on the lowest declared versions. Needs uv
	uv venv -q --clear --python $(BIN)/python .venv/oldest
	uv pip install -q --python .venv/oldest --resolution lowest-direct -e '.[cluster]'
	uv pip install -q --python .venv/oldest pip hypothesis playwright pytest pytest-timeout pytest-xdist
	.venv/oldest/bin/nysapp warm
	.venv/oldest/bin/python -m pytest tests/server tests/ui tests/compute tests/browser/test_deployment.py $(ARGS)

test-image: .venv/.dev browser  ## Needs root, on Debian or a derivative
	tools/system-packages.sh image
	$(BIN)/python -m pytest -s --timeout 3600 tests/image/check_image.py

browser: .venv/.dev
	tools/system-packages.sh tests

# The fewest forks: every Python gets the versions that the tests run on.
lock:  ## Needs uv
	for set in "requirements.txt" "requirements-dev.txt --extra dev -c requirements.txt"; do \
	  uv pip compile -q pyproject.toml --extra cluster --universal --python-version 3.11 --fork-strategy fewest \
	    --no-annotate --custom-compile-command "make lock" -o $$set || exit 1; \
	done

.venv/.app: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "nysapp needs Python 3.11 or newer: run make with PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@echo "Installing, and then compiling the kernels. This takes a minute or two, once."
	$(PIP) -r requirements.txt
	$(PIP) --no-deps -e .
	touch $@

.venv/.warm: .venv/.app $(shell grep -rlE --include='*.py' '(@|= |def )(compiled|inlined)\b' nysapp)
	$(BIN)/nysapp warm
	touch $@

.venv/.dev: .venv/.app requirements-dev.txt
	$(PIP) -r requirements-dev.txt
	$(PIP) --only-binary :all: pyfmmlib || echo "pyfmmlib has no wheel here, so its tests will be skipped."
	touch $@
