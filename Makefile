PYTHON ?= python3
CONFIG ?= configs/tram_door.yaml
BIN := .venv/bin

.PHONY: run test lint setup constraints

run: setup
	$(BIN)/python -m pipeline run "$(CONFIG)"

# One thread for each test worker: solver threads that share a core slow each other down.
test: setup
	OMP_NUM_THREADS=1 MKL_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 \
		$(BIN)/python -m pytest -q -n auto --dist worksteal

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy pipeline
	$(BIN)/lint-imports

setup: .venv/installed
	@$(BIN)/python scripts/system_libraries.py

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) scripts/check_python.py
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	$(BIN)/python -m compileall -q pipeline
	touch $@

# Pins whatever is installed in .venv, by name and version only.
constraints:
	$(BIN)/python -m pip list --format=freeze --exclude-editable \
		--exclude pip --exclude setuptools --exclude bondline > constraints.txt
