PYTHON ?= python3
VENV ?= .venv
override VENV := $(patsubst ~/%,$(HOME)/%,$(VENV))
# auto, cpu, conda or pypi: see docs/install.md.
TORCH ?= auto
BIN := $(VENV)/bin
export PATH := $(if $(filter /%,$(BIN)),,$(CURDIR)/)$(BIN):$(PATH)
INSTALL := "$(PYTHON)" scripts/install.py --venv $(VENV) --torch $(TORCH)
RECIPE := pyproject.toml requirements.lock scripts/install.py
COMPILE := uv pip compile pyproject.toml --python-version 3.11 --no-header --no-annotate --quiet

.PHONY: setup demo test test-browser test-scale lint docs bench lock

setup: $(VENV)/installed

$(VENV)/installed: $(RECIPE)
	@$(INSTALL) --extras dev
	@touch $@

$(VENV)/installed-demo: $(RECIPE)
	@$(INSTALL) --demo
	@touch $@

$(VENV)/installed-docs: $(VENV)/installed
	@$(INSTALL) --extras dev,docs
	@touch $@

# Only the modules that the demo imports get compiled, as it goes, so Python must be let to keep them.
demo: $(VENV)/installed-demo
	@PYTHONDONTWRITEBYTECODE= $(BIN)/python examples/demo.py

test: setup
	$(BIN)/pytest --numprocesses 2 --dist loadfile

# Needs Chromium on PATH.
test-browser: setup
	$(BIN)/pytest -m browser

# Needs Slurm and PostgreSQL; see docs/clusters.md.
test-scale: setup
	@$(INSTALL) --extras dev-scale
	$(BIN)/pytest -m scale

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Runs the examples too. A broken link or anchor fails it.
docs: $(VENV)/installed-docs
	$(BIN)/python scripts/manual/build.py

bench: setup
	for script in $(filter-out %/timing.py %_peer.py,$(wildcard benchmarks/*.py)); do $(BIN)/python $$script || exit; done

# Needs uv, which `make setup` installs. Pins stay as they are unless pyproject.toml rules them out.
lock:
	$(COMPILE) --all-extras --universal --output-file requirements.lock
	$(COMPILE) $(addprefix --extra ,whisper yamnet joblib slurm dask postgres timm) --resolution lowest-direct \
		--python-platform linux --output-file .ci/lowest.lock
