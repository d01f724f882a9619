PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint requirements.lock

.PHONY: setup demo test test-browser test-scale lint bench lock

setup: .venv/installed

.venv/installed: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "chestlab needs Python 3.11 or later: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@echo "Installing chestlab and its dependencies in .venv; this takes a few minutes."
	$(INSTALL) --editable '.[dev]'
	$(BIN)/python -m compileall -q src  # as pip does for all but an editable install
	touch $@

demo: setup
	@$(BIN)/python examples/demo.py

test: setup
	$(BIN)/pytest --numprocesses 2 --dist loadfile

# Needs Chromium on PATH.
test-browser: setup
	$(BIN)/pytest -m browser

# Needs Slurm and PostgreSQL; see docs/clusters.md.
test-scale: setup
	$(INSTALL) --editable '.[slurm,dask,postgres]'
	$(BIN)/pytest -m scale

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: setup
	for script in $(filter-out %/timing.py %_peer.py,$(wildcard benchmarks/*.py)); do $(BIN)/python $$script || exit; done

# Needs uv. Pins stay as they are unless pyproject.toml rules them out.
lock:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --no-header --no-annotate \
		--quiet --output-file requirements.lock
