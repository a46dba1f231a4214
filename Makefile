PYTHON ?= python3
BIN := .venv/bin
# Standard output is kept for results, so that `make run > sample.txt` holds the printout alone.
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable
LOWEST := numpy==1.24.0 matplotlib==3.7.0 python-calamine==0.4.0

.PHONY: run check test lowest lint bench

run: .venv/.product
	@$(BIN)/edne run decks/sample.deck

check: .venv/.product
	@$(BIN)/edne check

test: .venv/.tools
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal

lowest:
	$(PYTHON) -m venv .venv/lowest
	.venv/lowest/bin/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]' $(LOWEST)
	.venv/lowest/bin/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check edne tests
	$(BIN)/mypy

bench: .venv/.tools
	@$(BIN)/python -m tests.benchmarks $(ONLY)

.venv/.product: pyproject.toml
	@echo "Setting up .venv" >&2
	@$(PYTHON) -m venv .venv >&2
	@$(INSTALL) . >&2
	@$(BIN)/python -m compileall -q edne >&2
	@touch $@

.venv/.tools: .venv/.product
	@$(INSTALL) '.[dev]' >&2
	@touch $@
