PYTHON ?= python3
CORES ?= 8
BIN := .venv/bin
INJECTED := grep make nanoxml broker triangle

# requirements.txt pins every package, and each target takes from it only those that it needs.
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --constraint requirements.txt
# Unlike pip, this skips the libraries' own tests, which are half of their code. A file that it cannot compile is no fault.
BYTE_COMPILE := $(BIN)/python -m compileall -qq -x /tests/ src .venv/lib || true

.PHONY: env study test lint test-lowest test-package test-slurm test-conda benchmarks faults
.NOTPARALLEL:

env: .venv/installed

# Compiling here, byte code and samplers side by side, saves every job from doing it.
.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "relest needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable '.[pytest]'
	($(BYTE_COMPILE)) & $(BIN)/python -m relest.sampling.precompile && wait
	touch $@

# The tools of one of pyproject.toml's extras.
.venv/installed-%: .venv/installed
	$(INSTALL) --editable '.[$*]'
	$(BYTE_COMPILE)
	touch $@

study: env
	$(BIN)/relest run --cores $(CORES)

test: .venv/installed-test
	$(BIN)/pytest --numprocesses auto --dist loadfile --no-loadscope-reorder

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

test-lowest: env
	bash tests/installed/lowest.sh

test-package: env
	bash tests/installed/package.sh

test-slurm: env
	bash tests/installed/slurm.sh

test-conda: env
	bash tests/installed/conda.sh

benchmarks: .venv/installed-test
	$(BIN)/python -m benchmarks $(TOPICS)

faults: env
	for subject in $(INJECTED); do $(BIN)/relest inject $$subject || exit; done
