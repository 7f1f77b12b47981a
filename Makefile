PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check --constraint constraints.txt
SELECT ?= not system
# Modules are compiled once, as they are first used, which is quicker than compiling all of them.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint lint-scripts bench

run: .venv/.service
	$(BIN)/pppval serve --demo

# At the niceness of a server's own workers, which the other tests would otherwise starve.
test: .venv/.dev
	nice -n 10 $(BIN)/pytest --quiet --numprocesses 3 --dist worksteal -m "$(SELECT)"

lint: .venv/.dev lint-scripts
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

# Only this needs Node. The start page's scripts are served as they are written.
lint-scripts:
	cd app/web && npx --yes @biomejs/biome@2.6.11 ci --error-on-warnings

bench: .venv/.dev
	$(BIN)/python -m benchmarks $(ROWS)

.venv/.service: pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) --editable .
	@touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) --editable ".[dev]"
	@touch $@ .venv/.service

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "pppval needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
