PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench bench-all gallery

demo: .venv/installed
	$(BIN)/python -m samples.robot
	$(BIN)/phigs render out/robot.phigs -o out/robot.png

test: .venv/installed-test
	$(BIN)/python -c "import phigs; phigs.Workstation(phigs.Store()).render()"  # compile once, not in each worker
	$(BIN)/pytest -q -n auto

lint: .venv/installed-test .venv/installed-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

bench: .venv/installed-bench
	$(BIN)/python -m compileall -q phigs traversal raster  # as pip does for the peers
	$(BIN)/python -m benchmarks.frames

bench-all: bench
	$(BIN)/python -m benchmarks.scaling
	$(BIN)/python -m benchmarks.store
	$(BIN)/python -m benchmarks.archives

gallery: .venv/installed
	$(BIN)/python -m samples.gallery

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/installed-%: .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
