PYTHON ?= python3
WORKERS ?= -n auto
BIN := .venv/bin
LINKER := $(shell [ "$$(uname)" = Linux ] && command -v ld >/dev/null || echo ,linker)

.PHONY: demo test test-lowest test-wheel lint docs bench bench-all gallery wheels

demo: .venv/installed
	$(BIN)/python -m samples.robot
	$(BIN)/phigs render out/robot.phigs -o out/robot.png

test: .venv/installed-test
	$(BIN)/python -m raster.compiler.cache  # every processor level at once, before the workers ask for each
	$(BIN)/pytest -q $(WORKERS)

# The same tests, with the oldest release of each dependency that pyproject.toml allows. Use Python 3.11.
test-lowest: .venv/installed-lowest
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python build/lowest
	$(BIN)/uv pip install --quiet --python build/lowest --resolution lowest-direct --editable ".[test$(LINKER)]"
	build/lowest/bin/python -m raster.compiler.cache
	build/lowest/bin/pytest -q $(WORKERS)

# On Linux: every wheel links, and this machine's draws the demo as the checkout does, with no compiler at hand.
test-wheel: wheels demo
	$(PYTHON) -m venv --clear build/wheel
	build/wheel/bin/pip install --quiet --disable-pip-version-check dist/phigs-*-manylinux*_$$(uname -m).whl
	build/wheel/bin/phigs render out/robot.phigs -o build/robot.png
	cmp out/robot.png build/robot.png

docs: .venv/installed-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs . build/site
	@echo build/site/index.html

lint: .venv/installed-test .venv/installed-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

bench: .venv/installed-bench
	$(BIN)/python -m compileall -q phigs traversal raster  # as pip does for the peers
	$(BIN)/python -m benchmarks.frames
	$(BIN)/python -m benchmarks.changing

bench-all: bench .venv/installed-test
	$(BIN)/python -m benchmarks.scaling
	$(BIN)/python -m benchmarks.store
	$(BIN)/python -m benchmarks.archives
	$(BIN)/python -m benchmarks.bindings
	$(BIN)/python -m benchmarks.hardcopy
	$(BIN)/python -m benchmarks.viewer

gallery: .venv/installed
	$(BIN)/python -m samples.gallery

wheels: .venv/installed-wheels
	rm -f dist/phigs-*.whl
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
