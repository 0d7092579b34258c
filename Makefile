PYTHON ?= python3
CORES ?= 8
BIN := .venv/bin

.PHONY: env study test lint

env: .venv/installed

.venv/installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt -e .
	touch $@

study: env
	$(BIN)/snakemake --cores $(CORES)

test: env
	$(BIN)/pytest -n auto
