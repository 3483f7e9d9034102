PYTHON ?= python3
BIN := .venv/bin
LINKER := $(shell [ "$$(uname)" = Linux ] && command -v ld >/dev/null || echo ,linker)

.PHONY: demo test lint bench bench-all gallery wheels

demo: .venv/installed
	$(BIN)/python -m samples.robot
	$(BIN)/phigs render out/robot.phigs -o out/robot.png

test: .venv/installed-test
	$(BIN)/python -m raster.compiler.cache  # every processor level at once, before the workers ask for each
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

wheels: .venv/installed-linker .venv/installed-test
	for tag in $$($(BIN)/python -c "from raster.compiler.platforms import WHEELS; print(*WHEELS)"); do \
		PHIGS_WHEEL_PLATFORM=$$tag $(BIN)/hatchling build --target wheel || exit; \
	done

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[kernels$(LINKER)]"
	touch $@

.venv/installed-%: .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
